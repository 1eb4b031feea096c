import { basename } from "node:path";
import {
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  type Command,
} from "vscode-languageserver";
import { disableFix } from "../checks/suppression";
import { overlaps } from "../hover/places";
import { type Finding, type Fix, pointRange, type Range } from "../model/finding";
import { fixText } from "../project/tasks/lint";
import { editBetween } from "../stubs/edits";
import type { Document } from "./documents";
import { acceptingActions } from "./hints";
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
    const findings = session.diagnostics.findingsIn(path).filter((each) => isAt(each, range));
    const disabling = (finding: Finding): CodeAction[] => {
      const isOptional = !["edited-stub", "syntax-error"].includes(finding.rule);
      const isLinted =
        document?.isPython && isOptional && session.diagnostics.isIn("typed", finding);
      return isLinted
        ? [editAction(session, finding, disableFix(finding, document.text), uri)]
        : [];
    };
    actions.push(
      ...findings.flatMap((each) => quickFixes(session, each, uri)),
      ...findings.flatMap(disabling),
      ...(document ? await acceptingActions(session, document, range) : []),
    );
  }
  if (document && isAsked(FIX_ALL_KIND)) actions.push(...fixAll(session, document));
  const distinct = [
    ...new Map(actions.map((each) => [JSON.stringify([each.title, each.edit]), each])).values(),
  ];
  const { textDocument, workspace } = session.client.capabilities;
  if (textDocument?.codeAction?.codeActionLiteralSupport) return distinct;
  return distinct.filter(({ command }) => command || workspace?.applyEdit).map(asCommand);
}

/** A finding about a whole file or line has no width, so any place on its line is at it. */
function isAt({ range: own = pointRange(0) }: Finding, { start, end }: Range): boolean {
  return overlaps(own, { start: own.end.character > 0 ? start : { ...start, character: 0 }, end });
}

function quickFixes(session: Session, finding: Finding, uri: string): CodeAction[] {
  const edits = (finding.fixes ?? []).map((fix, index) => ({
    ...editAction(session, finding, fix, uri),
    isPreferred: index === 0 && fix.isSafe,
  }));
  const commands = commandsFor(session, finding, uri).map((command) => ({
    ...quickFix(session, finding, command.title),
    command,
  }));
  return [...edits, ...commands];
}

function editAction(
  session: Session,
  finding: Finding,
  { title, edits }: Fix,
  uri: string,
): CodeAction {
  return { ...quickFix(session, finding, title), edit: { changes: { [uri]: edits } } };
}

function quickFix({ diagnostics }: Session, finding: Finding, title: string): CodeAction {
  return { title, kind: CodeActionKind.QuickFix, diagnostics: [diagnostics.diagnosticOf(finding)] };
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

/** The oldest form of an action, for a client that knows no other. */
function asCommand({ title, command, edit }: CodeAction): Command {
  return command ?? { title, command: APPLY_EDITS_COMMAND, arguments: [edit] };
}
