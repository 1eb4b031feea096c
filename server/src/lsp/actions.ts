import { basename } from "node:path";
import {
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  type Command,
} from "vscode-languageserver";
import { disableFix } from "../checks/suppression";
import { overlaps } from "../hover/places";
import { type Finding, type Fix, pointRange, type TextEdit } from "../model/finding";
import { Lines } from "../model/lines";
import { fixText } from "../project/lint";
import { diagnosticOf } from "./diagnostics";
import type { Document } from "./documents";
import { APPLY_EDITS_COMMAND, COMMANDS, FIX_ALL_KIND } from "./protocol";
import type { Session } from "./session";

/** The fixes for the findings in a range, and `source.fixAll` when it is asked for. */
export async function codeActions(
  session: Session,
  path: string,
  { textDocument: { uri }, range, context: { only } }: CodeActionParams,
): Promise<(CodeAction | Command)[]> {
  const document = session.documents.get(path);
  const isAsked = (kind: string): boolean =>
    only?.some((each) => `${kind}.`.startsWith(`${each}.`)) ?? false;
  const actions: CodeAction[] = [];
  if (!only || isAsked(CodeActionKind.QuickFix)) {
    if (document) await session.checker.catchUp(document);
    // A finding about the whole file has no width, so all of its line stands for it.
    const lines = { start: { ...range.start, character: 0 }, end: range.end };
    for (const finding of session.diagnostics.findingsIn(path)) {
      const isHere =
        finding.range && finding.range.end.character > 0
          ? overlaps(finding.range, range)
          : overlaps(finding.range ?? pointRange(0), lines);
      if (isHere) actions.push(...quickFixes(session, finding, uri, document));
    }
  }
  if (document && isAsked(FIX_ALL_KIND)) actions.push(...fixAll(session, document));
  const distinct = [
    ...new Map(actions.map((each) => [JSON.stringify([each.title, each.edit]), each])).values(),
  ];
  const { textDocument } = session.client.capabilities;
  return textDocument?.codeAction?.codeActionLiteralSupport ? distinct : distinct.map(asCommand);
}

function quickFixes(
  session: Session,
  finding: Finding,
  uri: string,
  document: Document | undefined,
): CodeAction[] {
  const base = { kind: CodeActionKind.QuickFix, diagnostics: [diagnosticOf(finding)] };
  const commands = commandsFor(session, finding, uri).map((command) => ({
    ...base,
    title: command.title,
    command,
  }));
  const isLinted =
    document?.isPython &&
    session.diagnostics.isIn("typed", finding) &&
    finding.rule !== "edited-stub" &&
    finding.rule !== "syntax-error";
  const fixes: Fix[] = [
    ...(finding.fixes ?? []),
    ...(isLinted ? [disableFix(finding, document.text)] : []),
  ];
  const edits = fixes.map(({ title, edits, isSafe }, index) => ({
    ...base,
    title,
    isPreferred: index === 0 && isSafe && finding.fixes !== undefined,
    edit: { changes: { [uri]: edits } },
  }));
  return [...edits, ...commands];
}

function commandsFor({ options }: Session, finding: Finding, uri: string): Command[] {
  const run = (title: string, command: string, rest = {}): Command => ({
    title,
    command,
    arguments: [{ uri, ...rest }],
  });
  const diff = options.diffCommand
    ? [{ title: "Show the difference", command: options.diffCommand, arguments: [uri] }]
    : [];
  const overwrite = run("Overwrite with the generated stub", COMMANDS.overwrite);
  if (finding.rule === "stale-stub")
    return [run("Regenerate the stub", COMMANDS.generate), ...diff];
  // Unsaved edits are kept by a fix of their own, and cannot be overwritten.
  if (finding.rule === "edited-stub")
    return finding.fixes ? [] : [run("Keep my edits", COMMANDS.keepEdits), overwrite, ...diff];
  if (finding.rule === "merge-conflict" || finding.rule === "newer-format")
    return [overwrite, ...diff];
  if (!("module" in finding)) return [];
  return [
    run(`Generate stubs for ${finding.module}`, COMMANDS.generateForModule, {
      module: finding.module,
    }),
  ];
}

function fixAll(session: Session, { path, text, uri, isPython }: Document): CodeAction[] {
  const home = session.workspace.homeOrNothing(path);
  const fixed =
    home && isPython
      ? fixText(path, text, home.project.config, session.checker.lintOptions(home)).text
      : text;
  if (fixed === text) return [];
  const edit = { changes: { [uri]: [editBetween(text, fixed)] } };
  return [{ title: `Fix all signatures in ${basename(path)}`, kind: FIX_ALL_KIND, edit }];
}

/** Only the lines that differ are replaced, so that the cursor and folds stay where they are. */
function editBetween(before: string, after: string): TextEdit {
  const [old, now] = [before, after].map((text) => text.split(/(?<=\n|\r(?!\n))/)) as [
    string[],
    string[],
  ];
  let head = 0;
  while (head < Math.min(old.length, now.length) - 1 && old[head] === now[head]) head++;
  let tail = 0;
  while (head + tail < Math.min(old.length, now.length) && old.at(-1 - tail) === now.at(-1 - tail))
    tail++;
  const start = old.slice(0, head).join("").length;
  const end = old.slice(0, old.length - tail).join("").length;
  return {
    range: new Lines(before).range({ start, end }),
    newText: now.slice(head, now.length - tail).join(""),
  };
}

/** The oldest form of an action, for a client that knows no other. */
function asCommand({ title, command, edit }: CodeAction): Command {
  return command ?? { title, command: APPLY_EDITS_COMMAND, arguments: [edit] };
}
