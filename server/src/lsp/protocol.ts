/** Everything that Stubwright adds to the Language Server Protocol, declared once for both sides. */
import {
  type DocumentUri,
  type Location,
  NotificationType,
  type Position,
  type Range,
  RequestType,
  type WorkDoneProgressParams,
} from "vscode-languageserver-protocol";
import type { Severity } from "../model/finding";

/** The section of the editor's settings, and the `source` of every diagnostic. */
export const SECTION = "stubwright";

export const FIX_ALL_KIND = "source.fixAll.stubwright";

/** The default comes first. */
export const GENERATE_ON_SAVE = ["tracked", "always", "never"] as const;

/** Each configuration key under the name that `settingOf` gives it. `null` and `""` mean unset. */
export interface Settings {
  generateOnSave?: (typeof GENERATE_ON_SAVE)[number];
  [setting: string]: unknown;
}

export interface Environment {
  /** Until this is true, no program is started and nothing outside the workspace is written. */
  isTrusted?: boolean;
  /** The editor's interpreter by workspace folder. The `python` setting and key beat it. */
  interpreters?: Record<DocumentUri, string>;
}

export interface InitializationOptions extends Environment {
  /** For a client that does not answer `workspace/configuration`. */
  settings?: Settings;
  /** A client command that takes a URI and shows its diff. Code actions then offer it. */
  diffCommand?: string;
  /** The client reports every change to the files that it is asked to watch, whoever made it. */
  watchesFiles?: boolean;
}

/** Client to server. A field that is left out keeps its value. */
export const DidChangeEnvironment = new NotificationType<Environment>(
  "stubwright/didChangeEnvironment",
);

/** Server to client: a status, a preview or the list of modules may now be different. */
export const DidChangeStubs = new NotificationType<object>("stubwright/didChangeStubs");

/** `null` for a file that is neither a source nor a stub. Unsaved text does not count. */
export const Status = request<FileParams, FileStatus | null>("status");

/**
 * Writes the stubs of a saved file or a folder, which also starts tracking them. It never replaces
 * an edited or hand-written stub.
 */
export const Generate = request<FileParams, Outcome>("generate");

/** Reports progress on the `workDoneToken`. When cancelled, it answers with what it had done. */
export const GenerateWorkspace = request<WorkDoneProgressParams, Outcome>("generateWorkspace");

/** The stubs of the unsaved text, or of the last text that parsed. Nothing is written. */
export const Preview = request<FileParams, PreviewResult>("preview");

/** The stubs on disk against those of the unsaved text. Nothing is written. */
export const Diff = request<FileParams, Proposal>("diff");

/** The docstrings that a source, or those in a folder, would add to their stubs. Nothing is written. */
export const MergeDocstrings = request<MergeParams, Proposal>("mergeDocstrings");

/** The package of hand-written stubs that a file belongs with, and its source. */
export const FindPair = request<FileParams, Pair>("findPair");

/** What a new release would change in the hand-written stubs at `uri`. Nothing is written. */
export const Update = request<UpdateParams, Proposal>("update");

/** Begins to record a run of the tests, which the client then starts. It gives up the previous run. */
export const PrepareRun = request<FileParams, { run?: TestRun } & Problems>("prepareRun");

/** What the prepared run, once it has ended, would change in stubs, record and configuration. Nothing is written. */
export const LearnTypes = request<FileParams, Proposal>("learnTypes");

/** Writes a proposal's changes, but for a stub that is no longer as it was shown. */
export const Apply = request<{ changes: Change[] }, Outcome>("apply");

/** Gives each edit of a stub the narrowest `# stubwright: keep`, and regenerates the rest. */
export const KeepEdits = request<KeepParams, Outcome>("keepEdits");

/** The differences that may be edits or changes in the source. Empty when the server can tell. */
export const ListDoubts = request<FileParams, Doubt[]>("listDoubts");

/** Replaces an edited or hand-written stub, but for its kept declarations. */
export const Overwrite = request<FileParams, Outcome>("overwrite");

/** The same declaration in the stub of a source, or the source of a stub. `null` if it has none. */
export const Switch = request<FileParams & { position: Position }, Location | null>("switch");

/** The compiled packages that the interpreter of a workspace folder can import. */
export const ListCompiled = request<FileParams, { packages: CompiledPackage[] } & Problems>(
  "listCompiled",
);

/** Imports a module or package with the interpreter of `uri`, and writes its stubs. */
export const GenerateForModule = request<FileParams & { module: string }, Outcome>(
  "generateForModule",
);

/** Compares a file's stub, or that of `module`, with the imported module. Publishes diagnostics. */
export const Verify = request<FileParams & { module?: string }, Outcome>("verify");

