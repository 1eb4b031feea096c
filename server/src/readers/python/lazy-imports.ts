import type { ImportDeclaration } from "../../model/declaration";
import { absoluteModule, isDottedName, isIdentifier, lastPart, parentOf } from "../../model/names";
import type { CallNode, FunctionStatement, Node, Statement } from "../../syntax/ast";
import { dottedName, targetLeaves } from "../../syntax/walk";
import type { ConditionNames } from "./conditions";
import { type Loaded, loadedByGetattr } from "./module-getattr";
import { placeOf, type SourceFile } from "./scope";

/** What a package imports only when it is asked for, as ordinary imports. */
export interface LazyImports {
  imports: ImportDeclaration[];
  /** The statement also makes these names the module's `__all__`. */
  setsExports: boolean;
}

/** For `__getattr__, __dir__, __all__ = lazy_loader.attach(…)`. */
export function readAttach(
  statement: Statement,
  names: ConditionNames,
  file: SourceFile,
): LazyImports | undefined {
  if (statement.kind !== "assign" || statement.value?.kind !== "call") return undefined;
  const call = statement.value;
  if (names.importedAs(dottedName(call.callee) ?? "") !== "lazy_loader.attach") return undefined;
  const resolved = (node: Node | undefined): Node | undefined =>
    (node?.kind === "name" && names.valueOf(node.id)) || node;
  const strings = (written: Node | undefined): string[] => {
    const node = resolved(written);
    return node && "items" in node ? node.items.flatMap(textOf) : [];
  };
  const table = resolved(argumentOf(call, 2, "submod_attrs"));
  const loaded = new Map<string, Loaded>();
  for (const name of strings(argumentOf(call, 1, "submodules")))
    loaded.set(name, { module: `${file.name}.${name}` });
  for (const { key, value } of table?.kind === "dict" ? table.entries : []) {
    for (const member of strings(value))
      loaded.set(member, { module: `${file.name}.${textOf(key)}`, member });
  }
  if (loaded.size === 0) return undefined;
  const targets = statement.targets.flatMap(targetLeaves).map(dottedName);
  return { imports: importsOf(loaded, call, file), setsExports: targets.includes("__all__") };
}

/** For a module's own `__getattr__`, which looks names up in a table or compares them. */
export function readGetattr(
  getattr: FunctionStatement,
  names: ConditionNames,
  file: SourceFile,
): LazyImports {
  const imports = importsOf(loadedByGetattr(getattr, names, file), getattr.name, file);
  return { imports, setsExports: false };
}

function importsOf(loaded: Map<string, Loaded>, at: Node, file: SourceFile): ImportDeclaration[] {
  const place = placeOf(at, file);
  return [...loaded].sort().flatMap(([name, target]): ImportDeclaration | [] => {
    const { module, member } =
      target.member === undefined && target.module.includes(".")
        ? { module: parentOf(target.module), member: lastPart(target.module) }
        : target;
    if (!isIdentifier(name) || !isDottedName(module) || !isIdentifier(member ?? name)) return [];
    const home = absoluteModule(".", file);
    const isInside = home !== undefined && `${module}.`.startsWith(`${home}.`);
    const relative = isInside ? `.${module.slice(home.length + 1)}` : undefined;
    const how = member === undefined ? { isAliased: true } : { member, relative };
    return { kind: "import", name, module, ...how, isReexported: true, place };
  });
}

const argumentOf = ({ args }: CallNode, index: number, keyword: string): Node | undefined =>
  args.find((each, at) => (each.keyword ? each.keyword === keyword : at === index))?.value;

const textOf = (node: Node | undefined): string[] => (node?.kind === "string" ? [node.value] : []);
