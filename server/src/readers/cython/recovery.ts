import type { SyntaxTree } from "../../syntax/ast";
import { parsePython } from "../../syntax/parse";
import { tokenize } from "../../syntax/tokens";
import { unread } from "../binding-findings";
import type { LoweringContext } from "./context";
import type { Line } from "./lines";
import { lowerModule } from "./lower";
import type { Lowered } from "./lowered";
import { Output } from "./output";

const MOST_ROUNDS = 12;

/** Each round leaves out the lines that the last one showed to be no valid Python. */
export function lowerUntilItParses(
  lines: Line[],
  pxd: Line[],
  base: Omit<LoweringContext, "out" | "rejected">,
): { lowered: Lowered; tree: SyntaxTree } {
  const rejected = new Set<Line>();
  for (let round = 1; ; round++) {
    const out = new Output();
    lowerModule(lines, pxd, { ...base, out, rejected });
    const lowered = out.finish();
    const tree = parsePython(lowered.text);
    const before = rejected.size;
    for (const error of round < MOST_ROUNDS ? tree.errors : []) {
      const suspects = [...lowered.linesIn(error)].filter(([line]) => !rejected.has(line));
      const culprits = suspects.filter(([, text]) => !parsesAlone(text));
      for (const [line] of culprits.length > 0 ? culprits : suspects.slice(0, 1))
        rejected.add(line);
    }
    if (rejected.size > before) continue;
    for (const error of tree.errors) {
      const place = lowered.placeOf(tree.lines.range(error));
      if (place) base.report(unread(place, "this is not valid Cython"));
    }
    return { lowered, tree };
  }
}

/** What must come before or after a header for it to parse without the rest of its statement. */
const CONTEXTS: [header: RegExp, before: string, after: string][] = [
  [/^(?:elif|else)\b/, "if x: pass\n", " pass"],
  [/^(?:except|finally)\b/, "try: pass\n", " pass"],
  [/^try\b/, "", " pass\nfinally: pass"],
  [/^match\b.*:$/s, "", "\n case x: pass"],
  [/^case\b.*:$/s, "match x:\n ", " pass"],
  [/^@/, "", "\ndef f(): pass"],
  [/:$/, "", " pass"],
];

function parsesAlone(text: string): boolean {
  const code = tokenize(text).filter((token) => token.kind !== "comment");
  const last = code.findIndex((token) => token.kind === "newline");
  const statement = text.slice(code[0]?.start, code.at(last < 0 ? -1 : last - 1)?.end);
  const [, before = "", after = ""] = CONTEXTS.find(([header]) => header.test(statement)) ?? [];
  return parsePython(`${before}${statement}${after}\n`).errors.length === 0;
}
