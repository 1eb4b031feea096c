import type { ImportDeclaration } from "../../model/declaration";
import { builtin, type Expression, type Name, named } from "../../model/expression";
import type { Finding, Place } from "../../model/finding";
import type { Span } from "../../model/lines";
import { firstPart, isBuiltin, joinDotted, parentOf } from "../../model/names";
import type { Library } from "../../semantic/library";
import { hasTypeComments } from "../../signatures/source/type-comments";
import { TYPING_NAMES } from "../../signatures/well-known";
import type { ClassStatement, Node, SyntaxTree, TypeParameterNode } from "../../syntax/ast";
import { dottedName } from "../../syntax/walk";
import type { Changes } from "./assignments";
import type { Binding, Block } from "./bindings";

export interface ReadOptions {
  name: string;
  isPackage: boolean;
  file: string;
  /** Whether types are taken from docstring prose. */
  readsProse?: boolean;
  /** Names in the text that stand for ready-made types, for a reader that translates to Python. */
  givenTypes?: ReadonlyMap<string, Expression>;
  /** Tells which of the imports in a `try` will fail. */
  library?: Library;
}

/** What all the scopes of one file share. */
export interface SourceFile extends ReadOptions {
  tree: SyntaxTree;
  findings: Finding[];
  /** The functions that assign to each variable of the module, or fill it. */
  globalChanges: Map<string, { path: string; global?: Span }[]>;
  /** The functions that assign to each attribute of something else than their receiver. */
  outsideStores: Map<string, string[]>;
  /** Most files have none of these, and skip the search at each declaration. */
  hasIgnores: boolean;
  hasDocComments: boolean;
  hasTypeComments: boolean;
  mayFillNamespace: boolean;
}

/** The module, or the body of a class. */
export interface Scope {
  file: SourceFile;
  block: Block;
  /** Of the class; empty for the module. */
  path: string;
  owner: ClassStatement | undefined;
  parent: Scope | undefined;
  typeParameters: readonly string[];
  /** For a function's body, which runs when the module has bound all its names. */
  isDeferred: boolean;
  changes?: Changes;
}

