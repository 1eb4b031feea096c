import { isDocstring, logicalLines } from "../logical-lines";
import { allEntries } from "../outline";
import type { Style } from "../three-way/context";
import type { Sheet } from "./sheet";

/** The widths that formatters are set to. */
const WIDTHS = [79, 88, 100, 120, 130];

/** How some stubs are written. What is `configured` stands in where they do not tell. */
export function styleOf(
  sheets: readonly Sheet[],
  configured: { line_length: number; include_docstrings: boolean },
): Style {
  const definitions = sheets.flatMap((sheet) =>
    [...allEntries(sheet.entries)].flatMap((entry) =>
      entry.kind === "function" || entry.kind === "class" ? sheet.definitions(entry) : [],
    ),
  );
  const all = sheets.map(({ text }) => text).join("");
  const count = (pattern: RegExp): number => all.match(pattern)?.length ?? 0;
  const defaults = definitions.flatMap(({ parameters }) =>
    parameters.flatMap((each) => each.default ?? []),
  );
  const own = sheets.flatMap((sheet) => {
    const top = sheet.name.split(".")[0];
    const froms = sheet.entries.flatMap((entry) => entry.imports?.[0]?.from ?? []);
    return froms.filter((from) => from.startsWith(".") || from.split(".")[0] === top);
  });
  const documented = sheets.flatMap(({ text }) =>
    logicalLines(text).filter(({ code, indent }) => indent !== "" && isDocstring(code)),
  );
  return {
    width: widthOf(sheets, configured.line_length),
    step: /^class .*:\n+([ \t]+)/m.exec(all)?.[1] ?? "    ",
    // A stray docstring or two do not make a habit.
    hasDocstrings: definitions.some(({ kind }) => kind === "function")
      ? documented.length > definitions.length / 10
      : configured.include_docstrings,
    hidesDefaults: defaults.length >= 3 && defaults.every((value) => value === "..."),
    hasLegacyUnions: count(/\b(?:Optional|Union)\[/g) > count(/ \| /g),
    sortsTypingAsStandard:
      count(
        /^from _typeshed .*\nfrom (?:abc|collections|typing)\b|^from typing .*\nfrom typing_extensions/gm,
      ) > 0,
    hasAbsoluteImports: own.filter((from) => !from.startsWith(".")).length > own.length / 2,
  };
}

/** The narrowest usual width that holds every header that could have been wrapped. */
function widthOf(sheets: readonly Sheet[], configured: number): number {
  let longest = 0;
  let narrowestWrapped = Number.POSITIVE_INFINITY;
  for (const { code, start, end, indent, text } of sheets.flatMap(({ text }) =>
    logicalLines(text).map((line) => ({ ...line, text })),
  )) {
    if (!code.some((token) => token.text === "def" || token.text === "import")) continue;
    const rows = text.slice(start, code.at(-1)?.end ?? end).split("\n");
    for (const row of rows)
      if (row.includes(", ")) longest = Math.max(longest, row.replace(/\s+#.*/, "").length);
    const isHugged = rows.length === 3 && !rows[1]?.endsWith(",");
    const flat = indent + rows.map((row) => row.trim()).join("");
    if (isHugged) narrowestWrapped = Math.min(narrowestWrapped, flat.length);
  }
  if (longest <= configured && configured < narrowestWrapped) return configured;
  return WIDTHS.find((width) => width >= longest) ?? longest;
}
