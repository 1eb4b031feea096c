import type { Module } from "../model/declaration";
import type { Finding } from "../model/finding";
import type { TypeRule } from "../passes/overrides";
import type { Config } from "./config/options";
import type { ModulePath } from "./module-path";
import type { SourceModule } from "./sources/source-module";

/** One thing to read. It yields one stub, or several. */
export interface Input {
  kind: InputKind;
  /** Its main file. Absent for a module that only the interpreter can find. */
  path?: string;
  /** Its import name, when it was asked for by name. */
  module?: string;
  /** For a file that a build left apart from its package, the path that it would have in there. */
  place?: string;
  /** Submodules that have no file of their own are wanted too. */
  isRecursive?: boolean;
  /** It was found by name outside the project, so its stub goes to `typings/`. */
  isInstalled?: boolean;
}

/** What the rest of the engine knows of a kind of input. Each is declared in `inputs/index.ts`. */
export interface InputKind {
  name: string;
  /** The extensions, or whole names, of its main files. */
  files: readonly string[];
  /** Those of files that are only a part of an input, such as a `.pxd`. */
  parts?: readonly string[];
  /**
   * People edit and save a source. A binary must be imported, and gives way to a source with the same
   * stub. A description counts only where it is named, never on a walk.
   */
  form: "source" | "binary" | "description";
  /** The file's place on disk gives its import name, and the place of its stub. */
  isModuleFile?: boolean;
  /** It is one file, read by `Context.readModule`, and other modules link to that model. */
  isLinkable?: boolean;
  /** It is compiled to a binary of its own name, which is then no input of its own. */
  isCompiled?: boolean;
  /** Binaries below the main file's folder are its builds, and no inputs of their own. */
  ownsBinariesBelow?: boolean;
  /** `lint` reads its docstrings and comments, as this language. */
  language?: "Python" | "Cython";
  /** Most files with its extension are something else. */
  hasCommonExtension?: boolean;
  /** A file with the extension of its main files may be only a part, as a `.cpp` of helpers is. */
  mayBePart?: boolean;
  /** Reading it finds faults of the source itself, with fixes, which matter with or without a stub. */
  mendsSource?: boolean;
  /** What its stubs say they are from. A stub that says nothing is from a `.py` file of its name. */
  note?: string;
  /** Whether building it may import a module. */
  mayImport?(config: Config): boolean;
  /** Further sources of facts about its modules, in the order they are applied. */
  enrichers?: readonly EnricherEntry[];
  load(): Promise<InputModule>;
}

export interface InputModule {
  read: InputReader;
  /** The main files of the inputs that a part belongs to. */
  ownersOf?(part: string): string[];
  /** Whether a file met on a walk, or in the editor, really is an input. `memo` lasts for one walk. */
  accepts?(path: string, memo: Map<string, unknown>): boolean;
  /** The main file of another kind that stands for a file which was met, since it gives the same stub. */
  sourceOf?(path: string, memo: Map<string, unknown>): string | undefined;
  /** The binaries that a main file stands for. */
  buildsOf?(main: string): string[];
}

export interface EnricherEntry {
  applies?(config: Config): boolean;
  load(): Promise<{ enrich: Enricher }>;
}

/** The same for equal inputs. */
export const inputId = (input: Pick<Input, "path" | "module">): string =>
  input.path ?? `module ${input.module}`;

/** The path that gives an input its import name, and its stub a place. */
export const placeOf = (input: Input): string | undefined => input.place ?? input.path;

/** Each input once, at its first place. Of equal ones the last stands. */
export const distinctInputs = (inputs: readonly Input[]): Input[] => [
  ...new Map(inputs.map((input) => [inputId(input), input])).values(),
];

export const pythonSourcesOf = (inputs: readonly Input[]): string[] =>
  inputs.flatMap(({ kind, path }) => (kind.isLinkable && path ? [path] : []));

/** What reading may use. */
export interface Context {
  /** The folder of the configuration file, or else the current or workspace folder. */
  root: string;
  config: Config;
  /** When false, no program may be started and no stub outside `root` may be written. */
  isTrusted: boolean;
  /** Unsaved text is being read, so nothing may be imported or cached. */
  isPreview: boolean;
  typeRules: readonly TypeRule[];
  signal?: AbortSignal;
  /**
   * A file's text, or its unsaved text during a preview. The input is built again when a file that
   * it read this way changes. Throws a `Failure`.
   */
  readSource(path: string): string;
  /** The model of a Python source, from a cache while the file is unchanged. */
  readModule(path: string): SourceModule;
  /** The paths given to `readSource` so far. */
  sourcesRead(): string[];
  /** Declares a file or folder that was used without `readSource`, or looked for and not found. */
  dependOn(path: string): void;
  /** The binaries in a folder. A single run lists each folder once. */
  binariesIn(folder: string): readonly string[];
  /** The import name that a source or binary has from its place on disk. */
  modulePathOf(path: string): ModulePath;
  /** Adds to the findings of the input being built. A failure does not withhold its stubs; throw for that. */
  report(...findings: Finding[]): void;
}

export interface ReadModule {
  module: Module;
  /** Where its stub goes when there is no `output_dir`. Without one it goes to `typings/`. */
  besidePath?: string;
}

/** Throws a `Failure` when the input cannot be read, and then no stub changes. */
export type InputReader = (input: Input, context: Context) => Promise<ReadModule[]>;

/** Adds what another source of facts knows to a module that was read. */
export type Enricher = (module: Module, input: Input, context: Context) => Promise<Module>;
