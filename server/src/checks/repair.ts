import type { Span } from "../model/lines";
import type { Replacement } from "../stubs/edits";

export interface Repair {
  title: string;
  isSafe: boolean;
  edits: Edit[];
}

export type Edit = Replacement;

export const safe = (title: string, ...edits: Edit[]): Repair => ({ title, isSafe: true, edits });
export const guess = (title: string, ...edits: Edit[]): Repair => ({ title, isSafe: false, edits });

export const replace = ({ start, end }: Span, newText: string): Edit => ({ start, end, newText });

export const textAt = (text: string, { start, end }: Span): string => text.slice(start, end);

/** The text of `span` after one edit inside it. */
export function edited(text: string, span: Span, edit: Edit): string {
  return text.slice(span.start, edit.start) + edit.newText + text.slice(edit.end, span.end);
}
