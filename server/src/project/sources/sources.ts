import { join } from "node:path";
import type { Database, InputTable, QueryTable } from "../../db/database";
import type { Module } from "../../model/declaration";
import { MODULE_SOURCE_EXTENSIONS } from "../inputs";
import type { TrackedFiles } from "../io/tracked-files";
import type { Layout } from "../layout";
import { isBinaryName } from "../python/binaries";
import type { Placement } from "../stubs/placement";
import { readSourceModule, readStubModule, type SourceModule } from "./source-module";

/** The Python sources of a project, each read when it is first needed. */
export class Sources {
  private readonly saved: QueryTable<SourceModule>;
  private readonly standIns: QueryTable<Module | undefined>;
  private readonly unsaved: QueryTable<SourceModule>;
  private readonly overlay: InputTable<string | undefined>;
  private unsavedTexts: ReadonlyMap<string, string> = new Map();

  constructor(
    db: Database,
    private readonly files: TrackedFiles,
    layout: Layout,
    private readonly placement: Placement,
    readsProse: boolean,
  ) {
    const read = (path: string, text: () => string): SourceModule =>
      readSourceModule(path, text, layout.modulePathOf(path), { readsProse, files });
    this.saved = db.query("source", { compute: (path) => read(path, () => files.text(path)) });
    this.standIns = db.query("stand-in", {
      compute: (path) => readStubModule(placement.ofSource(path), layout.modulePathOf(path), files),
    });
    this.overlay = db.input("unsaved text", {
      compute: (path) => this.unsavedTexts.get(path),
      digest: (text) => (text === undefined ? "saved" : `text ${text}`),
    });
    this.unsaved = db.query("unsaved source", {
      compute: (path) => read(path, () => this.overlay.get(path) ?? ""),
    });
  }

  /** What a file says, with its text from `unsaved` if it is among them. */
  read(path: string, unsaved?: ReadonlyMap<string, string>): SourceModule {
    const isUnsaved = unsaved && this.unsavedText(path, unsaved) !== undefined;
    return (isUnsaved ? this.unsaved : this.saved).get(path);
  }

  unsavedText(path: string, unsaved: ReadonlyMap<string, string>): string | undefined {
    this.lay(unsaved);
    return this.overlay.get(path);
  }

  /** Lays the editor's texts over the saved files. Only what asks for unsaved text sees them. */
  lay(unsaved: ReadonlyMap<string, string>): void {
    const before = this.unsavedTexts;
    if (before === unsaved) return;
    this.unsavedTexts = unsaved;
    for (const path of [...before.keys(), ...unsaved.keys()]) this.overlay.refresh(path);
  }

  /** Whether this process has parsed the saved file. */
  isRead(path: string): boolean {
    return this.saved.peek(path) !== undefined;
  }

  /** The model that other modules link to. A file that does not parse is stood in for by its stub. */
  moduleAt(path: string): Module | undefined {
    return this.saved.get(path).module ?? this.standIns.get(path);
  }

  /** The stubs that may come to stand in for these files. We hear nothing of our own writes to them. */
  standInsOf(paths: readonly string[]): string[] {
    return paths
      .filter((path) => this.standIns.memos.has(path))
      .map((path) => this.placement.ofSource(path));
  }

  /** The Python source of a module below `root`. Case counts, even where the file system ignores it. */
  pathOf(module: string, root: string): string | undefined {
    const { folder, stem } = placeOf(module, root);
    const names = this.files.namesIn(folder);
    if (names.has(stem) && this.files.namesIn(join(folder, stem)).has("__init__.py"))
      return join(folder, stem, "__init__.py");
    return names.has(`${stem}.py`) ? join(folder, `${stem}.py`) : undefined;
  }

  /** Also true for a folder, another kind of source and a binary. */
  hasModule(module: string, root: string): boolean {
    const { folder, stem } = placeOf(module, root);
    const names = this.files.namesIn(folder);
    if (["", ...MODULE_SOURCE_EXTENSIONS].some((each) => names.has(stem + each))) return true;
    for (const name of names) if (name.startsWith(`${stem}.`) && isBinaryName(name)) return true;
    return false;
  }
}

function placeOf(module: string, root: string): { folder: string; stem: string } {
  const parts = module.split(".");
  const stem = parts.pop() ?? "";
  return { folder: join(root, ...parts), stem };
}
