import { join } from "node:path";
import type { Database, InputTable, QueryTable } from "../../db/database";
import { fingerprint } from "../../db/fingerprint";
import type { Module } from "../../model/declaration";
import { firstPart } from "../../model/names";
import { isStandardModule } from "../../model/standard-library";
import type { TrackedFiles } from "../io/tracked-files";
import type { ProbeContext } from "../python/probe";
import { readStubModule } from "./source-module";

/** `read_installed`: the types that the interpreter's packages ship, found by the rules of PEP 561. */
export class Installed {
  private readonly searchPath: InputTable<string[]>;
  private readonly paths: QueryTable<string | undefined>;
  private readonly modules: QueryTable<Module | undefined>;
  private folders: string[] = [];
  private asking?: Promise<void>;

  constructor(
    db: Database,
    private readonly files: TrackedFiles,
  ) {
    this.searchPath = db.input("search path", { compute: () => this.folders, digest: fingerprint });
    this.paths = db.query("installed path", {
      compute: (name) => this.find(name),
      digest: fingerprint,
      isStored: true,
    });
    this.modules = db.query("installed module", {
      compute: (name) => {
        const path = this.paths.get(name);
        const isPackage = /[\\/]__init__\.pyi?$/.test(path ?? "");
        return path ? readStubModule(path, { name, isPackage }, files) : undefined;
      },
    });
  }

  /** Asks the interpreter where it looks, once. Nothing is imported. Throws a `Failure`. */
  prepare(context: ProbeContext): Promise<void> {
    this.asking ??= (async () => {
      const { importPathOf } = await import("../python/import-path");
      this.folders = await importPathOf({ ...context, signal: undefined });
      this.searchPath.refresh("");
    })();
    return this.asking;
  }

  has(name: string): boolean {
    return this.paths.get(name) !== undefined;
  }

  module(name: string): Module | undefined {
    return this.modules.get(name);
  }

  private find(name: string): string | undefined {
    if (isStandardModule(firstPart(name))) return undefined;
    const [top = "", ...rest] = name.split(".");
    const { files } = this;
    const first = (stem: string, extensions: string[]): string | undefined =>
      [join(stem, "__init__"), stem]
        .flatMap((each) => extensions.map((extension) => each + extension))
        .find((path) => files.isFile(path));
    const folders = this.searchPath.get("");
    for (const folder of folders) {
      const stub = first(join(folder, `${top}-stubs`, ...rest), [".pyi"]);
      if (stub) return stub;
    }
    for (const folder of folders) {
      // In a namespace package, the marker lies further in.
      const isTyped = [top, ...rest].some((_, depth, parts) =>
        files.isFile(join(folder, ...parts.slice(0, depth + 1), "py.typed")),
      );
      const found = first(join(folder, top, ...rest), isTyped ? [".pyi", ".py"] : [".pyi"]);
      // A package with no types still hides those of its name further along the path.
      if (found || first(join(folder, top), [".py"])) return found;
    }
    return undefined;
  }
}
