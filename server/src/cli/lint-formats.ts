import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import type { Finding, Range } from "../model/finding";
import { isInside } from "../project/io/files";
import { displayPath, formatFinding } from "./shared";

/** What `--format` chooses from. Lines and columns count from 1 in all of them. */
export const FORMATS = {
  text: (findings) => findings.map((finding) => `${formatFinding(finding)}\n`).join(""),
  json: (findings) => `${JSON.stringify(findings.map(asJson), undefined, 2)}\n`,
  github: (findings) => findings.map(asAnnotation).join(""),
} satisfies Record<string, (findings: readonly Finding[]) => string>;

function asJson({ file, range, rule, severity, message, fixes = [] }: Finding): object {
  return {
    file: displayPath(file),
    ...(range && placeOf(range)),
    rule,
    severity,
    message,
    fixes: fixes.map(({ title, isSafe, edits }) => ({
      title,
      safe: isSafe,
      edits: edits.map((edit) => ({ ...placeOf(edit.range), text: edit.newText })),
    })),
  };
}

function placeOf({ start, end }: Range) {
  return {
    line: start.line + 1,
    column: start.character + 1,
    endLine: end.line + 1,
    endColumn: end.character + 1,
  };
}

/** GitHub knows a file by its path from the repository's top. A checkout may have no `.git`. */
function inRepository(file: string): string {
  let top = process.cwd();
  while (dirname(top) !== top && !existsSync(join(top, ".git"))) top = dirname(top);
  const base = existsSync(join(top, ".git")) ? top : process.env.GITHUB_WORKSPACE;
  return base && isAbsolute(file) && isInside(file, base)
    ? relative(base, file)
    : displayPath(file);
}

/** One workflow command. Whatever a path or a message holds, it cannot end it or start another. */
function asAnnotation({ file, range, rule, severity, message }: Finding): string {
  const { line, column, endLine, endColumn } = range
    ? placeOf(range)
    : ({} as Partial<ReturnType<typeof placeOf>>);
  // GitHub ignores an annotation that has columns and spans several lines.
  const columns = line === endLine ? { col: column, endColumn } : {};
  const path = inRepository(file).replaceAll(sep, "/");
  const properties = Object.entries({ file: path, line, endLine, ...columns, title: rule })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${`${value}`.replace(/[%\r\n:,]/g, encodeURIComponent)}`);
  const level = severity === "warning" ? "warning" : severity === "hint" ? "notice" : "error";
  return `::${level} ${properties.join(",")}::${message.replace(/[%\r\n]/g, encodeURIComponent)}\n`;
}
