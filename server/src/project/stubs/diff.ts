import { sep } from "node:path";
import type * as Diff from "diff";
import { lineEndOf } from "../../model/lines";
import { withoutLogCommands } from "../../model/text";
import { withLineEnds } from "../../stubs/line-ends";

/** Beyond this many changed lines the search for the shortest diff takes too long. */
const MOST_EDITS = 2000;

/** A unified diff headed by `path`, or nothing for equal texts. Line ends are not shown. */
export function unifiedDiff(before: string | undefined, after: string, path: string): string {
  if (before === after) return "";
  // With backslashes the header would be quoted, and no tool would take the patch.
  const label = path.replaceAll(sep, "/").replace(/[\r\n]/g, "?");
  const { FILE_HEADERS_ONLY, formatPatch, structuredPatch } = library();
  const [old, next] = [plain(before ?? ""), plain(after)];
  const oldFileName = before === undefined ? "/dev/null" : label;
  const options = { context: 3, maxEditLength: before === undefined ? 0 : MOST_EDITS };
  const patch = structuredPatch(oldFileName, label, old, next, undefined, undefined, options) ?? {
    oldFileName,
    newFileName: label,
    oldHeader: undefined,
    newHeader: undefined,
    hunks: [wholeFileHunk(old, next)],
  };
  return inert(formatPatch(patch, FILE_HEADERS_ONLY));
}

/**
 * A diff goes to terminals and CI logs, and must command neither. GitHub runs `::name::` after
 * any indent, so an unchanged line like that is shown as replaced.
 */
function inert(patch: string): string {
  return withoutLogCommands(patch)
    .replace(/[\0-\x08\x0b\x0e-\x1f\x7f\x85]/g, "?")
    .replace(/(?<=\n) ([^\S\n]*::[\w-][^\n]*)/g, "-$1\n+$1");
}

function wholeFileHunk(old: string, next: string): Diff.StructuredPatchHunk {
  const marked = (text: string, mark: string): string[] =>
    text.match(/[^\n]*\n|[^\n]+/g)?.map((line) => mark + line.replace("\n", "")) ?? [];
  const [removed, added] = [marked(old, "-"), marked(next, "+")];
  const lines = removed.concat(added);
  return { oldStart: 1, oldLines: removed.length, newStart: 1, newLines: added.length, lines };
}

const plain = (text: string): string => text.replace(/\r\n?/g, "\n");

/** Most runs show no diff, so it is loaded on first use. */
const library = (): typeof Diff => require("diff");

/** `after` has `\n` line ends. Each line that `before` has too ends as it does there. */
export function withOriginalLineEnds(before: string, after: string): string {
  const usual = lineEndOf(before);
  if (withLineEnds(before, usual) === before) return withLineEnds(after, usual);
  const lines = before.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [];
  return library()
    .diffLines(plain(before), after)
    .map(({ added, removed, count, value }) => {
      if (added) return withLineEnds(value, usual);
      const old = lines.splice(0, count).join("");
      return removed ? "" : old;
    })
    .join("");
}
