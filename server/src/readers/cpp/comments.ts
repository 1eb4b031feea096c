import { cleanDoc } from "../../model/text";

/** The text of the comments above a declaration, without their marks and rulers. */
export function docOfComment(comment: string | undefined): string | undefined {
  if (!comment) return undefined;
  const lines = comment.split(/\r?\n/).map((line) =>
    line
      .trimEnd()
      .replace(/\*+\/$/, "")
      .replace(/^\s*(?:\/\/+[!]?<?|\/\*+!?<?|\*+(?!\S))/, "")
      .replace(/[@\\]brief /, "")
      .trimEnd(),
  );
  const prose = lines.filter(
    (line) =>
      !/^\s*(?:[-=*/#~_ ]{4,}|[@\\][{}]|NOLINT.*|clang-format .*)$/.test(line) || !line.trim(),
  );
  return cleanDoc(`\n${prose.join("\n")}`).trim() || undefined;
}
