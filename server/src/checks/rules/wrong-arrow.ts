import type { Problem } from "../../signatures/written";
import { isBracketProblem } from "../reading/spelling";
import { replace, safe, textAt } from "../repair";
import { quoted, type Rule, type Violation } from "../rule";

export const wrongArrow: Rule = {
  name: "wrong-arrow",
  explanation:
    "Something other than `->`, or nothing, stands before the return type. The fix is safe.",
  example: {
    file: "example.py",
    before: 'def label(count):\n    """:sig: (int) => str"""',
    after: 'def label(count):\n    """:sig: (int) -> str"""',
  },
  explainsSyntax: true,
  inSource: ({ text, notes }) => notes.flatMap(({ problems }) => check(text, problems)),
  inStub: ({ text, items }) => items.flatMap(({ problems }) => check(text, problems)),
};

function check(text: string, problems: readonly Problem[]): Violation[] {
  // After a stray or missing bracket, the arrow's place is not known.
  if (problems.some(isBracketProblem)) return [];
  return problems
    .filter(({ kind }) => kind === "arrow")
    .map((arrow) => {
      const isMissing = arrow.start === arrow.end;
      const space = (offset: number): string => (/\s/.test(text[offset] ?? "") ? "" : " ");
      const edit = replace(arrow, `${space(arrow.start - 1)}->${space(arrow.end)}`);
      return {
        at: isMissing ? { start: arrow.start, end: arrow.end + 1 } : arrow,
        message: isMissing
          ? "the return type needs `->` before it."
          : `${quoted(textAt(text, arrow))} is no arrow. Write \`->\`.`,
        repairs: [safe("Write `->`", edit)],
      };
    });
}
