import { lineEndOf } from "../../model/lines";
import type { SyntaxTree } from "../../syntax/ast";
import { logicalLines } from "../logical-lines";

/** A stub's text, with the habits that added text follows. */
export interface Page {
  tree: SyntaxTree;
  lineEnd: string;
  /** One level of indentation. */
  step: string;
}

export function pageOf(tree: SyntaxTree): Page {
  let step: string | undefined;
  return {
    tree,
    lineEnd: lineEndOf(tree.text),
    get step() {
      step ??=
        logicalLines(tree.text).find((line) => line.code[0] && line.indent)?.indent ?? "    ";
      return step;
    },
  };
}

export function lineStart({ tree }: Page, offset: number): number {
  return tree.lines.lineStart(tree.lines.position(offset).line);
}

export function indentAt(page: Page, offset: number): string {
  const opening = page.tree.text.slice(lineStart(page, offset), offset);
  return /^(?:[ \t]*\f)*([ \t]*)/.exec(opening)?.[1] ?? "";
}
