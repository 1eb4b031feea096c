import { cleanDoc } from "../model/text";
import type { WrittenSignature } from "./written";

/** One signature that a compiled function states about itself, with its own text. */
export interface WrittenOverload {
  written: WrittenSignature;
  /** What the spans of `written` refer to. */
  source: string;
  doc?: string;
}

/** Text as a docstring. Addresses go, since they differ from one run to the next. */
export function docFrom(text: string | undefined): string | undefined {
  if (!text) return undefined;
  const lines = text.replace(/\r\n?/g, "\n").replace(/ at 0x[\da-fA-F]{6,}(?=>)/g, "");
  return cleanDoc(lines).trim() || undefined;
}

/** The offset of the end of the line that holds `offset`. */
export function endOfLine(text: string, offset: number): number {
  const end = text.indexOf("\n", offset);
  return end < 0 ? text.length : end;
}
