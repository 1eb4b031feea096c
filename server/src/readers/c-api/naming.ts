import { KEYWORDS, legalName } from "../../model/names";
import type { Api, Item } from "./format";

/** How C names become Python names, and which of them are widgets. */
export interface Naming {
  prefix: string;
  /** Without the prefix: `obj`. Absent when the API has no widgets. */
  base?: string;
  /** The widgets without the prefix, the base too. */
  widgets: ReadonlySet<string>;
}

export function chooseNaming(api: Api, given: { prefix?: string; base?: string }): Naming {
  const prefix = given.prefix?.replace(/_$/, "") ?? guessPrefix(api);
  const makers = api.functions.flatMap((item) => {
    const name = withoutPrefix(item.name, prefix);
    const made = pointedTo(item.type.type, prefix);
    const isMaker = name.endsWith("_create") && made === pointedTo(item.args?.[0]?.type, prefix);
    return made && isMaker ? [{ widget: name.slice(0, -"_create".length), made }] : [];
  });
  const base = given.base
    ? stemOf(given.base, prefix)
    : mostCommon(makers.map(({ made }) => made))?.[0];
  const widgets = makers.filter(({ made }) => made === base).map(({ widget }) => widget);
  return { prefix, base, widgets: new Set(base ? [base, ...widgets] : []) };
}

/** `obj_t` of `lv_obj_t`, and of its tag `_lv_obj_t`. */
export function withoutPrefix(name: string, prefix: string): string {
  const start = name.startsWith("_") ? 1 : 0;
  const hasPrefix =
    name.slice(start, start + prefix.length + 1).toLowerCase() === `${prefix.toLowerCase()}_`;
  return (prefix && hasPrefix && name.slice(start + prefix.length + 1)) || name;
}

/** `obj` of `lv_obj_t`. */
export const stemOf = (typeName: string, prefix: string): string =>
  withoutPrefix(typeName, prefix).replace(/_t$/, "");

/** The longest widget name that the words of `name` start with, and the words after it. */
export function splitWidget(
  name: string,
  { widgets }: Naming,
): [widget: string, rest: string] | undefined {
  let found: [string, string] | undefined;
  for (const widget of widgets) {
    const fits = name.slice(0, widget.length + 1).toLowerCase() === `${widget.toLowerCase()}_`;
    if (fits && name.length > widget.length + 1 && widget.length > (found?.[0].length ?? 0)) {
      found = [widget, name.slice(widget.length + 1)];
    }
  }
  return found;
}

/** How many leading words all the names share, leaving each at least one. */
export function sharedWords(names: readonly string[]): number {
  const [first = [], ...rest] = names.map((name) => name.split("_"));
  const differs = first.findIndex(
    (word, index) =>
      index === first.length - 1 ||
      rest.some((words) => words[index] !== word || index === words.length - 1),
  );
  return Math.max(differs, 0);
}

/** The MicroPython binding puts the underscore before a keyword, and spells `del` out. */
export function pythonName(name: string): string {
  if (name === "del") return "delete";
  return KEYWORDS.has(name) ? `_${name}` : legalName(name);
}

function pointedTo(type: Item | undefined, prefix: string): string | undefined {
  const name = type?.json_type === "pointer" ? type.type?.name : undefined;
  return name && type?.type?.json_type !== "primitive_type" ? stemOf(name, prefix) : undefined;
}

/** The first word of more than half of the functions. */
function guessPrefix({ functions }: Api): string {
  const [word, count] = mostCommon(
    functions.flatMap(({ name }) => /^_?([^_]+)_/.exec(name)?.[1] ?? []),
  ) ?? ["", 0];
  return count * 2 > functions.length ? word : "";
}

function mostCommon(words: string[]): [word: string, count: number] | undefined {
  const counts = new Map<string, number>();
  for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1);
  return [...counts].sort((left, right) => right[1] - left[1])[0];
}
