import type { Span } from "../../model/lines";
import { cleanDoc } from "../../model/text";
import type { Statement } from "../../syntax/ast";
import { lineEnd } from "../../syntax/tokens";
import { docstringNode } from "../../syntax/walk";
import type { SourceFile } from "./scope";

/** The text of a statement that is only a string. */
export function readDocstring(statement: Statement | undefined): string | undefined {
  const node = docstringNode(statement);
  return (node && cleanDoc(node.value)) || undefined;
}

/** A variable's text: a string after it, or Sphinx's `#:` comments above or beside it. */
export function readVariableDoc(
  statement: Statement,
  next: Statement | undefined,
  file: SourceFile,
): string | undefined {
  const doc = readDocstring(next);
  if (doc || !file.hasDocComments) return doc;
  const { text, lines } = file.tree;
  const beside = /^\s*#: ?(.*)/.exec(text.slice(statement.end, lineEnd(text, statement.end)));
  if (beside) return beside[1]?.trim() || undefined;
  const above: string[] = [];
  for (let line = lines.position(statement.start).line - 1; line >= 0; line--) {
    const comment = /^\s*#: ?(.*)/.exec(
      text.slice(lines.lineStart(line), lines.lineStart(line + 1)),
    );
    if (!comment) break;
    above.push(comment[1] ?? "");
  }
  return cleanDoc(["", ...above.reverse()].join("\n")) || undefined;
}

const IGNORE = /#\s*(type|pyright):\s*ignore\b(\[[\w\s,-]*\])?(?=[^"'\r\n]*$)/gm;

/** The `# type: ignore` and `# pyright: ignore` comments on the lines of a span, as one comment. */
export function readIgnore(span: Span, file: SourceFile): string | undefined {
  if (!file.hasIgnores) return undefined;
  const { text } = file.tree;
  const codes = new Map<string, Set<string>>();
  for (const match of text.slice(span.start, lineEnd(text, span.end)).matchAll(IGNORE)) {
    const [, tool = "", list = ""] = match;
    codes.set(tool, new Set([...(codes.get(tool) ?? []), ...(list.match(/[\w-]+/g) ?? [""])]));
  }
  const comments = ["type", "pyright"].flatMap((tool) => {
    const own = codes.get(tool);
    return own ? [`# ${tool}: ignore${own.has("") ? "" : `[${[...own].join(", ")}]`}`] : [];
  });
  return comments.join("  ") || undefined;
}
