import type { Module } from "../model/declaration";
import type { Finding } from "../model/finding";
import type { Input } from "./context";

export interface Stub {
  path: string;
  /** The module's name. */
  name: string;
  isPackage: boolean;
  /** With no header. */
  text: string;
  /** That of `text`, when it is known. Working it out would be half of a run with nothing to do. */
  checksum?: string;
  /**
   * The model as printed: linked, inferred and overridden, with places and origins. For a stub from
   * the disk cache, asking for it costs a build.
   */
  readonly module: Module;
}

export interface Build {
  input: Input;
  /** Empty after a failure, and for a source that asks for no stub. */
  stubs: Stub[];
  findings: Finding[];
  /** The files and folders that were read or looked for, apart from Python modules. */
  dependencies: string[];
}

export interface BuildOptions {
  /** Text by path, to read in place of the saved files. Nothing of it is remembered as saved. */
  unsaved?: ReadonlyMap<string, string>;
  /** Background work has one. It pauses for other work, and ends early when this aborts. */
  signal?: AbortSignal;
}

/** What the disk cache keeps of a build. */
export interface StoredBuild {
  isInstalled: boolean;
  stubs: Omit<Stub, "module">[];
  findings: Finding[];
}

export const storedFormOf = ({ input, stubs, findings }: Build): StoredBuild => ({
  isInstalled: input.isInstalled ?? false,
  stubs: stubs.map(({ module: _, ...rest }) => rest),
  findings,
});

export function revived(
  input: Input,
  { stubs, findings }: StoredBuild,
  makeModel: (stub: Omit<Stub, "module">) => Module,
): Build {
  const withModel = (stub: Omit<Stub, "module">): Stub => {
    let module: Module | undefined;
    return {
      ...stub,
      get module() {
        module ??= makeModel(stub);
        return module;
      },
    };
  };
  return { input, stubs: stubs.map(withModel), findings, dependencies: [] };
}
