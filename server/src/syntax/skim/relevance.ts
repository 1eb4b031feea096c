import { type Glance, glance } from "./expressions";
import type { Line } from "./lines";

/** The lines of one body that a stub can depend on, each with what may still be cut from it. */
export type Kept = Map<Line, Glance>;

/** A line that matters only once one of some names does. */
interface Candidate {
  line: Line;
  names: string[];
  seen?: Glance;
}

const SIMPLE_JUMPS = new Set(["raise", "break", "continue", "pass"]);
const ALWAYS = new Set(["global", "nonlocal", "import", "from", "match", "case"]);
const TESTS = new Set(["if", "elif", "while", "assert"]);

/**
 * Slices a function's body as the reader's flow analysis uses it: results, yields and assignments
 * to attributes, then whatever binds or tests a name that those mention.
 */
export function relevantLines(text: string, definition: Line): Kept {
  const header = text.slice(definition.start, definition.end);
  const lines = definition.block ?? [];
  const body = text.slice(definition.end, lastEnd(definition));
  const needsResult = !definition.hasResult;
  const mayYield = body.includes("yield");
  // Only a `*args` or `**kwargs` that is starred in one place can be forwarded.
  const afterDoc =
    /^[ru]?["']/i.test(text.slice(lines[0]?.start, (lines[0]?.start ?? 0) + 2)) && lines.length > 1
      ? text.slice(lines[0]?.end, lastEnd(definition))
      : body;
  const isUsedOnce = (starred: string): boolean => {
    return (
      afterDoc.includes(starred) &&
      afterDoc.match(new RegExp(`(?<![\\w.])${starred.slice(1)}(?!\\w)`, "g"))?.length === 1
    );
  };
  const variadic = header.includes("*")
    ? (header.match(/\*\w+/g) ?? []).filter((name) => isUsedOnce(name))
    : [];
  const hasGlobals = body.includes("global ");
  const kept: Kept = new Map();
  const wanted = new Set<string>();
  let candidates: Candidate[] = [];

  // The calls inside an annotation, as in `Annotated[int, Doc("...")]`, go into the stub whole.
  const cutsArguments = ({ start, end, equals, block, isIntricate }: Line): boolean =>
    !isIntricate &&
    (block !== undefined ||
      !/Annotated|^[\w.]+\s*:/.test(text.slice(start, equals < 0 ? end : equals)));
  const keep = (
    line: Line,
    seen = glance(text, line.start, line.end, cutsArguments(line)),
  ): void => {
    kept.set(line, seen);
    for (let name of seen.names) {
      for (; name && !wanted.has(name); name = name.slice(0, Math.max(name.lastIndexOf("."), 0)))
        wanted.add(name);
    }
  };
  const classify = (line: Line, isLast: boolean): void => {
    const { word, start, end, equals } = line;
    const code = mayYield || variadic.length > 0 ? text.slice(start, end) : "";
    if (word === "def" || word === "class") {
      if (!variadic.some((name) => code.includes(name)))
        candidates.push({ line, names: /\w+(?=\s*[([:])/.exec(text.slice(start, end)) ?? [] });
    } else if (
      line.isIntricate ||
      code.includes("yield") ||
      ALWAYS.has(word) ||
      variadic.some((name) => code.includes(name))
    ) {
      keep(line, glance(text, start, end, false));
    } else if (word === "return") {
      if (needsResult || (lines.length <= 2 && lines.includes(line))) keep(line);
    } else if (TESTS.has(word)) {
      const seen = glance(text, start, end, true);
      // A constant test decides what can be reached.
      if (/^\w+[ (]*(True|False|None|\d+)\b/.test(text.slice(start, Math.min(end, start + 16))))
        keep(line, seen);
      else candidates.push({ line, names: seen.operands, seen });
    } else if (line.block || equals >= 0) {
      const targetEnd = line.block ? (word === "for" ? forTargetEnd(text, line) : end) : equals;
      const { operands } = glance(text, start, targetEnd, false);
      const isAttribute = word !== "except" && operands.some((name) => name.includes("."));
      if (
        isAttribute ||
        hasGlobals ||
        (word === "with" && text.slice(start, end).includes("suppress"))
      )
        keep(line);
      else candidates.push({ line, names: operands });
    } else if (!SIMPLE_JUMPS.has(word) && word !== "del") {
      const isCall = text[end - 1] === ")";
      // A bare annotation, a docstring, or a last call that might never return.
      if (isCall ? isLast && needsResult : text[start] !== "@") keep(line);
    }
  };
  const visit = (block: Line[], isLast: boolean): void => {
    const lastStart = block.findLastIndex((line) => !CLAUSES.has(line.word) || !line.block);
    for (const [index, line] of block.entries()) {
      const isAtEnd = isLast && index >= lastStart;
      classify(line, isAtEnd);
      if (line.block && line.word !== "def" && line.word !== "class")
        visit(line.block, isAtEnd && line.word !== "for" && line.word !== "while");
    }
  };
  visit(lines, true);

  // Going backwards finds most chains at once. The limit keeps a long body linear.
  for (let round = 0, count = -1; count !== kept.size; round++) {
    count = kept.size;
    const waiting: Candidate[] = [];
    for (const candidate of round === 0 ? candidates.reverse() : candidates) {
      if (round > 8 || candidate.names.some((name) => wanted.has(name)))
        keep(candidate.line, candidate.seen);
      else waiting.push(candidate);
    }
    candidates = waiting;
  }
  return kept;
}

/** These go on with the statement before them. */
export const CLAUSES: ReadonlySet<string> = new Set(["elif", "else", "except", "finally"]);

export function lastEnd(line: Line): number {
  const last = line.block?.at(-1);
  return last ? lastEnd(last) : line.end;
}

function forTargetEnd(text: string, { start, end }: Line): number {
  const at = text.slice(start, end).search(/\bin\b/);
  return at < 0 ? end : start + at;
}
