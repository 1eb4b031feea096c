import { commands, type Tab, TabInputTextDiff, Uri, window, workspace } from "vscode";
import type { Change } from "../../server/src/lsp/protocol";
import { nameOf, REVIEW_SCHEME } from "./files";
import { Part } from "./part";

export interface Review {
  /** What the changes were made from. */
  file: Uri;
  /** What they are, such as `new stub`. */
  subject: string;
  changes: Change[];
  /** Which buttons the diff has: Apply; or Overwrite, with or without Keep My Edits. */
  kind: "apply" | "edited" | "hand-written";
}

/** Shows proposed changes as a diff. One review is open at a time, until its tab is closed. */
export class Reviews extends Part {
  #open: { review: Review; texts: Map<string, string> } | undefined;
  #count = 0;

  constructor() {
    super();
    this.own(
      workspace.registerTextDocumentContentProvider(REVIEW_SCHEME, {
        provideTextDocumentContent: (uri) => this.#open?.texts.get(uri.toString()),
      }),
    );
    this.own(window.tabGroups.onDidChangeTabs(() => this.#showButtons()));
    // VS Code restores the last window's diff, whose texts are gone.
    void window.tabGroups.close(reviewTabs());
  }

  get current(): Review | undefined {
    return reviewTabs().length ? this.#open?.review : undefined;
  }

  async show(review: Review): Promise<void> {
    await this.close();
    const texts = new Map<string, string>();
    const side = (stub: string, text: string): Uri => {
      // A document is cached by its URI, so each text has its own.
      const parts = { query: review.file.toString(), fragment: String(++this.#count) };
      const uri = Uri.parse(stub).with({ scheme: REVIEW_SCHEME, ...parts });
      texts.set(uri.toString(), text);
      return uri;
    };
    const diffs = review.changes.map(
      ({ uri, before, after }) =>
        [Uri.parse(uri), side(uri, before ?? ""), side(uri, after)] as const,
    );
    this.#open = { review, texts };
    const [only] = diffs;
    if (only && diffs.length === 1) {
      const [stub, before, after] = only;
      const title = `${nameOf(stub)}${ARROW}${review.subject}`;
      await commands.executeCommand("vscode.diff", before, after, title, { preview: false });
    } else {
      await commands.executeCommand("vscode.changes", `${MANY}${review.subject}`, diffs);
    }
    await this.#showButtons();
  }

  async close(): Promise<void> {
    await window.tabGroups.close(reviewTabs());
    this.#open = undefined;
  }

  async #showButtons(): Promise<void> {
    const isInSight = reviewTabs().some((tab) => tab.isActive);
    const kind = isInSight ? this.#open?.review.kind : undefined;
    await commands.executeCommand("setContext", "stubwright.review", kind);
  }
}

const ARROW = " ↔ ";
/** The API does not say what a tab of several diffs holds, so ours is known by its title. */
const MANY = `Stubs on disk${ARROW}`;

function reviewTabs(): Tab[] {
  return window.tabGroups.all
    .flatMap((group) => group.tabs)
    .filter(({ input, label }) =>
      input instanceof TabInputTextDiff
        ? input.modified.scheme === REVIEW_SCHEME
        : label.startsWith(MANY),
    );
}
