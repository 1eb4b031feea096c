import type { ImportDeclaration } from "../../model/declaration";
import { absoluteModule, firstPart, words } from "../../model/names";
import type { ImportStatement } from "../../syntax/ast";
import { findWord } from "../../syntax/words";
import { readIgnore } from "./docstrings";
import { placeOf, type SourceFile } from "./scope";

export function readImports(statement: ImportStatement, file: SourceFile): ImportDeclaration[] {
  const { from } = statement;
  if (from === "__future__") return [];
  const module = from && (absoluteModule(from, file) ?? from);
  const shared = readIgnore({ start: statement.start, end: statement.start }, file);
  return statement.names.map((item): ImportDeclaration => {
    const { name, alias } = item;
    const ignore = readIgnore(item, file) ?? shared;
    const bound = alias ?? (from === undefined ? firstPart(name) : name);
    const isMember = from !== undefined && name !== "*";
    const home = isMember ? backportedFrom(from, name, file.tree.text) : undefined;
    return {
      kind: "import",
      name: bound,
      module: home ?? module ?? name,
      member: isMember ? name : undefined,
      relative: from?.startsWith(".") && !home ? from : undefined,
      isAliased: from === undefined ? alias !== undefined : undefined,
      isUnused:
        from === undefined ? undefined : isMember && !mentionsAfter(file, bound, statement.end),
      isReexported: alias === name,
      isHidden: undefined,
      place: placeOf(item, file),
      ignore,
    };
  });
}

const ALWAYS_BACKPORTED = words("TypeVarTuple ParamSpec dataclass_transform runtime_checkable");
const BACKPORTED = words(`
  ${[...ALWAYS_BACKPORTED].join(" ")} TypeVar NewType TypedDict TypeAlias NamedTuple Protocol Literal
  Annotated Final Self Unpack overload final`);

const USES_AS_FORM: Record<string, RegExp | undefined> = {
  Literal: /\bLiteral\[\s*(["'\d-]|(True|False|None)\b)/,
  Annotated: /\bAnnotated\[[^\]]*,/,
};

/** Packages pass these on through a module of their own, and they change how a declaration is read. */
function backportedFrom(from: string, name: string, text: string): string | undefined {
  if (name === "abstractmethod") return /compat\w*$/.test(from) ? "abc" : undefined;
  if (from === "typing" || !BACKPORTED.has(name)) return undefined;
  // Other classes have these names too, and take no such subscript.
  const isUsedAsForm = USES_AS_FORM[name]?.test(text);
  const isBackport =
    isUsedAsForm ||
    ALWAYS_BACKPORTED.has(name) ||
    /(typing(_extensions)?|compat\w*|mypy_extensions)$/.test(from);
  return isBackport ? "typing_extensions" : undefined;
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
  // The other arm of a `try` imports it again, which is no use of it.
  let at = findWord(text, word, from);
  while (at >= 0 && /^\s+(from|import) /.test(text.slice(text.lastIndexOf("\n", at) + 1, at + 1)))
    at = findWord(text, word, at + word.length);
  return at >= 0;
}
