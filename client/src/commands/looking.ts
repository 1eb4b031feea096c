import { commands, DiagnosticSeverity, languages, Position, Range, Uri, window } from "vscode";
import { SECTION, Switch } from "../../../server/src/lsp/protocol";
import type { Context } from "../context";
import { nameOf, requireFile, type Target } from "../files";
import { running } from "../messages";
import { requireStatus } from "./status";

export async function preview({ server, previews }: Context, target: Target): Promise<void> {
  const file = requireFile(target);
  const { sourceUri, stubUri, detail } = await requireStatus(server, file);
  if (!stubUri) throw new Error(detail);
  await previews.show(sourceUri ? Uri.parse(sourceUri) : file, Uri.parse(stubUri));
}

/** Opens the Problems panel if the file's trouble is listed there, and otherwise says what it is. */
export async function showProblems({ server, messages }: Context, target: Target): Promise<void> {
  const file = requireFile(target);
  const { sourceUri, stubUri, detail } = await requireStatus(server, file);
  const isListed = [file.toString(), sourceUri, stubUri]
    .flatMap((uri) => (uri ? languages.getDiagnostics(Uri.parse(uri)) : []))
    .some(({ source, severity }) => source === SECTION && severity <= DiagnosticSeverity.Warning);
  if (isListed) await commands.executeCommand("workbench.panel.markers.view.focus");
  else messages.warn(detail, { "Show Log": () => messages.showLog() });
}

export async function switchFile({ server, messages }: Context, target: Target): Promise<void> {
  const file = requireFile(target);
  const uri = file.toString();
  const editor = window.activeTextEditor;
  const { line, character } =
    editor?.document.uri.toString() === uri ? editor.selection.active : new Position(0, 0);
  const other = await server.request(Switch, { uri, position: { line, character } });
  if (other) {
    const { start } = other.range;
    const cursor = new Position(start.line, start.character);
    // Where both are in sight, the cursor crosses over and neither is covered.
    const otherUri = Uri.parse(other.uri);
    const viewColumn = window.visibleTextEditors.find(
      ({ document }) => document.uri.toString() === otherUri.toString(),
    )?.viewColumn;
    await window.showTextDocument(otherUri, { selection: new Range(cursor, cursor), viewColumn });
  } else if (/\.pyi$/i.test(file.path)) {
    messages.inform(`${nameOf(file)} has no source that can be opened.`);
  } else {
    await requireStatus(server, file);
    messages.inform(`${nameOf(file)} has no stub yet.`, {
      Generate: running("stubwright.generate", file),
      Preview: running("stubwright.preview", file),
    });
  }
}
