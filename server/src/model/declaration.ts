import type { Assignments, Body } from "./code";
import type { Argument, Expression } from "./expression";
import type { Place } from "./finding";

/** What every reader returns. Plain data, never changed once read: passes make copies. */
export interface Module {
  /** Absolute and dotted. */
  name: string;
  /** Its stub is an `__init__.pyi`. */
  isPackage: boolean;
  doc?: string;
  body: Declaration[];
  /** The version or platform that it asserts, after which type checkers read no further elsewhere. */
  assumes?: Expression;
  /** The file it was read from, for findings. */
  file?: string;
  /** It is one of typeshed's stubs of the standard library. */
  isLibrary?: boolean;
}

export type Declaration =
  | FunctionDeclaration
  | PropertyDeclaration
  | ClassDeclaration
  | VariableDeclaration
  | AliasDeclaration
  | ImportDeclaration
  | ExportsDeclaration
  | VerbatimDeclaration
  | Branch;

export type NamedDeclaration = Exclude<Declaration, Branch>;

interface Declared {
  name: string;
  /** Where the name is written in its source. */
  place?: Place;
  /** Part of the API although its name starts with an underscore, so pruning keeps it. */
  isPublic?: boolean;
  /** Deleted, or imported only for type checkers: no part of the API, though others may need it. */
  isHidden?: boolean;
  /** Another arm of a test that only a run decides defines it too. */
  isOneOfSeveral?: boolean;
}

interface Documented {
  /** As `inspect.cleandoc` leaves it, with `\n` line ends. */
  doc?: string;
  /** A `# type: ignore[...]` comment to print on the declaration's line. */
  ignore?: string;
}

/** More than one signature prints as `@overload`s. */
export interface FunctionDeclaration extends Declared {
  kind: "function";
  signatures: Signature[];
  /** The `def` behind the overloads, which no stub shows. */
  implementation?: Signature;
  /** The `def`s of this name that add a case to a `singledispatch` function. */
  registrations?: Signature[];
}

export interface Signature extends Documented {
  /** Includes `self` or `cls`. */
  parameters: Parameter[];
  returns?: Annotation;
  /** Includes `staticmethod`, `classmethod` and `property`; never `overload` or `x.setter`. */
  decorators: Expression[];
  typeParameters?: TypeParameter[];
  isAsync?: boolean;
  /** The ignore comment on the line of the result. */
  resultIgnore?: string;
  /** The one on the line of the first decorator, where mypy reports overloads and properties. */
  decoratorIgnore?: string;
  body?: Body;
  place?: Place;
}

export interface Parameter {
  name: string;
  kind: ParameterKind;
  annotation?: Annotation;
  /** `...` when there is a default that a stub does not spell. */
  default?: Expression;
  /** A type that is likely, and not sure enough to be written. */
  suggestion?: Annotation;
  /** The ignore comment of its line, for when the signature takes several. */
  ignore?: string;
}

export type ParameterKind = "positional-only" | "ordinary" | "args" | "keyword-only" | "kwargs";

export interface Annotation {
  type: Expression;
  origin: Origin;
  /** Why an inferred type was chosen. */
  reason?: Reason;
  /** In how many calls a run showed it. */
  calls?: number;
}

export interface Reason {
  /** Such as "it is handed to `textwrap.dedent`". */
  text: string;
  place?: Place;
}

export type Origin =
  | "annotation"
  | "comment"
  | "docstring"
  /** The words of a docstring, which are less exact than a signature in it. */
  | "prose"
  | "inference"
  | "inherited"
  | "forwarded"
  | "runtime"
  /** Seen by `stubwright trace`. */
  | "run"
  | "binding"
  | "description"
  | "override";

export interface TypeParameter {
  name: string;
  prefix: "" | "*" | "**";
  bound?: Expression;
  default?: Expression;
}

export interface PropertyDeclaration extends Declared {
  kind: "property";
  getter: Signature;
  setter?: Signature;
  deleter?: Signature;
}

export interface ClassDeclaration extends Declared, Documented {
  kind: "class";
  bases: Expression[];
  keywords: Argument[];
  decorators: Expression[];
  typeParameters?: TypeParameter[];
  /** It may override members of another package's class, which only a type checker will see. */
  hasUnreadBase?: boolean;
  body: Declaration[];
  /** Its methods set attributes by computed names: only those that it has, or new ones too. */
  setsAttributes?: "existing" | "new";
}

/** Prints as `name: type`, `name = value` or both; with neither, as `name: Incomplete`. */
export interface VariableDeclaration extends Declared, Documented {
  kind: "variable";
  annotation?: Annotation;
  value?: Expression;
  /** Present for a variable of Python source, whose type is still to be inferred. */
  assignments?: Assignments;
  /** The type of what it held when the module was imported, for when inference finds none. */
  observed?: Expression;
  /** The call that gives a class's annotated variable its value, in case it is a field specifier. */
  specifier?: Expression;
  /** Assigned through `self` alone, so it is no field of a dataclass and no member of an enum. */
  isInstanceOnly?: boolean;
}

export interface AliasDeclaration extends Declared, Documented {
  kind: "alias";
  target: Expression;
  /** `X = ...`, `X: TypeAlias = ...` or `type X = ...`. */
  form: "implicit" | "explicit" | "statement";
  /** For an implicit one, which may turn out to be a variable. */
  assignments?: Assignments;
  typeParameters?: TypeParameter[];
}

/**
 * An import that the source wrote. Readers need none for the names in their types, since the
 * printer imports those; they add one to re-export a name or to suggest a spelling.
 */
export interface ImportDeclaration extends Declared {
  kind: "import";
  /** The name it binds: `a` for `import a.b`, and `*` for a star import. */
  name: string;
  /** Absolute. */
  module: string;
  /** What follows `from module import`; absent for `import module`. */
  member?: string;
  /** The module as the source spelled it, when that was relative. */
  relative?: string;
  /** `import module as name`, which binds the last part and not the first. */
  isAliased?: boolean;
  isReexported?: boolean;
  /** The source never uses the name, so it can only be there for others. */
  isUnused?: boolean;
  /** For an import in a `try`: what binds the name when it fails. */
  fallback?: ImportDeclaration;
  /** Its module is among the project's sources. */
  isFirstParty?: boolean;
  /** A star import that binds a name which another import binds too, so sorting would change it. */
  keepsOrder?: boolean;
  /** What a star import brings of the project's own names, which no added import may bind. */
  provides?: (name: string) => boolean;
  ignore?: string;
}

/** One statement about `__all__`. */
export interface ExportsDeclaration extends Declared {
  kind: "exports";
  name: "__all__";
  operation: "set" | "add" | "remove";
  items: ExportItem[];
  isTuple?: boolean;
}

/** A name, another module's `__all__`, or a part that only running the code could tell. */
export type ExportItem = string | { allOf: string } | { unknown: true };

/** Stub text that the user supplied, such as the block of a pattern file. */
export interface VerbatimDeclaration extends Declared {
  kind: "verbatim";
  /** Unindented, with no final line end. */
  text: string;
  /** What the text needs bound at the top of the stub. */
  imports: ImportDeclaration[];
}

/** An `if` on `sys.version_info` or `sys.platform`. The `else` arm has no condition. */
export interface Branch {
  kind: "branch";
  arms: { condition?: Expression; body: Declaration[] }[];
}