export function sourceFile(tree: SyntaxTree, options: ReadOptions): SourceFile {
  return {
    name: options.name,
    isPackage: options.isPackage,
    file: options.file,
    readsProse: options.readsProse,
    givenTypes: options.givenTypes,
    library: options.library,
    tree,
    findings: [],
    globalChanges: new Map(),
    outsideStores: new Map(),
    hasIgnores: tree.text.includes("ignore") && /(?:type|pyright):\s*ignore/.test(tree.text),
    hasTypeComments: hasTypeComments(tree),
    mayFillNamespace: /(globals|vars|locals)\(\)[[.]|modules\[__name__/.test(tree.text),
    hasDocComments: tree.text.includes("#:"),
  };
}

export function moduleScope(file: SourceFile, block: Block): Scope {
  return {
    file,
    block,
    path: "",
    owner: undefined,
    parent: undefined,
    typeParameters: [],
    isDeferred: false,
  };
}

/** `header` is the scope of the class's bases, with its type parameters. */
export function classScope(
  owner: ClassStatement,
  block: Block,
  parent: Scope,
  header: Scope,
): Scope {
  const { file, typeParameters } = header;
  const path = joinDotted(parent.path, owner.name.id);
  return { file, block, path, owner, parent, typeParameters, isDeferred: false };
}

/** A body sees the module's names, and not its class's. */
export function bodyScope(scope: Scope): Scope {
  const body = moduleScope(scope.file, outermost(scope).block);
  body.typeParameters = scope.typeParameters;
  body.isDeferred = true;
  return body;
}

export function withTypeParameters(scope: Scope, parameters: readonly TypeParameterNode[]): Scope {
  if (parameters.length === 0) return scope;
  return {
    ...scope,
    typeParameters: [...scope.typeParameters, ...parameters.map(({ name }) => name)],
  };
}

export const outermost = (scope: Scope): Scope => (scope.parent ? outermost(scope.parent) : scope);

export function placeOf(span: Span, file: SourceFile): Place {
  return { file: file.file, range: file.tree.lines.range(span) };
}

/**
 * What a name means in an annotation. Methods and plain attributes of the class are passed over,
 * since `def list(self) -> list[int]` means the builtin.
 */
export function resolveType(dotted: string, scope: Scope): Name | undefined {
  return resolve(dotted, scope, (binding, { owner }) => !owner || canBeType(binding));
}

/** What a name means to code that runs at the offset `at`, when later bindings do not exist yet. */
function resolveValue(dotted: string, scope: Scope, at: number): Name | undefined {
  return resolve(dotted, scope, (binding, holder) => {
    if (at >= binding.pending.end) return !holder.owner || holder.block === scope.block;
    const hadMeaning = binding.replaced !== undefined || isBuiltin(binding.name);
    return (
      !holder.owner && (scope.isDeferred === true || (at < binding.pending.start && !hadMeaning))
    );
  });
}

/** An annotation keeps a name that nothing defines, since it still tells a reader something. */
export function resolveAnnotation(dotted: string, scope: Scope): Name {
  return resolveType(dotted, scope) ?? named(scope.file.name, dotted);
}

export function resolveNode(node: Node | undefined, scope: Scope): Name | undefined {
  const dotted = dottedName(node);
  return node && dotted ? resolveValue(dotted, scope, node.start) : undefined;
}

function resolve(
  dotted: string,
  scope: Scope,
  counts: (binding: Binding, holder: Scope) => boolean,
): Name | undefined {
  const first = firstPart(dotted);
  if (scope.typeParameters.includes(first)) return named("", dotted);
  for (let holder: Scope | undefined = scope; holder; holder = holder.parent) {
    const binding = holder.block.bindings.get(first);
    if (!binding) continue;
    if (binding.kind === "import") return importedName(binding.imports, dotted);
    if (counts(binding, holder)) return named(scope.file.name, joinDotted(holder.path, dotted));
    if (binding.replaced) return importedName(binding.replaced, dotted);
  }
  if (isBuiltin(first)) return builtin(dotted);
  const { stars } = outermost(scope).block;
  const known = stars.find((module) => STAR_EXPORTS[module]?.(first));
  if (known) return named(known, dotted);
  // Linking looks through the star imports.
  if (stars.length > 0) return named(scope.file.name, dotted);
  // Annotations that are never evaluated often use these with no import.
  return TYPING_NAMES.get(dotted);
}

/** Names that change how a declaration is read must be known before linking. */
const STAR_EXPORTS: Record<string, ((name: string) => boolean) | undefined> = {
  typing: (name) =>
    (TYPING_NAMES.has(name) && !/^(Buffer|CapsuleType)$/.test(name)) ||
    /^(overload|final|runtime_checkable)$/.test(name),
  abc: (name) => /^(ABC|ABCMeta|abstractmethod|abstractproperty)$/.test(name),
  enum: (name) => /^((Int|Str)?Enum|(Int)?Flag|auto|unique)$/.test(name),
  dataclasses: (name) => /^(dataclass|field|InitVar|KW_ONLY)$/.test(name),
  collections: (name) => name === "namedtuple",
};

/** `imports` all bind the first part of `dotted`. */
export function importedName(imports: readonly ImportDeclaration[], dotted: string): Name {
  const [{ module, member, isAliased, name }] = imports as [ImportDeclaration];
  const rest = dotted.slice(name.length + 1);
  if (member !== undefined) return named(module, joinDotted(member, rest));
  if (isAliased) return named(module, rest);
  const modules = modulesOf(imports);
  let longest = dotted;
  while (longest.length > name.length && !modules.has(longest)) longest = parentOf(longest);
  return named(longest, dotted.slice(longest.length + 1));
}

const indexes = new WeakMap<
  readonly ImportDeclaration[],
  { count: number; modules: Set<string> }
>();

/** The list grows while its block is collected. */
function modulesOf(imports: readonly ImportDeclaration[]): ReadonlySet<string> {
  const index = indexes.get(imports) ?? { count: 0, modules: new Set() };
  for (const { module } of imports.slice(index.count)) index.modules.add(module);
  index.count = imports.length;
  indexes.set(imports, index);
  return index.modules;
}

function canBeType(binding: Binding): boolean {
  if (binding.kind !== "variable") return binding.kind !== "function";
  const [first] = binding.assignments;
  const annotation = first?.statement.kind === "assign" ? first.statement.annotation : undefined;
  if (annotation) return dottedName(annotation)?.endsWith("TypeAlias") ?? false;
  const value = first?.value;
  if (value?.kind === "call") {
    return /(TypeVar|ParamSpec|NewType|[Nn]amed[Tt]uple|TypedDict|Enum)/.test(
      dottedName(value.callee) ?? "",
    );
  }
  if (value?.kind === "name") return value.id !== binding.name && !isBuiltin(binding.name);
  return !isBuiltin(binding.name) && /^(attribute|subscript|operation)$/.test(value?.kind ?? "");
}
