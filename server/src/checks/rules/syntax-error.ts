import { constant, type Expression } from "../../model/expression";
import { BUILTIN_CLASSES } from "../../model/names";
import type { Resolver } from "../../signatures/meaning";
import { parseSignature } from "../../signatures/parse";
import { signatureOf } from "../../signatures/signature";
import { starsOf } from "../../signatures/source/type-lists";
import type { Written, WrittenSignature } from "../../signatures/written";
import { insert } from "../../stubs/edits";
import type { SyntaxProblem } from "../../syntax/ast";
import type { Item } from "../reading/stub";
import { lineProblem } from "../reading/validity";
import { edited, guess, type Repair, replace, safe, textAt } from "../repair";
import { quoted, type Rule, type Violation } from "../rule";
import { C_SCALAR } from "./cpp-type";

export const syntaxError: Rule = {
  name: "syntax-error",
  explanation: `Python would refuse the line, for a reason that no other rule names. Each line of a stub
    is judged alone, so one that is broken hides nothing else; of a source, the first error is shown.
    Adding a missing colon or \`...\` is safe. Adding a comma, or writing the signature again from
    the parts that can be read, is a guess.`,
  example: {
    file: "example.pyi",
    before: "def size(path: str) -> int\ndef seek(offset: int whence: int) -> int: ...",
    after: "def size(path: str) -> int: ...\ndef seek(offset: int, whence: int) -> int: ...",
  },
  *inStub({ text, items, layoutProblems }) {
    let hasEmptyBlock = false;
    for (const item of items) {
      const { line, problem } = item;
      if (problem) {
        const isMended = ({ edits: [edit] }: Repair) =>
          edit && !lineProblem(edited(text, line, edit));
        const [cause, repair] = causes(text, item).find(([, each]) => isMended(each)) ?? [];
        const report = problemViolation(problem);
        yield { ...report, ...cause, repairs: repair ? [repair] : [] };
      } else if (line.tokens.at(-1)?.text === ":" && item.body.length === 0) {
        hasEmptyBlock = true;
        const at = { start: line.end - 1, end: line.end };
        yield {
          at,
          message: "a body must follow. Add `...`.",
          repairs: [safe("Add `...`", insert(line.end, " ..."))],
        };
      }
    }
    if (!hasEmptyBlock) yield* layoutProblems.map(problemViolation);
  },
};

export function problemViolation({ start, end, message }: SyntaxProblem): Violation {
  return { at: { start, end }, message: `${message.replace(/\p{Cc}/gu, " ")}.` };
}

type Cause = [report: Partial<Violation>, repair: Repair];

/** What may be wrong with a line, likeliest first. */
function causes(text: string, { kind, line, body, signature }: Item): Cause[] {
  if (kind !== "function" && kind !== "class" && kind !== "branch") return [];
  const ending = body.length > 0 ? ":" : ": ...";
  const last = line.tokens.at(-1) ?? line;
  const noColon = { at: last, message: "the colon that ends this header is missing." };
  const found: Cause[] = [[noColon, safe("Add the colon", insert(line.end, ending))]];
  const beforeDots = line.tokens.at(-2)?.end;
  if (beforeDots && textAt(text, last) === "...")
    found.push([noColon, safe("Add the colon", insert(beforeDots, ":"))]);
  if (!signature) return found;

  const list = signature.parameterSpan;
  const gaps = [...textAt(text, list).matchAll(/(?<=[\w\]"'.)])\s+(?=\*{0,2}(\w+)\s*[:=,)[])/g)];
  for (const { index, 1: next = "" } of gaps.slice(0, 8)) {
    const end = list.start + index;
    const at = { start: end - 1, end: end + 1 };
    const lone = /[(,]\s*(\w+)$/.exec(text.slice(Math.max(list.start, end - 80), end))?.[1];
    // `int count` has its type first, which writing the signature again mends.
    if (lone && looksLikeType(lone)) continue;
    if (lone && looksLikeType(next)) {
      found.push([
        { at, message: "a colon is missing before the type." },
        guess("Add the colon", insert(end, ":")),
      ]);
    } else {
      found.push([
        { at, message: "a comma is missing between two parameters." },
        guess("Add the comma", insert(end, ",")),
      ]);
    }
  }
  // Writing it again would lose the comments inside it.
  if (textAt(text, line).includes("#")) return found;
  const span = { start: signature.start, end: line.end };
  const header = rewritten(
    text,
    parseSignature(text, { ...span, style: "c", isCode: true }) ?? signature,
  );
  const rest = text.slice(signature.end, line.end).trimStart();
  const edit = replace(
    { start: list.start, end: line.end },
    header + (rest.startsWith(":") ? rest : ending),
  );
  found.push([{}, guess(`Change to ${quoted(header)}`, edit)]);
  return found;
}

const looksLikeType = (word: string): boolean =>
  BUILTIN_CLASSES.has(word) || C_SCALAR.test(word) || /^[A-Z][a-z]/.test(word);

/** The parameters and the result, without whatever Python cannot read. */
function rewritten(text: string, written: WrittenSignature): string {
  const verbatim = (node: Written): Expression | undefined => {
    const code = textAt(text, node);
    return lineProblem(`def f(*x: ${code}): ...`) ? undefined : constant(code);
  };
  const resolver: Resolver = { name: () => undefined, type: verbatim, value: verbatim };
  const { parameters, returns } = signatureOf(written, resolver, "annotation");
  const spelled = (expression: Expression | undefined) =>
    expression?.kind === "constant" ? expression.text : undefined;
  const parts = parameters.flatMap(({ name, kind, annotation, default: value }, index) => {
    const [previous, next] = [parameters[index - 1]?.kind, parameters[index + 1]?.kind];
    const type = spelled(annotation?.type);
    const equals = value ? (type ? " = " : "=") + (spelled(value) ?? "...") : "";
    return [
      ...(kind === "keyword-only" && previous !== kind && previous !== "args" ? ["*"] : []),
      `${starsOf(kind)}${name}${type ? `: ${type}` : ""}${equals}`,
      ...(kind === "positional-only" && next !== kind ? ["/"] : []),
    ];
  });
  const result = spelled(returns?.type);
  return `(${parts.join(", ")})${result ? ` -> ${result}` : ""}`;
}
