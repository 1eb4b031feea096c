import {
  TextDocument,
  type TextDocumentContentChangeEvent,
} from "vscode-languageserver-textdocument";
import { LIMITS } from "../model/limits";
import { isStubPath, readText } from "../project/io/files";
import type { SyntaxTree } from "../syntax/ast";
import { parsePython } from "../syntax/parse";

/** A file that is open in the editor. */
export class Document {
  /** Set by typing, never by the file changing under an editor that has yet to reload it. */
  hasUnsavedEdits: boolean;
  private parsed?: SyntaxTree;
  private lastGood?: SyntaxTree;

  constructor(
    readonly path: string,
    private readonly content: TextDocument,
  ) {
    this.hasUnsavedEdits = !this.matchesFile();
  }

  get uri(): string {
    return this.content.uri;
  }

  get text(): string {
    return this.content.getText();
  }

  /** Whether it is a source or a stub that we can parse. */
  get isPython(): boolean {
    return /\.pyi?$/i.test(this.path) && this.text.length <= LIMITS.fileBytes;
  }

  get tree(): SyntaxTree {
    this.parsed ??= parsePython(this.text);
    if (this.parsed.errors.length === 0) this.lastGood = this.parsed;
    return this.parsed;
  }

  /** The last version that parsed, which may be the saved one; else what can be read of this one. */
  get goodTree(): SyntaxTree {
    const { tree } = this;
    const saved = this.lastGood ? undefined : parsePython(savedText(this.path) ?? tree.text);
    if (saved?.errors.length === 0) this.lastGood = saved;
    return this.lastGood ?? tree;
  }

  update(changes: TextDocumentContentChangeEvent[], version: number): void {
    TextDocument.update(this.content, changes, version);
    this.parsed = undefined;
    this.hasUnsavedEdits = !this.matchesFile();
  }

  /** An editor may change line ends, and add a last one, without anyone having edited. */
  matchesFile(): boolean {
    const plain = (text: string): string =>
      text.replace(/\r\n?/g, "\n").replace(/^\ufeff|\n$/g, "");
    return plain(savedText(this.path) ?? "") === plain(this.text);
  }
}

/** The open files, by path. */
export class Documents {
  private readonly open = new Map<string, Document>();

  /** `keyOf` is equal for two spellings of one path. */
  constructor(private readonly keyOf: (path: string) => string) {}

  get all(): Document[] {
    return [...this.open.values()];
  }

  get(path: string): Document | undefined {
    return this.open.get(this.keyOf(path));
  }

  add(path: string, uri: string, text: string): Document {
    const document = new Document(path, TextDocument.create(uri, "", 0, text));
    this.open.set(this.keyOf(path), document);
    return document;
  }

  remove(path: string): void {
    this.open.delete(this.keyOf(path));
  }

  /** The text of each source with unsaved edits. `isGood` steps back to the last text that parsed. */
  unsaved({ isGood = false } = {}): Map<string, string> {
    const sources = this.all.filter((each) => each.hasUnsavedEdits && !isStubPath(each.path));
    return new Map(
      sources.map((each) => [each.path, isGood && each.isPython ? each.goodTree.text : each.text]),
    );
  }
}

function savedText(path: string): string | undefined {
  try {
    return readText(path);
  } catch {
    return undefined;
  }
}
