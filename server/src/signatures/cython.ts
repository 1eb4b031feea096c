import { readLeadingLines } from "./cpython";
import { docFrom, endOfLine, type WrittenOverload } from "./overloads";

/** The line that `embedsignature` writes, in its C form or its Python form. */
export function readCython(doc: string, names: string[]): WrittenOverload[] | undefined {
  const end = endOfLine(doc, 0);
  // A parameter can have both a C type and an annotation: `list rows: list[int]`.
  const line = doc.slice(0, end).replace(/(?<=[(,] ?)(?:[\w.]+ ){1,4}(?=\w+: )/g, "");
  return readLeadingLines(line + doc.slice(end), names, "c");
}

/** Splits `count: 'int'`, which leads the docstring of an attribute, from the text after it. */
export function readCythonAttribute(
  doc: string,
  name: string,
): { type: string; doc?: string } | undefined {
  const end = endOfLine(doc, 0);
  const colon = doc.slice(0, end).indexOf(": ");
  const label = doc.slice(0, Math.max(colon, 0));
  if (label !== name && !(label.endsWith(`.${name}`) && !label.includes(" "))) return undefined;
  return { type: doc.slice(colon + 2, end), doc: docFrom(doc.slice(end)) };
}
