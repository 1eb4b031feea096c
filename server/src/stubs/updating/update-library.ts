/** Carries a new release into a set of hand-written stubs, so that they still fit one another. */
import { isPrivate, lastPart, parentOf } from "../../model/names";
import { lineEnd } from "../../syntax/tokens";
import { type Replacement, splice } from "../edits";
import { targetOf } from "../imports";
import { mayKeep } from "../markers";
import { usedNames } from "../needs";
import { allEntries, type Entry } from "../outline";
import type { Library, Release } from "./library";
import type { ModuleMerge, Question } from "./module-merge";
import { isSilenced, type Misfit, misfitsIn } from "./overrides";
import { Sheet } from "./sheet";
import { updateModule } from "./update-module";

export interface ModuleUpdate {
  name: string;
  /** Absent when the module is gone. */
  sheet?: Sheet;
  /** How many declarations came, went and changed. */
  counts: { added: number; removed: number; changed: number };
  questions: Question[];
}

/** What one stub needs of another settles in two or three. */
const MOST_ROUNDS = 12;

const NO_CHANGES = { added: 0, removed: 0, changed: 0 };

/** `sources` are the modules that may get a stub, and `isOpen` says which stubs may change. */
export function updateLibrary(
  given: Library,
  sources: readonly Release[],
  isOpen: (module: string) => boolean,
): ModuleUpdate[] {
  const demanded = new Facts();
  const held = new Facts();
  const mayGet = (module: string): boolean =>
    isOpen(module) && (!!given.stub(module) || sources.some(({ name }) => name === module));
  const library: Library = {
    ...given,
    mayGet,
    demand: (module, name) => demanded.add(module, name),
  };
  let updates: ModuleUpdate[] = [];
  for (
    let round = 0, known = -1;
    round < MOST_ROUNDS && known < demanded.size + held.size;
    round++
  ) {
    known = demanded.size + held.size;
    const merges = new Map<string, ModuleMerge>();
    updates = library
      .stubs()
      .flatMap((stub) =>
        library.source(stub.name) || !isOpen(stub.name) ? [] : withoutSource(stub, library, held),
      );
    for (const source of sources.filter(({ name }) => isOpen(name))) {
      const { name, isPackage } = source;
      const stub = library.stub(name);
      if (!stub && !isNewModule(name, library) && demanded.of(name).size === 0) continue;
      const constraints = { demanded: demanded.of(name), held: held.of(name) };
      const { sheet, merge } = updateModule(
        stub ?? new Sheet(name, isPackage, ""),
        source,
        library,
        constraints,
      );
      if (!stub && parentOf(name) && !library.stub(parentOf(name)))
        demanded.add(parentOf(name), "");
      const counts = {
        added: merge.added.size,
        removed: merge.removed.size,
        changed: merge.changed.size,
      };
      if (stub && !stub.isPackage && sources.some(isNewChildOf(name, library)))
        merge.questions.push({ path: "", message: NOW_A_PACKAGE });
      merges.set(name, merge);
      updates.push({ name, sheet, counts, questions: merge.questions });
    }
    holdWhatIsNamed(library, updates, merges, held);
  }
  return withOverridesSilenced(library, updates);
}

const NOW_A_PACKAGE =
  "the source has new modules below this one. Move this stub into a folder of its name, as `__init__.pyi`, and update again.";

const isNewChildOf =
  (parent: string, library: Library) =>
  ({ name }: Release): boolean =>
    parentOf(name) === parent && isNewModule(name, library);

/** Names by module. */
class Facts {
  private readonly names = new Map<string, Set<string>>();
  size = 0;

  add(module: string, name: string): void {
    if (!this.of(module).has(name)) this.size += 1;
    this.names.set(module, new Set(this.of(module)).add(name));
  }

  of(module: string): ReadonlySet<string> {
    return this.names.get(module) ?? new Set();
  }
}

function isNewModule(name: string, library: Library): boolean {
  const last = lastPart(name);
  if (isPrivate(last) || /^(?:__main__|conftest|tests?|test_\w+)$/.test(last)) return false;
  const parent = parentOf(name);
  const isInSight = !library.source(parent) || library.stub(parent) || isNewModule(parent, library);
  return !library.since?.(name) && !!isInSight;
}

