import {
  EventEmitter,
  Range,
  TabInputText,
  type TextDocument,
  TextEditorRevealType,
  Uri,
  ViewColumn,
  window,
  workspace,
} from "vscode";
import { Preview, type PreviewResult, Status } from "../../server/src/lsp/protocol";
import { nameOf, PREVIEW_SCHEME } from "./files";
import { describe } from "./messages";
import { Part } from "./part";
import type { Server } from "./server";
import { asComment } from "./text";

const TYPING_DELAY_MS = 60;

/** Read-only documents that show a source's stub, and follow its unsaved text. */
export class Previews extends Part {
  constructor(private readonly server: Server) {
    super();
    const changed = this.own(new EventEmitter<Uri>());
    let following = Promise.resolve();
    const refresh = this.throttled(TYPING_DELAY_MS, () => {
      for (const { uri } of workspace.textDocuments.filter(isPreview)) changed.fire(uri);
    });
    this.own(
      workspace.registerTextDocumentContentProvider(PREVIEW_SCHEME, {
        onDidChange: changed.event,
        provideTextDocumentContent: async (uri, token) =>
          textOf(await server.request(Preview, { uri: uri.query }, token)),
      }),
    );
    this.own(
      workspace.onDidRenameFiles(({ files }) => {
        // One rename may be of what the last one made, so they take turns.
        for (const { oldUri, newUri } of files)
          following = following.then(() => this.#follow(oldUri, newUri)).catch(() => {});
      }),
    );
    // The source may have changed while the preview was still loading.
    this.own(workspace.onDidOpenTextDocument((document) => isPreview(document) && refresh()));
    this.own(server.onDidChange(() => server.isStopped || refresh()));
    this.own(
      // Any file may count: a `.pxd` or a Rust module changes the stub of another file.
      workspace.onDidChangeTextDocument(({ document, contentChanges: [change] }) => {
        if (document.uri.scheme === "file") refresh();
        else if (change && isPreview(document)) reveal(document, change.range);
      }),
    );
  }

  /** `stub` gives the preview its name and its language. */
  async show(source: Uri, stub: Uri, viewColumn = ViewColumn.Beside): Promise<void> {
    const uri = Uri.joinPath(stub, "..", `Preview ${nameOf(stub)}`).with({
      scheme: PREVIEW_SCHEME,
      query: source.toString(),
    });
    await window.showTextDocument(uri, { viewColumn, preserveFocus: true, preview: false });
  }

  /** A preview's address holds its source, so a renamed file or folder needs new ones. */
  async #follow(from: Uri, to: Uri): Promise<void> {
    for (const tab of window.tabGroups.all.flatMap(({ tabs }) => tabs)) {
      const uri = tab.input instanceof TabInputText ? tab.input.uri : undefined;
      if (uri?.scheme !== PREVIEW_SCHEME || !`${uri.query}/`.startsWith(`${from}/`)) continue;
      const source = `${to}${uri.query.slice(`${from}`.length)}`;
      const status = await this.server.request(Status, { uri: source });
      // A source that has moved on again has no status, and the next rename finds it by this tab.
      const stub = status?.stubUri ?? source.replace(/\.\w+$/, ".pyi");
      await this.show(Uri.parse(source), Uri.parse(stub), tab.group.viewColumn);
      await window.tabGroups.close(tab, true);
    }
  }
}

const isPreview = (document: TextDocument): boolean => document.uri.scheme === PREVIEW_SCHEME;

/** In a long stub, what the typing has changed would otherwise be out of sight. */
function reveal(preview: TextDocument, { start }: Range): void {
  for (const editor of window.visibleTextEditors.filter(({ document }) => document === preview)) {
    editor.revealRange(new Range(start, start), TextEditorRevealType.InCenterIfOutsideViewport);
  }
}

function textOf({ stubs, problems }: PreviewResult): string {
  if (!stubs.length) return asComment(problems.map(describe).join("\n") || "There is no stub.");
  if (stubs.length === 1) return stubs[0]?.text ?? "";
  return stubs.map(({ module, text }) => asComment(`──── ${module} ────`) + text).join("\n");
}
