import type { Problem } from "../../signatures/written";
import { insert } from "../../stubs/edits";
import { closerOf } from "../../syntax/tokens";
import { withParentheses } from "../reading/source";
import { isBracketProblem, type Spelling } from "../reading/spelling";
import { spellingOf } from "../reading/stub-content";
import { type Edit, edited, type Repair, replace, safe, textAt } from "../repair";
import { quoted, type Rule, type Violation } from "../rule";

export const unbalancedBrackets: Rule = {
  name: "unbalanced-brackets",
  explanation: `A bracket in a signature is never closed, or closes nothing. The fix tries each place
    for it, and prefers the one where the number of types fits the parameters and every generic has
    its number of arguments. It is safe when exactly one place leaves nothing wrong.`,
  example: {
    file: "example.py",
    before: 'def pad(widths, fill):\n    """:sig: (List[int, str) -> None"""',
    after: 'def pad(widths, fill):\n    """:sig: (List[int], str) -> None"""',
  },
  explainsSyntax: true,
  *inSource({ text, notes }) {
    for (const note of notes) {
      yield* check(text, note);
      if (!note.described || note.signature) continue;
      const repairs = [
        safe("Add the parentheses", replace(note, withParentheses(textAt(text, note)))),
      ];
      yield {
        at: note,
        message: "the types of the parameters need parentheses around them.",
        repairs,
      };
    }
  },
  *inStub({ text, items }) {
    for (const item of items) if (item.problem) yield* check(text, spellingOf(item, item.line));
  },
};

/** Each try reads the signature again, so their number and its length are bounded. */
const MOST_TRIES = 80;
const LONGEST_SEARCHED = 4000;

function* check(text: string, spelling: Spelling): Generator<Violation> {
  const problems = spelling.problems.filter(isBracketProblem);
  const [first] = problems;
  if (!first) return;
  const bracket = textAt(text, first);
  const message =
    first.kind === "unclosed"
      ? `${quoted(bracket)} is never closed. Add ${quoted(closerOf(bracket))}.`
      : `${quoted(bracket)} closes nothing. Remove it, or correct it.`;
  const isSearched = spelling.end - spelling.start <= LONGEST_SEARCHED;
  yield { at: first, message, repairs: isSearched ? bestRepairs(text, spelling, problems) : [] };
}

function bestRepairs(text: string, spelling: Spelling, problems: Problem[]): Repair[] {
  const outcomes = new Map<string, { edit: Edit; misfit: number }>();
  for (const edit of tries(text, spelling, problems).slice(0, MOST_TRIES)) {
    const result = edited(text, spelling, edit);
    if (!outcomes.has(result)) outcomes.set(result, { edit, misfit: spelling.misfit(result) });
  }
  const least = Math.min(...[...outcomes.values()].map(({ misfit }) => misfit));
  if (least >= 100 * problems.length) return [];
  const best = [...outcomes].filter(([, { misfit }]) => misfit === least).reverse();
  return best.slice(0, 3).map(([result, { edit }]) => ({
    title: `Change to ${quoted(result)}`,
    isSafe: least === 0 && best.length === 1,
    edits: [edit],
  }));
}

function tries(text: string, spelling: Spelling, problems: Problem[]): Edit[] {
  const unclosed = problems.filter(({ kind }) => kind === "unclosed");
  const closers = unclosed.map((problem) => closerOf(textAt(text, problem)));
  const edits = problems
    .filter(({ kind }) => kind === "unopened")
    .flatMap((problem) => ["", ...closers.slice(0, 1)].map((newText) => replace(problem, newText)));
  const [innermost] = unclosed;
  if (!innermost) return edits;
  const rest = text.slice(innermost.end, spelling.end);
  for (const { index } of rest.matchAll(/(?<!\s)\s*(?:[,)\]:=|]|->|$)/g)) {
    for (const closer of new Set([closers[0] ?? "", closers.join("")])) {
      edits.push(insert(innermost.end + index, closer));
    }
  }
  // A comment may end the line before an arrow that starts its own.
  const arrow = /^[ \t]*(?=->)/m.exec(rest);
  if (arrow) edits.push(insert(innermost.end + arrow.index + arrow[0].length, `${closers[0]} `));
  return edits;
}