function withoutSource(stub: Sheet, library: Library, held: Facts): ModuleUpdate | [] {
  const { name } = stub;
  const staying = (message: string): ModuleUpdate => ({
    name,
    sheet: stub,
    counts: NO_CHANGES,
    questions: [{ path: "", message }],
  });
  if (!library.since)
    return isPrivate(lastPart(name))
      ? []
      : staying("the source has no such module. Delete this stub if it is gone.");
  if (!library.since(name)) return [];
  if (held.of(name).size > 0 || mayKeep(stub.text))
    return staying(
      "the module is gone from the source, but this stub is imported or keeps something. Delete it.",
    );
  return { name, counts: { ...NO_CHANGES, removed: stub.members().size }, questions: [] };
}

function resultsOf(library: Library, updates: readonly ModuleUpdate[]): Map<string, Sheet> {
  const results = new Map(library.stubs().map((sheet) => [sheet.name, sheet]));
  for (const { name, sheet } of updates) {
    if (sheet) results.set(name, sheet);
    else results.delete(name);
  }
  return results;
}

/** Notes each thing that was removed although the new stubs name it, for the next round. */
function holdWhatIsNamed(
  library: Library,
  updates: readonly ModuleUpdate[],
  merges: ReadonlyMap<string, ModuleMerge>,
  held: Facts,
): void {
  const results = resultsOf(library, updates);
  const hold = (module: string, name: string): void => {
    const isDeleted = library.stub(module) && !results.has(module);
    if (isDeleted || merges.get(module)?.removed.has(name)) held.add(module, name);
  };
  for (const sheet of results.values()) {
    const used = [...usedNames(allEntries(sheet.entries))].filter((name) => !sheet.binds(name));
    for (const name of used) {
      hold(sheet.name, name);
      for (const { from = "" } of sheet.imports.get("*") ?? []) hold(from, name);
    }
    for (const [name, imports] of sheet.imports) {
      for (const imported of imports) {
        hold(imported.from ?? imported.name, imported.name);
        hold(targetOf(imported), "");
        const spelled = imported.from || imported.alias ? name : imported.name;
        if (name === "*" || !library.stub(targetOf(imported))) continue;
        for (const [, member = ""] of sheet.text.matchAll(
          new RegExp(`\\b${spelled}\\.(\\w+)`, "g"),
        ))
          hold(targetOf(imported), member);
      }
    }
    for (const [module, { removed }] of merges) {
      const nested = [...removed].filter((path) => path.includes(".") && sheet.text.includes(path));
      for (const path of nested) held.add(module, path);
    }
  }
}

/** The library's own API may break a rule of overriding, which its stubs can only repeat. */
function withOverridesSilenced(library: Library, updates: ModuleUpdate[]): ModuleUpdate[] {
  const results = resultsOf(library, updates);
  const after = (name: string): Sheet | undefined => results.get(name);
  const before = library.stubs().flatMap((sheet) => misfitsIn(library.stub, sheet));
  const known = new Set(before.map(({ id }) => id));
  return updates.map((update) => {
    const { sheet } = update;
    const misfits = (sheet ? misfitsIn(after, sheet) : []).filter(
      ({ id, entry }) => !known.has(id) && !isSilenced(entry.text),
    );
    if (!sheet || misfits.length === 0) return update;
    const edits = misfits.map(({ entry }) => silencing(sheet, entry));
    return {
      ...update,
      questions: [...update.questions, ...misfits.map(questionOn)],
      sheet: new Sheet(sheet.name, sheet.isPackage, splice(sheet.text, edits)),
    };
  });
}

function silencing(sheet: Sheet, entry: Entry): Replacement {
  const silence = `# type: ignore[${entry.kind === "class" ? "misc" : "override"}]`;
  const [definition] = sheet.definitions(entry);
  const end = lineEnd(sheet.text, entry.start + (definition?.header.start ?? 0));
  const comment = definition?.header.comments.find(({ start }) => entry.start + start < end);
  const start = comment ? entry.start + comment.start : end;
  return { start, end: start, newText: comment ? `${silence}  ` : `  ${silence}` };
}

function questionOn({ path, entry, against }: Misfit): Question {
  const fault =
    entry.kind === "class"
      ? `its bases disagree about a member in \`${against}\``
      : `it no longer fits what it overrides in \`${against}\``;
  return { path, message: `${fault}, as in the source, so that error is silenced.` };
}
