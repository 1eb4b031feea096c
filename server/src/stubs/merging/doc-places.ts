import type { Span } from "../../model/lines";
import { docstringLiteral } from "../../printer/literals";
import type { ClassStatement, FunctionStatement, Statement } from "../../syntax/ast";
import { lineEnd } from "../../syntax/tokens";
import type { Replacement } from "../edits";
import { skipLineEnd, withLineEnds } from "../line-ends";
import { insertAtTop } from "../top-of-file";
import { indentAt, lineStart, type Page } from "./page";

export function replaceDocstring(page: Page, old: Span, doc: string): Replacement {
  return { start: old.start, end: old.end, newText: literal(page, doc, indentAt(page, old.start)) };
}

/** It takes the place of a lone `...` or `pass`. A comment on the header's line stays there. */
export function addToDefinition(
  page: Page,
  definition: FunctionStatement | ClassStatement,
  doc: string,
): Replacement {
  const { text } = page.tree;
  const { headerEnd, body } = definition;
  const first = body[0] as Statement;
  const isEmpty = body.length === 1 && isFillerStatement(first);
  if (isOnSameLine(text.slice(headerEnd, first.start))) {
    const outer = indentAt(page, definition.start);
    const indent = outer + (outer.endsWith("\t") ? "\t" : page.step);
    const newText = page.lineEnd + indent + literal(page, doc, indent);
    if (!isEmpty)
      return { start: headerEnd, end: first.start, newText: newText + page.lineEnd + indent };
    const end = lineEnd(text, first.end);
    const rest = text.slice(first.end, end).replace(/^[ \t]*;/, "");
    return { start: headerEnd, end, newText: rest + newText };
  }
  if (isEmpty) return replaceDocstring(page, first, doc);
  const indent = indentAt(page, first.start);
  // A function's type comment must come before its docstring; a class's comments go with its members.
  const at =
    definition.kind === "function" ? lineStart(page, first.start) : nextLine(text, headerEnd);
  return { start: at, end: at, newText: indent + literal(page, doc, indent) + page.lineEnd };
}

export function addToVariable(page: Page, statement: Span, doc: string): Replacement {
  const { text } = page.tree;
  const indent = indentAt(page, statement.start);
  const end = lineEnd(text, statement.end);
  const hasOwnLine =
    lineStart(page, statement.start) + indent.length === statement.start &&
    /^[ \t;]*(?:#|$)/.test(text.slice(statement.end, end));
  const at = hasOwnLine ? end : statement.end;
  const newText = (hasOwnLine ? page.lineEnd + indent : "; ") + literal(page, doc, indent);
  return { start: at, end: at, newText };
}

export function addToModule(page: Page, doc: string): Replacement {
  return insertAtTop(page.tree.text, `${docstringLiteral(doc, "")}\n`);
}

function isFillerStatement(statement: Statement): boolean {
  if (statement.kind !== "expression") return statement.kind === "pass";
  return statement.value.kind === "constant" && statement.value.type === "ellipsis";
}

/** Whether the text between two tokens leaves them in one logical line. */
const isOnSameLine = (gap: string): boolean => !/[#\r\n]/.test(gap.replace(/\\(?:\r\n?|\n)/g, ""));

function literal(page: Page, doc: string, indent: string): string {
  return withLineEnds(docstringLiteral(doc, indent), page.lineEnd);
}

const nextLine = (text: string, offset: number): number => skipLineEnd(text, lineEnd(text, offset));
