import type { Module } from "../model/declaration";
import type { Finding } from "../model/finding";
import type { TypeRule } from "../passes/overrides";
import type { Config } from "./config/options";
import type { InputKindName } from "./inputs";
import type { ModulePath } from "./layout";
import type { SourceModule } from "./sources/source-module";

/** One thing to read. It yields one stub, or several. */
export interface Input {
  kind: InputKindName;
  /** Its main file. Absent for a module that only the interpreter can find. */
  path?: string;
  /** Its import name, when it was asked for by name. */
  module?: string;
  /** Submodules that have no file of their own are wanted too. */
  isRecursive?: boolean;
  /** It was found by name outside the project, so its stub goes to `typings/`. */
  isInstalled?: boolean;
}

/** The same for equal inputs. */
export const inputId = (input: Input): string => input.path ?? `module ${input.module}`;

/** Each input once, at its first place. Of equal ones the last stands. */
export const distinctInputs = (inputs: readonly Input[]): Input[] => [
  ...new Map(inputs.map((input) => [inputId(input), input])).values(),
];

export const pythonSourcesOf = (inputs: readonly Input[]): string[] =>
  inputs.flatMap(({ kind, path }) => (kind === "python" && path ? [path] : []));

/** What reading may use. */
export interface Context {
  /** The folder of the configuration file, or else the current or workspace folder. */
  root: string;
  config: Config;
  /** When false, no program may be started and nothing outside `root` may be written. */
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