/** Writes one stub for a package's folder, for the top-level package that holds a file, or for a bundle's. */
export const Bundle = request<FileParams & { outputUri: DocumentUri }, Outcome>("bundle");

/** Every module of the workspace by name, and every stub that belongs to none of them. It can be cancelled. */
export const ListModules = request<object, ModuleSummary[]>("listModules");

/**
 * For `workspace/executeCommand`, so that any editor can run them. Each takes one argument, the
 * parameters of the request of the same name, and shows its own outcome.
 */
export const COMMANDS = {
  generate: "stubwright.server.generate",
  generateWorkspace: "stubwright.server.generateWorkspace",
  generateForModule: "stubwright.server.generateForModule",
  keepEdits: "stubwright.server.keepEdits",
  overwrite: "stubwright.server.overwrite",
  verify: "stubwright.server.verify",
  bundle: "stubwright.server.bundle",
} as const;

/** Carries a fix's `WorkspaceEdit`, for a client whose code actions can only be commands. */
export const APPLY_EDITS_COMMAND = "stubwright.server.applyEdits";

export interface FileParams {
  /** A source or its stub: either leads to the other. */
  uri: DocumentUri;
}

export interface MergeParams extends FileParams {
  /** Replace docstrings that differ. */
  update?: boolean;
  /** A path or an import name, for stubs that gave the problem `no-source`. */
  source?: string;
}

export interface UpdateParams extends FileParams {
  /** The new release, as a path or an import name. */
  source: string;
  /** The release that the stubs were written for. */
  since?: string;
}

export interface TestRun {
  cwd: string;
  /** The variables to add to the command's environment. */
  env: Record<string, string>;
}

export interface Pair {
  stubsUri?: DocumentUri;
  sourceUri?: DocumentUri;
}

export interface KeepParams extends FileParams {
  /** The ids of the doubts that are edits; all by default. The others give way to the source. */
  only?: string[];
}

export interface Doubt {
  id: string;
  /** Such as `` `Shape.area` ``. */
  label: string;
  /** What the stub says now. */
  text: string;
}

/**
 * - `untracked`: there is no stub, and saving writes none.
 * - `missing`: there is no stub yet, and saving writes one.
 * - `ignored`: the source asks for no stub, or the configuration leaves it out.
 * - `blocked`: the source or the stub cannot be read.
 * - `bundle`: the stub was made by `bundle`, and follows no save.
 * - `sourceless`: the stub was generated, and what it was made from is not to be found.
 */
export type FileState =
  | "current"
  | "stale"
  | "edited"
  | "hand-written"
  | "untracked"
  | "missing"
  | "ignored"
  | "blocked"
  | "bundle"
  | "sourceless";

export interface FileStatus {
  state: FileState;
  /** One sentence of plain text. */
  detail: string;
  /** Something that the stub keeps no longer fits its source. `detail` says what. */
  hasDrifted?: boolean;
  sourceUri?: DocumentUri;
  /** Where the stub is, or would be. */
  stubUri?: DocumentUri;
}

export interface Problem {
  rule: string;
  severity: Severity;
  /** Plain text. */
  message: string;
  uri?: DocumentUri;
  range?: Range;
}

export interface Problems {
  /** The worst come first. */
  problems: Problem[];
}

export interface Outcome extends Problems {
  /** One line of plain text, such as `Stubs: 2 written, 40 current.` */
  summary: string;
  written: DocumentUri[];
  /** Stubs that were left as they are, since a write would lose something. */
  refused: DocumentUri[];
}

export interface PreviewResult extends Problems {
  /** The file's own stub comes first. The text has no header. */
  stubs: { uri: DocumentUri; module: string; text: string }[];
}

export interface Proposal extends Problems {
  /** Empty when nothing would change. */
  changes: Change[];
}

export interface Change {
  uri: DocumentUri;
  /** `null` when there is no such file yet. */
  before: string | null;
  after: string;
  /** Applying it replaces something that a person wrote. */
  losesEdits: boolean;
  /** The file is to be deleted, and `after` is empty. */
  isDeletion?: boolean;
}

export interface CompiledPackage {
  name: string;
  hasStubs: boolean;
}

export interface ModuleSummary extends FileStatus {
  name: string;
  folderUri: DocumentUri;
  /** Of the stub on disk, or else of the one that would be written. */
  figures?: Figures;
}

export interface Figures {
  /** From 0 to 100. */
  percentTyped: number;
  percentDocumented: number;
  anyCount: number;
  incompleteCount: number;
}

function request<Params, Result>(name: string): RequestType<Params, Result, void> {
  return new RequestType(`${SECTION}/${name}`);
}
