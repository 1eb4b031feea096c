import { namesUsedWithNone } from "./directives";
import { forEachLine, keywordOf, type Line } from "./lines";
import { splitAt, textOf, type Word } from "./words";

/** An object attribute of a `cdef class` holds `None` until something is assigned to it. */
export interface Initialization {
  /** Attributes that a constructor always sets, or that a factory sets from outside. */
  set: ReadonlySet<string>;
  /** Attributes that are given a parameter which may be `None`. */
  fromOptional: ReadonlySet<string>;
}

/** It goes by name across the module, which errs towards taking an attribute for set. */
export function readInitialization(lines: readonly Line[]): Initialization {
  const set = new Set<string>();
  const fromOptional = new Set<string>();
  const functions = new Map<string, Line[]>();
  forEachLine(lines, (line) => {
    for (const { owner, name } of targetsOf(line)) if (owner !== "self") set.add(name);
    const at = line.body && /^(?:c|cp)?def$/.test(keywordOf(line)) ? listIndex(line.words) : -1;
    const name = line.words[at - 1]?.text;
    if (!name) return;
    functions.set(name, [...(functions.get(name) ?? []), line]);
    for (const attribute of givenOptionals(line, line.words[at]?.inner ?? []))
      fromOptional.add(attribute);
  });
  // A set's iterator also visits the methods that are added on the way.
  const constructors = new Set(["__cinit__", "__init__"]);
  for (const name of constructors) {
    for (const { body } of functions.get(name) ?? []) {
      forEachSureLine(body, (line) => {
        for (const target of targetsOf(line)) set.add(target.name);
        for (const callee of calleesIn(line.words)) constructors.add(callee);
      });
    }
  }
  return { set, fromOptional };
}

const listIndex = (words: readonly Word[]): number =>
  words.findLastIndex((word, at) => word.text === "(" && words[at - 1]?.kind === "name");

const calleesIn = (words: readonly Word[]): string[] =>
  words.flatMap((word, at) => (words[at + 1]?.text === "(" ? word.text : []));

/** Each `owner.name` that a line assigns to. */
function targetsOf({ words }: Line): { owner: string; name: string }[] {
  const end = words.findLastIndex(({ text }) => text === "=");
  const left = words
    .slice(0, end + 1)
    .flatMap((word) => (word.text === "(" ? [...word.inner, word] : word));
  return left.flatMap((word, at) =>
    left[at - 1]?.text === "." && /^[=,(]$/.test(left[at + 1]?.text ?? "")
      ? { owner: left[at - 2]?.text ?? "", name: word.text }
      : [],
  );
}

/** Passes over an `if` that has no `else` and that the function goes on after. */
function forEachSureLine(lines: readonly Line[] = [], visit: (line: Line) => void): void {
  for (const [index, line] of lines.entries()) {
    if (/^(?:el)?if$/.test(keywordOf(line))) {
      let next = index + 1;
      while (keywordOf(lines[next]) === "elif") next++;
      if (keywordOf(lines[next]) !== "else" && keywordOf(line.body?.at(-1)) !== "return") continue;
    }
    visit(line);
    forEachSureLine(line.body, visit);
  }
}

/** The attributes that get a parameter with `=None` or `or None`, which the body never tests. */
function givenOptionals({ body }: Line, list: Word[]): string[] {
  const optional = splitAt(list, ",").flatMap((words) => {
    const end = words.findIndex(({ text }) => /^(?:=|or|:)$/.test(text));
    return (end > 0 && words.at(-1)?.text === "None" && words[end - 1]?.text) || [];
  });
  if (optional.length === 0) return [];
  const tested = namesUsedWithNone(body);
  return (body ?? []).flatMap((line) => {
    const value = textOf(
      line.words.slice(line.words.findLastIndex(({ text }) => text === "=") + 1),
    );
    const isOptional = optional.includes(value) && !tested.has(value);
    return isOptional ? targetsOf(line).map(({ name }) => name) : [];
  });
}
