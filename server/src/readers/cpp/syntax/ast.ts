import type { Token } from "./tokens";

/** `a::b<int>::c`. The first name is empty in `::a`. */
export type Path = { name: string; args?: TypeSyntax[] }[];

/** A type as it is written, before its names are looked up. */
export type TypeSyntax =
  | { kind: "named"; path: Path; at: Token; isConst?: boolean; within?: TypeSyntax }
  | { kind: "pointer"; to: TypeSyntax; isToMember?: boolean }
  | { kind: "reference" | "expansion"; to: TypeSyntax }
  | { kind: "array"; of: TypeSyntax; size?: Expr }
  | FunctionSyntax
  /** `decltype(value)`, and a template argument that is no type. */
  | { kind: "decltype" | "constant"; value: Expr }
  | { kind: "auto" | "unknown" };

export interface FunctionSyntax {
  kind: "function";
  result: TypeSyntax;
  parameters: ParameterSyntax[];
  isConst: boolean;
  isVariadic: boolean;
}

export interface ParameterSyntax {
  name?: string;
  type: TypeSyntax;
  default?: Expr;
  isPack: boolean;
}

export type Expr = { at: Token } & (
  | { kind: "name"; path: Path }
  | { kind: "string"; value: string; suffix: string }
  | { kind: "number"; value: number; type: "int" | "double" | "bool" | "char" }
  | { kind: "null" | "this" }
  /** Valid, but of no use here. */
  | { kind: "other" }
  /** Something that the grammar could not read. */
  | { kind: "unread" }
  | { kind: "call"; callee: Expr; args: Expr[]; end: Token }
  | { kind: "member"; object: Expr; name: string; args?: TypeSyntax[]; isArrow: boolean }
  | { kind: "index"; object: Expr; index: Expr }
  | { kind: "unary"; operator: string; operand: Expr }
  | { kind: "binary"; operator: string; left: Expr; right: Expr }
  | { kind: "assignment"; operator: string; target: Expr; value: Expr }
  | { kind: "conditional"; condition: Expr; yes: Expr; no: Expr }
  | { kind: "cast"; type: TypeSyntax; value: Expr }
  | { kind: "construction"; type: TypeSyntax; args: Expr[]; isNew: boolean }
  | { kind: "list"; items: Expr[]; designators: (string | undefined)[] }
  | { kind: "lambda"; function: FunctionDeclaration }
  /** `value...` and `(value, ...)`. */
  | { kind: "expansion"; value: Expr }
);

export type Statement =
  | { kind: "expression"; value: Expr }
  | { kind: "declaration"; declarations: Declaration[] }
  | { kind: "block"; body: Body }
  | {
      kind: "if";
      start?: Statement;
      condition: Expr;
      isConstant: boolean;
      yes?: Statement;
      no?: Statement;
    }
  | { kind: "loop"; start?: Statement; condition?: Expr; step?: Expr; body?: Statement }
  | { kind: "each"; names: string[]; type: TypeSyntax; items: Expr; body?: Statement }
  | { kind: "switch"; value: Expr; body?: Statement }
  | { kind: "return"; value?: Expr }
  | { kind: "label" | "goto"; name: string }
  /** `default` has no value. */
  | { kind: "case"; value?: Expr }
  | { kind: "break" | "continue" | "throw" };

/** Statements that are parsed on first use. */
export interface Body {
  tokens: readonly Token[];
  statements(): Statement[];
}

export interface TemplateParameter {
  name: string;
  isPack: boolean;
  default?: TypeSyntax;
}

interface Declared {
  name: string;
  /** Its name's token. */
  at: Token;
  /** The `a::b` of a definition `a::b::name`. */
  qualifier?: Path;
  comment?: string;
  template?: TemplateParameter[];
  /** The arguments of a specialization. */
  pattern?: TypeSyntax[];
}

export interface FunctionDeclaration extends Declared {
  kind: "function";
  type: FunctionSyntax;
  isStatic: boolean;
  body?: Body;
  /** What a constructor gives its fields and bases before its body. */
  initializers?: { name: string; args: Expr[] }[];
}

export interface VariableDeclaration extends Declared {
  kind: "variable";
  type: TypeSyntax;
  isStatic: boolean;
  isConstant: boolean;
  /** Declared `extern`, so another file may define it. */
  isExternal?: boolean;
  /** What follows `=`. */
  value?: Expr;
  /** What is in the brackets of `T name(a, b)`. */
  args?: Expr[];
}

export interface ClassDeclaration extends Declared {
  kind: "class";

  bases: TypeSyntax[];
  /** Absent in a forward declaration. */
  body?: readonly Token[];
}

export interface EnumDeclaration extends Declared {
  kind: "enum";
  isScoped: boolean;
  members: Enumerator[];
}

export interface Enumerator extends Declared {
  value?: Expr;
}

export type Declaration =
  | FunctionDeclaration
  | VariableDeclaration
  | ClassDeclaration
  | EnumDeclaration
  | ({ kind: "alias"; type: TypeSyntax } & Declared)
  /** `using a::name;` and `namespace name = a;`. With an empty name, `using namespace a;`. */
  | ({ kind: "using"; path: Path } & Declared);
