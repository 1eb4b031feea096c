import type { Span } from "../../model/lines";
import type { AssignStatement, FunctionStatement, SyntaxTree } from "../../syntax/ast";
import { lineEnd, mayHaveComment, tokenize } from "../../syntax/tokens";

/** What follows `# type:` or pygenstub's `# sig:`, up to any further comment. */
export interface TypeComment extends Span {
  label: "type" | "sig";
}

const LABEL = String.raw`#[ \t]*(type|sig):(?![ \t]*ignore\b)[ \t]*`;
const HERE = new RegExp(String.raw`[ \t;]*${LABEL}`, "y");
const GAP = /\s*(?=#)/y;

const answers = new WeakMap<SyntaxTree, boolean>();

/** False for nearly every file, which then costs one search. */
export function hasTypeComments(tree: SyntaxTree): boolean {
  let answer = answers.get(tree);
  if (answer === undefined) {
    answer = mayHaveComment(tree.text, HERE);
    answers.set(tree, answer);
  }
  return answer;
}

/** The comment between a function's header and its body. */
export function functionComment(
  text: string,
  statement: FunctionStatement,
): TypeComment | undefined {
  for (GAP.lastIndex = statement.headerEnd; GAP.test(text); ) {
    const comment = commentAt(text, GAP.lastIndex);
    if (comment) return comment;
    GAP.lastIndex = lineEnd(text, GAP.lastIndex);
  }
  return undefined;
}

/** The comments on the lines of single parameters, by the parameter's name. */
export function parameterComments(
  text: string,
  statement: FunctionStatement,
): Map<string, TypeComment> {
  const found = new Map<string, TypeComment>();
  for (const [index, { name, end }] of statement.parameters.entries()) {
    const gap = text.slice(
      end,
      statement.parameters[index + 1]?.start ?? statement.parameterSpan.end,
    );
    const comment = commentAt(text, end + (/^[ \t,]*/.exec(gap)?.[0].length ?? 0));
    if (comment) found.set(name.id, comment);
  }
  return found;
}

/** The comment after an assignment, or on its first line. */
export function assignmentComment(
  text: string,
  { start, end }: AssignStatement,
): TypeComment | undefined {
  const last = commentAt(text, end);
  if (last) return last;
  const line = /^[^\r\n#]*#.*/.exec(text.slice(start, end))?.[0];
  const first = line ? tokenize(line).find(({ kind }) => kind === "comment") : undefined;
  return first && commentAt(text, start + first.start);
}

function commentAt(text: string, offset: number): TypeComment | undefined {
  HERE.lastIndex = offset;
  const label = HERE.exec(text)?.[1] as TypeComment["label"] | undefined;
  if (!label) return undefined;
  const start = HERE.lastIndex;
  const line = text.slice(start, lineEnd(text, start));
  const further = line.includes("#")
    ? tokenize(line).find(({ kind }) => kind === "comment")
    : undefined;
  return { label, start, end: start + line.slice(0, further?.start).trimEnd().length };
}
