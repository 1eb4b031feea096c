import { posix } from "node:path";
import { Uri, window, workspace } from "vscode";

export const PREVIEW_SCHEME = "stubwright-preview";
export const REVIEW_SCHEME = "stubwright-review";

/** A menu gives a `Uri`, a code action or a link its text, the Stubs view a row, the palette nothing. */
export type Target = Uri | string | { resourceUri?: Uri } | undefined;

export const nameOf = (uri: Uri | string): string => posix.basename(asUri(uri).path);

/** The file on disk that a command is about. A preview or a diff stands for its source. */
export function fileOf(target?: Target): Uri | undefined {
  const named = typeof target === "string" || target instanceof Uri ? target : target?.resourceUri;
  const uri = named ? asUri(named) : window.activeTextEditor?.document.uri;
  if (uri?.scheme === PREVIEW_SCHEME || uri?.scheme === REVIEW_SCHEME) return Uri.parse(uri.query);
  return uri?.scheme === "file" ? uri : undefined;
}

/** Throws when there is no file. */
export function requireFile(target?: Target): Uri {
  const file = fileOf(target);
  if (!file) throw new Error("Open a saved source file or stub first.");
  return file;
}

/** The workspace folder of the file in sight, or the one that the user picks. */
export async function chooseFolder(target?: Target): Promise<Uri | undefined> {
  const folders = workspace.workspaceFolders ?? [];
  if (!folders.length) throw new Error("Open a folder first.");
  const file = fileOf(target);
  const known = folders.length === 1 ? folders[0] : file && workspace.getWorkspaceFolder(file);
  return (known ?? (await window.showWorkspaceFolderPick()))?.uri;
}

/** Saves what is unsaved at or under each place, since stubs are written from saved text. */
export async function saveUnder(...places: (Uri | string | undefined)[]): Promise<void> {
  const prefixes = places.flatMap((place) => (place ? [`${asUri(place)}/`] : []));
  for (const document of workspace.textDocuments) {
    const isCovered = prefixes.some((prefix) => `${document.uri}/`.startsWith(prefix));
    if (isCovered && document.isDirty && !(await document.save())) {
      throw new Error(`${nameOf(document.uri)} could not be saved.`);
    }
  }
}

function asUri(uri: Uri | string): Uri {
  return typeof uri === "string" ? Uri.parse(uri) : uri;
}

/** Only macOS has one dialog for both files and folders, so a package is picked by its `__init__`. */
export async function askForPlace(title: string): Promise<Uri | undefined> {
  const [picked] =
    (await window.showOpenDialog({
      title: `${title}: a file, or a package's __init__`,
      openLabel: "Choose",
    })) ?? [];
  return picked && /\/__init__\.\w+$/.test(picked.path) ? Uri.joinPath(picked, "..") : picked;
}

/** A path or an import name. `known` is the URI of the likeliest source. */
export async function askForSource(title: string, known?: string): Promise<string | undefined> {
  const found = known && Uri.parse(known);
  const items = [
    ...(found ? [{ label: workspace.asRelativePath(found), choose: () => found.fsPath }] : []),
    {
      label: "Choose a file or folder…",
      choose: async () => (await askForPlace("The source"))?.fsPath,
    },
    {
      label: "Name an installed package…",
      choose: () => window.showInputBox({ title, prompt: "Its import name" }),
    },
  ];
  return (await (await window.showQuickPick(items, { title }))?.choose()) || undefined;
}
