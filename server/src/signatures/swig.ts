import { readLeadingLines } from "./cpython";
import { docFrom, endOfLine, type WrittenOverload } from "./overloads";

/** The lines that `autodoc` writes, one for each overload. */
export function readSwig(doc: string, names: string[]): WrittenOverload[] | undefined {
  return readLeadingLines(doc, names, "c");
}

/** Splits `x : double`, which leads the docstring of a data member, from the text after it. */
export function readSwigAttribute(
  doc: string,
  name: string,
): { type: string; doc?: string } | undefined {
  const text = doc.trimStart();
  if (!text.startsWith(`${name} : `)) return undefined;
  const end = endOfLine(text, 0);
  // Here SWIG shows its inner encoding, in which `p.q(const).char` is `const char *`.
  const encoded = text.slice(name.length + 3, end).replaceAll("q(const).", "");
  const type = encoded.startsWith("p.") ? `${encoded.slice(2)} *` : encoded.replace(/^r\./, "");
  return { type, doc: docFrom(text.slice(end)) };
}

/** The C++ class in `Proxy of C++ ns::Thing class.` */
export function proxiedClass(doc: string | undefined): string | undefined {
  return /^\s*Proxy of C(?:\+\+)? ([^\n]+) (?:class|struct)\./.exec(doc ?? "")?.[1];
}
