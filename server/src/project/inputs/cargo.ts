import { dirname, join, resolve } from "node:path";
import { globSync } from "tinyglobby";
import type { CrateDescription } from "../../readers/pyo3/rust/scope";
import { parseToml } from "../config/load";

/** A file's text; nothing when there is no such file. */
export type ReadIfPresent = (path: string) => string | undefined;

export type Table = Record<string, unknown>;

export function readToml(path: string, read: ReadIfPresent): Table | undefined {
  const text = read(path);
  return text === undefined ? undefined : parseToml(text.replace(/\r\n?/g, "\n"), path);
}

/** The table at a path of keys; an empty one when there is none. */
export function tableAt(value: unknown, ...keys: string[]): Table {
  const table = typeof value === "object" && value !== null ? (value as Table) : {};
  const [key, ...rest] = keys;
  return key === undefined ? table : tableAt(table[key], ...rest);
}

export const textIn = (value: unknown): string | undefined =>
  typeof value === "string" ? value : undefined;

export const textsIn = (value: unknown): string[] =>
  Array.isArray(value) ? value.filter((each) => typeof each === "string") : [];

/** A folder and those above it, nearest first. */
export function foldersUp(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersUp(dirname(folder))];
}

interface Dependency {
  key: string;
  packageName: string;
  version?: string;
  /** Of its manifest, when it is a `path` dependency. */
  manifestPath?: string;
  features: string[];
  hasDefaults: boolean;
  isOptional: boolean;
}

/** A `Cargo.toml`. */
export class Manifest {
  readonly folder: string;
  private known: Dependency[] | undefined;

  private constructor(
    readonly path: string,
    readonly table: Table,
    private readonly read: ReadIfPresent,
    /** Every manifest that was reached from the first, since a workspace's crates share most. */
    private readonly opened: Map<string, Manifest | undefined>,
  ) {
    this.folder = dirname(path);
  }

  static open(
    path: string,
    read: ReadIfPresent,
    opened = new Map<string, Manifest | undefined>(),
  ): Manifest | undefined {
    if (!opened.has(path)) {
      const table = readToml(path, read);
      opened.set(path, table && new Manifest(path, table, read, opened));
    }
    return opened.get(path);
  }

  get packageName(): string | undefined {
    return textIn(tableAt(this.table, "package").name);
  }

  get libraryName(): string | undefined {
    return textIn(tableAt(this.table, "lib").name);
  }

  get rootFile(): string {
    return resolve(this.folder, textIn(tableAt(this.table, "lib").path) ?? "src/lib.rs");
  }

  get isSharedLibrary(): boolean {
    const library = tableAt(this.table, "lib");
    return textsIn(library["crate-type"] ?? library.crate_type).includes("cdylib");
  }

  get usesPyo3(): boolean {
    return this.pyo3 !== undefined;
  }

  /** The crates of a workspace. */
  members(): Manifest[] {
    const workspace = tableAt(this.table, "workspace");
    const manifests = (key: string): string[] =>
      textsIn(workspace[key]).map((folder) => `${folder}/Cargo.toml`);
    if (manifests("members").length === 0) return [];
    return globSync(manifests("members"), { cwd: this.folder, ignore: manifests("exclude") })
      .sort()
      .flatMap((path) => Manifest.open(resolve(this.folder, path), this.read, this.opened) ?? []);
  }

  /** The crate as it is built with these features. */
  describe(requested: readonly string[], hasDefaults = true): CrateDescription {
    const features = this.enabledFeatures(hasDefaults ? ["default", ...requested] : requested);
    const minor = /0\.(\d+)/.exec(this.pyo3?.version ?? "")?.[1];
    const isOpenEnded = /^\s*(?:>[^<]*$|\*)/.test(this.pyo3?.version ?? "");
    const described = new Map<string, CrateDescription | undefined>();
    return {
      rootFile: this.rootFile,
      features,
      pyo3Version: minor && !isOpenEnded ? Number(minor) : Number.POSITIVE_INFINITY,
      dependency: (name) => {
        if (!described.has(name)) described.set(name, this.describeDependency(name, features));
        return described.get(name);
      },
    };
  }

  private get pyo3(): Dependency | undefined {
    return this.dependencies.find((each) => each.packageName === "pyo3");
  }

  private describeDependency(
    name: string,
    features: ReadonlySet<string>,
  ): CrateDescription | undefined {
    for (const { key, manifestPath, features: own, hasDefaults } of this.dependencies) {
      const manifest = manifestPath
        ? Manifest.open(manifestPath, this.read, this.opened)
        : undefined;
      if (!manifest?.usesPyo3 || ![key.replaceAll("-", "_"), manifest.libraryName].includes(name))
        continue;
      const passed = [...features].flatMap((feature) => {
        const [crate, inner] = feature.split(/\??\//);
        return crate === key && inner ? [inner] : [];
      });
      return manifest.describe([...own, ...passed], hasDefaults);
    }
    return undefined;
  }

  /** When PyO3 is optional, a Python build must have turned on the feature that brings it in. */
  private enabledFeatures(requested: readonly string[]): Set<string> {
    const table = tableAt(this.table, "features");
    const closure = (names: readonly string[]): Set<string> => {
      const found = new Set(names);
      for (const name of found) {
        for (const implied of textsIn(table[name])) found.add(implied);
        if (/^[^?]*\//.test(name)) found.add(name.slice(0, name.indexOf("/")));
      }
      return found;
    };
    const { pyo3 } = this;
    const hasPyo3 = (found: Set<string>): boolean =>
      found.has(`dep:${pyo3?.key}`) || found.has(pyo3?.key ?? "");
    if (!pyo3?.isOptional || hasPyo3(closure(requested))) return closure(requested);
    const [smallest = pyo3.key] = Object.keys(table)
      .filter((name) => hasPyo3(closure([name])))
      .sort((left, right) => closure([left]).size - closure([right]).size);
    return closure([...requested, smallest]);
  }

  private get dependencies(): Dependency[] {
    const tables = [this.table, ...Object.values(tableAt(this.table, "target"))];
    this.known ??= tables
      .flatMap((table) => Object.entries(tableAt(table, "dependencies")))
      .map(([key, value]) => {
        const own = tableAt(value);
        const workspace = own.workspace === true ? this.workspace() : undefined;
        const written = workspace
          ? tableAt(workspace.table, "workspace", "dependencies")[key]
          : value;
        const { package: name, version, path, features } = tableAt(written);
        const folder = textIn(path);
        return {
          key,
          packageName: textIn(name) ?? key,
          version: textIn(written) ?? textIn(version),
          manifestPath: folder && resolve((workspace ?? this).folder, folder, "Cargo.toml"),
          features: [...textsIn(features), ...textsIn(own.features)],
          hasDefaults: tableAt(written)["default-features"] !== false,
          isOptional: own.optional === true,
        };
      });
    return this.known;
  }

  private workspace(): Manifest | undefined {
    for (const folder of foldersUp(this.folder)) {
      const manifest = Manifest.open(join(folder, "Cargo.toml"), this.read, this.opened);
      if (manifest?.table.workspace) return manifest;
    }
    return undefined;
  }
}
