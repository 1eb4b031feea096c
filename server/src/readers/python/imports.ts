import type { ImportDeclaration } from "../../model/declaration";
import { firstPart, joinDotted, parentOf } from "../../model/names";
import type { ImportStatement } from "../../syntax/ast";
import { readIgnore } from "./docstrings";
import { placeOf, type SourceFile } from "./scope";

export function readImports(statement: ImportStatement, file: SourceFile): ImportDeclaration[] {
  const { from } = statement;
  if (from === "__future__") return [];
  const shared = readIgnore({ start: statement.start, end: statement.start }, file);
  return statement.names.map((item): ImportDeclaration => {
    const { name, alias } = item;
    const ignore = readIgnore(item, file) ?? shared;
    const common = { place: placeOf(item, file), isReexported: alias === name, ignore };
    if (from === undefined) {
      const isAliased = alias !== undefined;
      return { kind: "import", name: alias ?? firstPart(name), module: name, isAliased, ...common };
    }
    const bound = alias ?? name;
    const isBackport = isTypingBackport(from, name);
    return {
      kind: "import",
      name: bound,
      module: isBackport ? "typing_extensions" : absoluteModule(from, file),
      member: name === "*" ? undefined : name,
      relative: from.startsWith(".") && !isBackport ? from : undefined,
      isUnused: name !== "*" && !mentionsAfter(file, bound, statement.end),
      ...common,
    };
  });
}

/** Packages pass these on through a module of their own, and they change how a declaration is read. */
function isTypingBackport(from: string, name: string): boolean {
  if (from === "typing") return false;
  if (/^(TypeVarTuple|ParamSpec|dataclass_transform|runtime_checkable)$/.test(name)) return true;
  const isForm =
    /^(TypeVar|NewType|TypedDict|TypeAlias|NamedTuple|Protocol|Literal|Annotated|Final|Self|Unpack|overload|final)$/.test(
      name,
    );
  return isForm && /(typing|compat\w*|mypy_extensions)$/.test(from);
}

/** A relative import that climbs out of the known package keeps its dots, and so matches no module. */
function absoluteModule(from: string, { name, isPackage }: SourceFile): string {
  const level = from.search(/[^.]|$/);
  if (level === 0) return from;
  let base = isPackage ? name : parentOf(name);
  for (let step = 1; step < level; step++) base = parentOf(base);
  return base ? joinDotted(base, from.slice(level)) : from;
}

/** Each search may read the whole text, so after this many all its words are indexed instead. */
const MOST_SEARCHES = 2000;

const searches = new WeakMap<SourceFile, { count: number; lastPlaces?: Map<string, number> }>();

function mentionsAfter(file: SourceFile, word: string, from: number): boolean {
  const { text } = file.tree;
  const state = searches.get(file) ?? { count: 0 };
  searches.set(file, state);
  if (++state.count > MOST_SEARCHES) {
    state.lastPlaces ??= new Map(
      Array.from(text.matchAll(/(?<![\w.])[\w\x80-\uffff]+/g), (match) => [match[0], match.index]),
    );
    return (state.lastPlaces.get(word) ?? -1) >= from;
  }
  for (let at = text.indexOf(word, from); at >= 0; at = text.indexOf(word, at + 1)) {
    if (!/[\w.]/.test(text[at - 1] ?? "") && !/\w/.test(text[at + word.length] ?? "")) return true;
  }
  return false;
}
