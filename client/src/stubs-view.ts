import {
  commands,
  EventEmitter,
  ThemeColor,
  ThemeIcon,
  type TreeDataProvider,
  TreeItem,
  TreeItemCollapsibleState,
  Uri,
  window,
  workspace,
} from "vscode";
import { type Figures, ListModules, type ModuleSummary } from "../../server/src/lsp/protocol";
import { Part } from "./part";
import type { Server } from "./server";
import { LOOKS, standingOf } from "./states";

/** Listing reads the whole workspace, so a burst of saves causes one listing. */
const REFRESH_DELAY_MS = 500;

export class Row extends TreeItem {
  children: Row[] = [];
}

/** The Explorer's list of modules, each with its stub's state and figures. */
export class StubsView extends Part implements TreeDataProvider<Row> {
  readonly #changed = this.own(new EventEmitter<void>());
  /** VS Code asks for the rows again only while the view is in sight. */
  readonly onDidChangeTreeData = this.#changed.event;
  listing?: "stopped" | "empty" | "filled";
  #isWorstFirst = false;

  constructor(private readonly server: Server) {
    super();
    this.own(window.registerTreeDataProvider("stubwright.stubs", this));
    this.own(server.onDidChange(this.throttled(REFRESH_DELAY_MS, () => this.refresh())));
  }

  refresh(): void {
    this.#changed.fire();
  }

  async sortWorstFirst(isWorstFirst: boolean): Promise<void> {
    this.#isWorstFirst = isWorstFirst;
    this.refresh();
    await commands.executeCommand("setContext", "stubwright.isWorstFirst", isWorstFirst);
  }

  getTreeItem(row: Row): Row {
    return row;
  }

  async getChildren(parent?: Row): Promise<Row[]> {
    if (parent) return parent.children;
    const answer = await this.server.request(ListModules, {}).catch(() => undefined);
    const modules = answer ?? [];
    // It chooses the words that stand in for the rows. Until the first answer it is unset.
    this.listing = !answer ? "stopped" : answer.length === 0 ? "empty" : "filled";
    await commands.executeCommand("setContext", "stubwright.listing", this.listing);
    if (this.#isWorstFirst) modules.sort((a, b) => percentTyped(a) - percentTyped(b));
    const folders = workspace.workspaceFolders ?? [];
    if (folders.length < 2) return rowsOf(modules);
    return folders.flatMap(({ name, uri }) => {
      const row = new Row(name, TreeItemCollapsibleState.Expanded);
      row.resourceUri = uri;
      row.contextValue = "folder";
      row.children = rowsOf(
        modules.filter(({ folderUri }) => Uri.parse(folderUri).toString() === uri.toString()),
      );
      return row.children.length ? [row] : [];
    });
  }
}

/** The stubs of installed packages can be many, so they are folded away at the end. */
function rowsOf(modules: ModuleSummary[]): Row[] {
  const isInTypings = ({ stubUri }: ModuleSummary): boolean =>
    !!stubUri && workspace.asRelativePath(Uri.parse(stubUri), false).startsWith("typings/");
  const own = modules.filter((module) => !isInTypings(module)).map(moduleRow);
  const typings = new Row("typings", TreeItemCollapsibleState.Collapsed);
  typings.iconPath = new ThemeIcon("library");
  typings.children = modules.filter(isInTypings).map(moduleRow);
  return typings.children.length ? [...own, typings] : own;
}

/** A module that has no figures comes last. */
const percentTyped = ({ figures }: ModuleSummary): number => figures?.percentTyped ?? 101;

function moduleRow(module: ModuleSummary): Row {
  const { name, detail, figures, sourceUri, stubUri } = module;
  const state = standingOf(module);
  const { icon, needsAttention } = LOOKS[state];
  const row = new Row(name);
  const color = needsAttention ? new ThemeColor("list.warningForeground") : undefined;
  row.iconPath = new ThemeIcon(icon, color);
  // The view is narrow, so the usual state is left to its icon.
  row.description = [...(state === "current" ? [] : [state]), ...shares(figures, "docs")].join(
    " · ",
  );
  row.tooltip = [
    `${name}: ${state}`,
    detail,
    ...shares(figures, "documented"),
    ...unknowns(figures),
  ].join("\n");
  row.contextValue = `module:${module.state}`;
  const file = sourceUri ?? stubUri;
  if (!file) return row;
  row.resourceUri = Uri.parse(file);
  // A compiled module has nothing to read but its stub.
  const isText = sourceUri && !/\.(so|pyd)$/.test(sourceUri);
  const hasStub = !["untracked", "missing", "ignored"].includes(state);
  const opened = isText ? sourceUri : hasStub && stubUri;
  row.command = opened
    ? { title: "Open", command: "vscode.open", arguments: [Uri.parse(opened)] }
    : { title: "Preview", command: "stubwright.preview", arguments: [file] };
  return row;
}

function shares(figures: Figures | undefined, documented: string): string[] {
  if (!figures) return [];
  // Rounding down keeps 100% for a module that lacks nothing.
  const { percentTyped, percentDocumented } = figures;
  return [`${Math.floor(percentTyped)}% typed`, `${Math.floor(percentDocumented)}% ${documented}`];
}

function unknowns(figures: Figures | undefined): string[] {
  return figures ? [`${figures.anyCount} Any, ${figures.incompleteCount} Incomplete`] : [];
}
