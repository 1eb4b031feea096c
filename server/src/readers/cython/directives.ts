import type { CppType } from "../cpp/type";
import { parseType } from "./declarations";
import { forEachLine, keywordOf, type Line, parseLines } from "./lines";
import type { Member, Scope } from "./scope";
import { argumentsIn, dottedAt, stringIn, type Word } from "./words";

// What the `cython` module and the `# cython:` comments tell the compiler.

export interface Decorator {
  line: Line;
  /** Its name inside the `cython` module, when it is one of the compiler's. */
  directive?: string;
  call?: Word;
}

/** The decorators above the line at an index, outermost first. */
export function decoratorsOf(lines: readonly Line[], index: number, scope: Scope): Decorator[] {
  let first = index;
  while (keywordOf(lines[first - 1]) === "@") first -= 1;
  return lines.slice(first, index).map((line) => {
    const { dotted, end } = dottedAt(line.words, 1);
    return { line, directive: scope.directive(dotted), call: line.words[end] };
  });
}

/** A type that is written as an expression, or inside a string. */
export function typeIn(words: readonly Word[] | undefined): CppType | undefined {
  const text = stringIn(words);
  return parseType(
    text === undefined ? (words ?? []) : (parseLines("", text.trim())[0]?.words ?? []),
  );
}

type Declared = Pick<Member, "name" | "type" | "value" | "visibility">;

/** The variables of `x = cython.declare(T, value)` or `cython.declare(x=T)`; nothing for other lines. */
export function declaredByCall(words: readonly Word[], scope: Scope): Declared[] | undefined {
  const [name, mark] = words;
  const { dotted, end } = dottedAt(words, mark?.text === "=" ? 2 : 0);
  const call = words[end];
  if (!name || !call || scope.directive(dotted) !== "declare") return undefined;
  const args = argumentsIn(call);
  if (mark?.text !== "=") {
    return [...args].map(([key, type]) => ({
      name: { ...name, text: String(key), isRespelled: true },
      type: typeIn(type),
      visibility: "private",
    }));
  }
  const written = stringIn(args.get("visibility"));
  const visibility = written === "public" || written === "readonly" ? written : "private";
  return [{ name, type: typeIn(args.get(0)), value: args.get(1), visibility }];
}

/** The settings in the `# cython: name=value` comments at the top of a file. */
export function headerDirectives(text: string): Map<string, string> {
  const settings = new Map<string, string>();
  for (const [comment] of text.matchAll(/[^\r\n]+/g)) {
    if (!/^\s*(?:#|$)/.test(comment)) break;
    if (!/^#\s*cython\s*:/.test(comment)) continue;
    for (const setting of comment.slice(comment.indexOf(":") + 1).split(",")) {
      const [name = "", value = ""] = setting.split("=");
      settings.set(name.trim(), value.trim());
    }
  }
  return settings;
}

/**
 * The directives about C strings that a build file gives, whether as a keyword, a dictionary's entry
 * or a `-X` flag. One that it gives different values is left out.
 */
export function buildDirectives(text: string): Map<string, string> {
  const settings = new Map<string, string>();
  const doubtful: string[] = [];
  const setting = /\b(c_string_(?:type|encoding))["'\]]*[ \t]*[:=][ \t]*["']?([\w-]+)/g;
  for (const [, name = "", value = ""] of text.replace(/#.*/g, "").matchAll(setting)) {
    if ((settings.get(name) ?? value) !== value) doubtful.push(name);
    settings.set(name, value);
  }
  for (const name of doubtful) settings.delete(name);
  return settings;
}

/**
 * Any variable of a Python type may hold `None`, and few ever do. These are the ones that the code
 * sets to `None` or tests for it: `x` for a name, and `.x` for an attribute.
 */
export function namesUsedWithNone(lines: readonly Line[] | undefined): Set<string> {
  const found = new Set<string>();
  const search = (words: readonly Word[], isNested: boolean): void => {
    for (const [index, word] of words.entries()) {
      search(word.inner, true);
      const next = words[index + 1]?.text;
      const value = words[index + (words[index + 2]?.text === "not" ? 3 : 2)]?.text;
      if (word.kind !== "name" || value !== "None" || (next !== "is" && (next !== "=" || isNested)))
        continue;
      found.add(words[index - 1]?.text === "." ? `.${word.text}` : word.text);
    }
  };
  forEachLine(lines, (line) => search(line.words, false));
  return found;
}
