import {
  ANY,
  abc,
  builtin,
  ELLIPSIS,
  type Expression,
  headId,
  INCOMPLETE,
  NONE,
  named,
  sameExpression,
  someName,
  subscript,
  typing,
  union,
} from "../../model/expression";
import { type Resolver, typeFromText } from "../meaning";

/** A longer phrase is a sentence. The limit also bounds the patterns below. */
const LONGEST_PHRASE = 200;

/** The type that words such as `list of str, optional` stand for, if all of them are understood. */
export function typeFromProse(phrase: string, names: Resolver): Expression | undefined {
  if (phrase.length > LONGEST_PHRASE) return undefined;
  const resolver: Resolver = {
    name: (word) => WORDS.get(word) ?? names.name(word) ?? capitalised(word),
  };
  const text = phrase
    .replace(/:(?:\w+:){1,2}`(?:[^`<]*<)?[~!.]*([^`>]*)>?`|[CL]\{([^}]*)\}/g, "$1$2")
    .replaceAll("`", "")
    .replace(/(?:^|[\s,;([]+)(?:optional(?!\[)|required|keyword[- ]only|defaults?)\b.*/i, "")
    .replace(/(?<!\.)[\s.,]+$/, "")
    .trim();
  // In `int, optional or str` the cut above would lose an alternative.
  return /\boptional,? or\b/i.test(phrase) ? undefined : alternatives(text, resolver);
}

const CALLABLE = subscript(abc("Callable"), ELLIPSIS, INCOMPLETE);

const WORDS: ReadonlyMap<string, Expression> = new Map(
  (
    [
      ["string strings strs", builtin("str")],
      ["integer integers ints", builtin("int")],
      ["boolean booleans bools", builtin("bool")],
      ["floats", builtin("float")],
      ["lists", builtin("list")],
      ["tuples", builtin("tuple")],
      ["sets", builtin("set")],
      ["frozensets", builtin("frozenset")],
      ["dictionary dictionaries dicts", builtin("dict")],
      ["iterable iterables", abc("Iterable")],
      ["iterator iterators", abc("Iterator")],
      ["generator", abc("Iterator")],
      ["sequence sequences", abc("Sequence")],
      ["mapping mappings", abc("Mapping")],
      ["hashable", abc("Hashable")],
      ["callable callables function functions", CALLABLE],
      ["any", ANY],
      ["none", NONE],
    ] as const
  ).flatMap(([words, type]) => words.split(" ").map((word) => [word, type] as const)),
);

/** `String` and `Bool`, where the module has no class of that name. */
function capitalised(word: string): Expression | undefined {
  const lower = word.toLowerCase();
  return /^(?:str|int|float|bool)$/.test(lower) ? builtin(lower) : WORDS.get(lower);
}

function alternatives(text: string, resolver: Resolver): Expression | undefined {
  const parts = splitOutsideBrackets(text, /,? or |,|\||\//y);
  const members = parts.map((part) => single(part, resolver));
  if (!members.every((member) => member !== undefined)) return undefined;
  // `list of int or float` may be a list of either.
  const container = parts.findIndex((part) => / of /.test(part));
  const holder = members[container];
  const isAmbiguous = members.some(
    (member, index) =>
      holder?.kind === "subscript" &&
      index > container &&
      member.kind === "name" &&
      !holder.args.some((element) => sameExpression(element, member)),
  );
  return isAmbiguous ? undefined : union(...members);
}

function single(phrase: string, resolver: Resolver): Expression | undefined {
  const text = phrase.replace(/^an? /i, "");
  if (/^(?:True|False)$/.test(text)) return builtin("bool");
  if (/^(["']).*\1$/.test(text)) return typeFromText(`Literal[${text}]`, LITERALS);
  if (/^\{.*\}$/.test(text)) return choices(text.slice(1, -1), resolver);
  if (/^array[-_ ]like$/i.test(text)) return arrayLike(resolver);
  const [, head, rest, bracketed] = /^([\w.]+)(?: of (.+)| ?\((.+)\))$/.exec(text) ?? [];
  const container = head ? resolver.name(head) : undefined;
  if (container) return filled(container, rest ?? `(${bracketed})`, rest !== undefined, resolver);
  const type = typeFromText(text, resolver);
  const isGuess =
    type && text.startsWith("(") && someName(type, (name) => sameExpression(name, INCOMPLETE));
  return isGuess || (type?.kind === "union" && type.members.includes(INCOMPLETE))
    ? undefined
    : type;
}

const LITERALS: Resolver = { name: (word) => (word === "Literal" ? typing(word) : undefined) };

/** `{"a", "b", None}`, or `{str: int}`. */
function choices(text: string, resolver: Resolver): Expression | undefined {
  if (splitOutsideBrackets(text, /:/y).length === 2)
    return filled(builtin("dict"), text, true, resolver);
  const items = splitOutsideBrackets(text, /,|\||(?: or )/y);
  const values = items.filter((item) => /^["'\d-]/.test(item));
  const members = items
    .filter((item) => !values.includes(item))
    .map((item) => single(item, resolver));
  if (values.length > 0) members.unshift(typeFromText(`Literal[${values}]`, LITERALS));
  return members.every((member) => member !== undefined) ? union(...members) : undefined;
}

/** Only where the module imports NumPy, so that the stub needs no new package. */
function arrayLike(resolver: Resolver): Expression | undefined {
  const hasNumpy = resolver.name("np.ndarray") ?? resolver.name("numpy.ndarray");
  return hasNumpy && named("numpy.typing", "ArrayLike");
}

const HOLDS_ONE =
  /^(?:builtins\.(?:list|set|frozenset)|collections\.abc\.(?:Iterable|Iterator|Sequence|Collection))$/;
const HOLDS_TWO = /^(?:builtins\.dict|collections\.abc\.(?:Mutable)?Mapping)$/;

/** `list of str`, `dict of {str: int}`, `tuple(int, str)`. Elements that are unknown stay so. */
function filled(
  container: Expression,
  text: string,
  isAfterOf: boolean,
  resolver: Resolver,
): Expression | undefined {
  const id = headId(container);
  const inner = /^[({[](.*)[)}\]]$/.exec(text)?.[1];
  const element = (part: string): Expression => alternatives(part, resolver) ?? INCOMPLETE;
  const parts = splitOutsideBrackets(inner ?? text, /,|:| to | -> /y);
  if (HOLDS_TWO.test(id)) {
    return parts.length === 2 ? subscript(container, ...parts.map(element)) : container;
  }
  if (id === "builtins.tuple") {
    if (parts.length > 1 && inner)
      return subscript(
        container,
        ...parts.map((part) => (part === "..." ? ELLIPSIS : element(part))),
      );
    return subscript(container, element(inner ?? text), ELLIPSIS);
  }
  if (HOLDS_ONE.test(id))
    return subscript(container, element(isAfterOf && parts.length > 1 ? text : (inner ?? text)));
  return id === "numpy.ndarray" ? container : undefined;
}

function splitOutsideBrackets(text: string, mark: RegExp): string[] {
  const parts: string[] = [];
  let depth = 0;
  let quote = "";
  let start = 0;
  for (let at = 0; at < text.length; at++) {
    const character = text[at] as string;
    mark.lastIndex = at;
    if (quote) quote = character === quote ? "" : quote;
    else if (character === '"' || character === "'") quote = character;
    else if ("([{".includes(character)) depth += 1;
    else if (")]}".includes(character)) depth -= 1;
    else if (depth === 0 && mark.test(text)) {
      parts.push(text.slice(start, at).trim());
      start = mark.lastIndex;
      at = start - 1;
    }
  }
  return [...parts, text.slice(start).trim()];
}
