import type { SyntaxProblem } from "../../syntax/ast";
import { parsePython } from "../../syntax/parse";

/** Why Python would refuse one logical line, wherever it stood. Offsets are into `line`. */
export function lineProblem(line: string): SyntaxProblem | undefined {
  let before = "";
  let after = line.endsWith(":") ? " ..." : "";
  if (line.startsWith("@")) after = "\ndef f(): ...";
  else if (/^(?:elif\b|else\s*:)/.test(line)) before = "if x: ...\n";
  else if (/^(?:except\b|finally\s*:)/.test(line)) before = "try: ...\n";
  else if (/^try\s*:/.test(line)) after += "\nfinally: ...";
  const [problem] = parsePython(`${before}${line}${after}\n`).errors;
  if (!problem) return undefined;
  const inside = (offset: number): number =>
    Math.min(Math.max(offset - before.length, 0), line.length);
  const start = Math.min(inside(problem.start), line.length - 1);
  return { start, end: Math.max(inside(problem.end), start + 1), message: problem.message };
}
