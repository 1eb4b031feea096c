import type { Finding, Fix } from "../../../model/finding";
import { isVariadic } from "../../../model/parameters";
import { readLeadingLines, readTextSignature } from "../../../signatures/cpython";
import {
  isSeparator,
  type WrittenParameter,
  type WrittenSignature,
} from "../../../signatures/written";
import { literalText, placeOf, type Token } from "../../cpp/syntax/tokens";
import { type Stated, type StatedParameter, spellSignature } from "../stated";

/** A docstring, split into the signatures that it starts with and the rest. */
export interface Docstring {
  whole: string;
  signatures: WrittenSignature[];
  text: string;
}

export function splitDocstring(whole: string, names: string[]): Docstring {
  const lines = readLeadingLines(whole, names);
  return {
    whole,
    signatures: lines?.map(({ written }) => written) ?? [],
    text: lines ? (lines[0]?.doc ?? "") : whole,
  };
}

/** Whether a docstring's signature describes the calls that the code takes. */
export function agrees(written: WrittenSignature, { parameters }: Stated): boolean {
  const listed = listedIn(written);
  const isNamed = ({ prefix, name }: WrittenParameter): boolean => !prefix && name !== undefined;
  if (!listed.every(isNamed) || parameters.some(isVariadic))
    return listed.every(
      (each) =>
        !isNamed(each) ||
        parameters.some(
          ({ name, kind }) =>
            name === each.name?.text || (kind !== "ordinary" && kind !== "keyword-only"),
        ),
    );
  return (
    listed.length === parameters.length &&
    parameters.every(
      ({ name, kind }, index) => kind === "positional-only" || name === listed[index]?.name?.text,
    )
  );
}

/** What the code leaves open is taken from a docstring that agrees with it. */
export function completedBy(
  { whole, signatures: [written, other] }: Docstring,
  stated: Stated,
): Stated {
  if (!written || other || !agrees(written, stated)) return stated;
  const listed = listedIn(written);
  const text = (span?: { start: number; end: number }): string | undefined =>
    span && whole.slice(span.start, span.end).replace(/\s+/g, " ");
  const isParallel =
    listed.length === stated.parameters.length && listed.every(({ prefix }) => !prefix);
  const parameters = stated.parameters.map((parameter, index): StatedParameter => {
    const twin = isParallel ? listed[index] : undefined;
    const isLiteral = twin?.default?.kind === "constant" || twin?.default?.kind === "string";
    const type = parameter.type ?? text(twin?.type);
    // A docstring may show `None` where the code only means that the argument was left out.
    const documented =
      isLiteral && (text(twin?.default) !== "None" || !parameter.type)
        ? text(twin?.default)
        : undefined;
    return {
      ...parameter,
      name: twin?.name?.text ?? parameter.name,
      type,
      default: parameter.default === "..." ? (documented ?? "...") : parameter.default,
    };
  });
  return { parameters, returns: stated.returns ?? text(written.returns) };
}

/** For a docstring at `at` whose signature names other parameters than the code takes. */
export function staleSignature(
  name: string,
  doc: Docstring,
  stated: Stated,
  at: Token,
): Finding | undefined {
  const [written, other] = doc.signatures;
  if (!written || other || agrees(written, stated)) return undefined;
  const listed = listedIn(written);
  const parameters = stated.parameters.map((each) => {
    const twin = listed.find((own) => own.name?.text === each.name)?.default;
    const known =
      each.default === "..." && twin ? doc.whole.slice(twin.start, twin.end) : each.default;
    return { ...each, type: undefined, default: known?.replace(/^"([^"'\\]*)"$/, "'$1'") };
  });
  const receiver =
    written.parameters[0]?.prefix === "$"
      ? [{ name: `$${written.parameters[0].name?.text}`, kind: "positional-only" } as const]
      : [];
  const actual = spellSignature({ parameters: [...receiver, ...parameters] });
  const message = `the docstring of \`${name}\` shows other parameters than its code takes, which are \`${actual}\`. The stub follows the code.`;
  const fix = rewriting(
    at,
    doc.whole.slice(written.parameterSpan.start, written.parameterSpan.end),
    actual,
  );
  return {
    rule: "stale-signature",
    severity: "warning",
    message,
    fixes: fix && [fix],
    ...placeOf(at),
  };
}

/** The `__text_signature__` that CPython takes from the start of a docstring, and the rest. */
export function withTextSignature(
  doc: string,
  name: string,
): { doc: string; textSignature?: string } {
  const end = doc.indexOf(")\n--\n\n");
  const textSignature = doc.slice(name.length, end + 1);
  const isMarked = end >= 0 && doc.startsWith(`${name}(`) && readTextSignature(textSignature);
  return isMarked ? { doc: doc.slice(end + ")\n--\n\n".length), textSignature } : { doc };
}

const listedIn = ({ parameters }: WrittenSignature): WrittenParameter[] =>
  parameters.filter(
    (each, index) =>
      !isSeparator(each) &&
      each.prefix !== "$" &&
      !(index === 0 && /^(?:self|cls)$/.test(each.name?.text ?? "")),
  );

/** The old list may run over several literals. Nothing when a macro makes a part of it. */
function rewriting({ file, start: from }: Token, old: string, actual: string): Fix | undefined {
  const { text, lines } = file;
  const start = text[from] === '"' ? text.indexOf("(", from) : -1;
  for (
    let end = text.indexOf(")", start) + 1;
    start >= 0 && end > 0 && end - start < old.length * 4 + 200;
    end = text.indexOf(")", end) + 1
  ) {
    const joined = text.slice(start, end).replace(/(?<!\\)"[\s\\]*"/g, "");
    if (literalText(`"${joined}"`) !== old) continue;
    const edits = [
      { range: lines.range({ start, end }), newText: actual.replace(/["\\]/g, "\\$&") },
    ];
    return { title: "Write the parameters that the code takes", isSafe: true, edits };
  }
  return undefined;
}
