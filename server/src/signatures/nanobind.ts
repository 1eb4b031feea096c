import type { WrittenOverload } from "./overloads";
import { parseSignature } from "./parse";
import type { WrittenSignature } from "./written";

/**
 * Reads one entry of `__nb_signature__`. `sourceOf(N)` gives the text for `\=N`, and each `\N`
 * becomes a node for `defaultNumber`.
 */
export function readNanobind(
  signature: string,
  sourceOf: (number: number) => string | undefined,
): WrittenOverload | undefined {
  const source = signature.replace(/= ?\\(=?)(\d+)/g, (_, isSource, number) =>
    isSource ? `= ${sourceOf(Number(number)) ?? "..."}` : `= <default ${number}>`,
  );
  const written = afterKeyword(source, "def");
  return written && { written, source };
}

/** The `N` of a default that was written `\N`. */
export function defaultNumber(repr: string): number | undefined {
  const number = /^<default (\d+)>$/.exec(repr)?.[1];
  return number === undefined ? undefined : Number(number);
}

/** The bases in a class's `__nb_signature__`, each as text. */
export function nanobindBases(signature: string): string[] | undefined {
  const written = afterKeyword(signature, "class", "types");
  return written?.parameters.flatMap((base) =>
    base.default ? [] : [signature.slice(base.start, base.end)],
  );
}

/** `nb::sig` may put decorators on lines before the declaration. */
function afterKeyword(
  source: string,
  keyword: string,
  style?: "types",
): WrittenSignature | undefined {
  const start = source.startsWith(`${keyword} `) ? 0 : source.indexOf(`\n${keyword} `) + 1;
  if (!source.startsWith(`${keyword} `, start)) return undefined;
  return parseSignature(source, { start: start + keyword.length + 1, style });
}
