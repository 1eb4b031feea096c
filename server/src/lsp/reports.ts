import { basename, isAbsolute } from "node:path";
import type { Finding } from "../model/finding";
import { kindOfFile, kindOfPart } from "../project/inputs";
import { isFile } from "../project/io/files";
import type { InputReport } from "../project/live/host";
import { isBinaryName } from "../project/python/binaries";

/** What the editor shows of a tracked input, in its source and in its stubs. */
export function findingsToShow(
  { input, stubs, findings }: InputReport,
  fallback: string | undefined,
): Finding[] {
  const source = input.path && !isBinaryName(input.path) ? input.path : undefined;
  // A hand-written stub is a fact of life, and its drift is the linter's to report.
  const shown = findings
    .filter(({ rule }) => rule !== "hand-written-stub")
    .flatMap((finding) => inTextFile(softened(finding), source ?? fallback));
  for (const { path, state } of stubs) {
    const name = basename(path);
    const note = (rule: string, message: string, file: string | undefined): void => {
      if (file) shown.push({ rule, severity: file === path ? "warning" : "hint", message, file });
    };
    if (state === "stale") {
      const message = `${name} is out of date. Regenerate it.`;
      for (const file of [path, source]) note("stale-stub", message, file);
    } else if (state === "edited") {
      const message = `${name} was edited by hand, so it no longer follows this file. Keep the edits, or overwrite them.`;
      note("edited-stub", message, source);
    }
  }
  return shown;
}

/** A finding about a binary, an interpreter or a module's name moves to a file that can be opened. */
export function inTextFile(finding: Finding, fallback: string | undefined): Finding[] {
  const { file, range, message } = finding;
  const isText = isAbsolute(file) && isFile(file) && (range !== undefined || isEditable(file));
  if (isText) return [finding];
  if (!fallback) return [];
  return [
    {
      ...finding,
      file: fallback,
      range: undefined,
      message: file === fallback ? message : `${basename(file)}: ${message}`,
    },
  ];
}

/** These fail a command, but in an editor nothing has gone wrong yet. */
export function softened(finding: Finding): Finding {
  const isMild = ["edited-stub", "unsaved-stub", "untrusted"].includes(finding.rule);
  return isMild ? { ...finding, severity: "warning" } : finding;
}

const isEditable = (file: string): boolean =>
  /\.(pyi|toml)$/.test(file) || (kindOfFile(file) ?? kindOfPart(file))?.form === "source";
