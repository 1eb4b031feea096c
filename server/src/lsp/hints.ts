import {
  type CodeAction,
  CodeActionKind,
  type InlayHint,
  InlayHintKind,
} from "vscode-languageserver";
import type { Range } from "../model/finding";
import { Lines } from "../model/lines";
import { printExpression } from "../printer/print";
import { editBetween } from "../stubs/edits";
import { isGenerated } from "../stubs/header";
import { type Suggestion, suggestionsIn, withSuggestionKept } from "../stubs/suggestions";
import type { Document } from "./documents";
import type { Session } from "./session";

// A type that is likely, and not sure enough to write, is a hint in the stub until the user accepts it.

export async function inlayHints(
  session: Session,
  document: Document,
  range: Range,
): Promise<InlayHint[]> {
  const lines = new Lines(document.text);
  const found = await suggestionsAt(session, document, range);
  return (found?.suggestions ?? []).map(({ annotation: { type, reason }, at, isAnnotated }) => ({
    position: lines.position(at),
    label: `${isAnnotated ? " likely" : ":"} ${printExpression(type)}`,
    kind: InlayHintKind.Type,
    tooltip: `A likely type${reason ? `, because ${reason.text}` : ""}. The quick-fix on this line writes and keeps it.`,
  }));
}

export async function acceptingActions(
  session: Session,
  document: Document,
  range: Range,
): Promise<CodeAction[]> {
  const { text, uri } = document;
  const found = await suggestionsAt(session, document, range);
  return (found?.suggestions ?? []).slice(0, MOST_ACTIONS).flatMap((suggestion) => {
    const accepted = found && withSuggestionKept(text, suggestion, found.module, found.config);
    if (!accepted) return [];
    return {
      title: `Accept \`${suggestion.parameter.name}: ${printExpression(suggestion.annotation.type)}\``,
      kind: CodeActionKind.QuickFix,
      edit: { changes: { [uri]: [editBetween(text, accepted)] } },
    };
  });
}

/** Each one prints the module, and a selection may cover all of it. */
const MOST_ACTIONS = 8;

/** On the lines of a range. */
async function suggestionsAt(
  session: Session,
  { path, text, goodTree }: Document,
  { start, end }: Range,
) {
  const project = session.workspace.homeOrNothing(path)?.project;
  if (!project || !path.endsWith(".pyi") || !isGenerated(text) || goodTree.text !== text)
    return undefined;
  const [input] = await project.inputsFor(path);
  const module = input && (await project.suggesting(input, path, session.workspace.signal));
  const isWithin = ({ at }: Suggestion): boolean => {
    const { line } = goodTree.lines.position(at);
    return start.line <= line && line <= end.line;
  };
  return (
    module && {
      module,
      config: project.config,
      suggestions: suggestionsIn(goodTree, module).filter(isWithin),
    }
  );
}
