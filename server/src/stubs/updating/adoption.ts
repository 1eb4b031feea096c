import { firstPart, isBuiltin, isPrivate, joinDotted, KEYWORDS, parentOf } from "../../model/names";
import { isStandardModule, isStandardSubmodule } from "../../model/standard-library";
import { type Token, tokenize } from "../../syntax/tokens";
import { type Imported, spelling, targetOf } from "../imports";
import { isForTypingOnly, sameTarget } from "../needs";
import type { Library, Release } from "./library";
import { lookUp, type Sheet } from "./sheet";

/** What must be done for a name to work in the stub. Nothing when it cannot be made to. */
type Steps = (() => void)[] | undefined;

/** Brings the names that some code of the source uses into its stub: by an import, or declared. */
export class Adoption {
  /** By spelling. */
  readonly imports = new Map<string, Imported>();
  /** The module's own names that the stub must gain. */
  readonly wanted = new Set<string>();

  constructor(
    private readonly stub: Sheet,
    private readonly source: Release,
    private readonly library: Library,
  ) {}

  /** `isLocal` holds for what a class around the code declares. False, and nothing done, if it cannot be. */
  adopt(code: string, isLocal: (name: string) => boolean = () => false): boolean {
    const names = [...namesIn(code)];
    const steps = names.filter((name) => !isLocal(name)).map((name) => this.stepsFor(name, code));
    if (steps.includes(undefined)) return false;
    for (const step of steps.flat()) step?.();
    return true;
  }

  /** Imports a name of the standard library. False if the stub means something else by it. */
  require(from: string, name: string): boolean {
    if (this.stub.binds(name)) return this.stub.imports.has(name);
    this.import({ from, name });
    return true;
  }

  /** Re-exports what the source imports under a name. */
  reexport(imported: Imported): boolean {
    const steps = this.stepsForTarget(imported, "");
    for (const step of steps ?? []) step();
    if (steps) this.import(imported);
    return steps !== undefined;
  }

  /** `imported` has an absolute `from`. It is spelled as the stub's other imports are. */
  import(imported: Imported): void {
    const { stub, library } = this;
    const { from } = imported;
    const written = stub.entries
      .flatMap((entry) => entry.imports ?? [])
      .find((each) => each.from && stub.absolute(each).from === from)?.from;
    const isOwn = from && firstPart(from) === firstPart(stub.name);
    const fresh = isOwn && !library.style.hasAbsoluteImports ? relativeName(from, stub) : from;
    const spelled = { ...imported, from: written ?? fresh };
    this.imports.set(spelling(spelled), spelled);
  }

  private stepsFor(name: string, code: string): Steps {
    const { stub, source } = this;
    const rest = new RegExp(`(?<![\\w.])${name}((?:\\.\\w+)*)(\\[?)`).exec(code);
    const [attribute, isSubscripted] = [rest?.[1]?.slice(1) ?? "", !!rest?.[2]];
    const theirs = source.imports.get(name) ?? [];
    const imported =
      theirs.findLast((each) => `${name}.${attribute}.`.startsWith(`${each.name}.`)) ?? theirs[0];
    const found = lookUp(this.library.stub, stub, joinDotted(name, attribute));
    if (found?.entry?.kind === "class" && isSubscripted && !found.entry.text.includes("["))
      return undefined;
    if (!imported && !source.members().has(name))
      return found || (isBuiltin(name) && !stub.binds(name)) ? [] : undefined;
    if (!imported) {
      if (stub.binds(name)) return found || !attribute ? [] : undefined;
      return this.mayGain(source, name) ? [() => this.wanted.add(name)] : undefined;
    }
    const mine = stub.imports.get(name) ?? [];
    const isOwn = firstPart(targetOf(imported)) === firstPart(stub.name);
    if (isOwn && stub.binds(name) && found) return [];
    const targets = isOwn ? [] : targetsIn(code, name, imported);
    if (targets.some((each) => this.library.isMissingFromStandard(each))) return undefined;
    const isThere = mine.some((each) => sameTarget(each, imported));
    const isSibling = !imported.from && !imported.alias && mine.every((each) => !each.from);
    if (!isThere && (stub.members().has(name) || (mine.length > 0 && !isSibling))) return undefined;
    const steps = isThere && !isOwn ? [] : this.stepsForTarget(imported, attribute);
    // An import that a type needs is no re-export, whatever it is in the source.
    const plain = {
      ...imported,
      alias: imported.alias === imported.name ? undefined : imported.alias,
    };
    const submodules = (plain.from || plain.alias ? [] : targets)
      .flatMap(standardSubmoduleOf)
      .filter((module) => !mine.some((each) => `${each.name}.`.startsWith(`${module}.`)));
    const needed = [...(isThere ? [] : [plain]), ...submodules.map((each) => ({ name: each }))];
    return steps && [...steps, ...needed.map((each) => () => this.import(each))];
  }

  /** Makes sure that a type checker will find what an import leads to. */
  private stepsForTarget(imported: Imported, attribute: string): Steps {
    const { library, stub } = this;
    const top = firstPart(targetOf(imported));
    if (top !== firstPart(stub.name)) {
      const isKnown = (sheet: Sheet): boolean =>
        [...sheet.imports.values()].flat().some((each) => firstPart(targetOf(each)) === top);
      const isStandard = isStandardModule(top) || /^(?:_typeshed|typing_extensions)$/.test(top);
      return isStandard || library.stubs().some(isKnown) ? [] : undefined;
    }
    const isPlain = !imported.from && !imported.alias;
    const whole = imported.name === "*" ? imported.from : isPlain ? top : targetOf(imported);
    const path = joinDotted(whole ?? "", attribute);
    let module = path;
    while (module && !library.source(module) && !library.stub(module)) module = parentOf(module);
    const name = firstPart(path.slice(module.length + 1));
    const [sheet, release] = [library.stub(module), library.source(module)];
    // The stubs give it to some platforms or versions only.
    const [only, other] = sheet?.members().get(name) ?? [];
    if (only && !other && !sheet?.entries.includes(only) && !isGuarded(stub)) return undefined;
    const isThere =
      sheet &&
      (!name ||
        sheet.members().has(name) ||
        sheet.reexports(name) ||
        (!sheet.binds(name) && lookUp(library.stub, sheet, name)));
    if (isThere) return [];
    const mayCome =
      release &&
      (sheet || !library.since?.(module)) &&
      (!name || (release.binds(name) && this.mayGain(release, name)));
    return mayCome && library.mayGet?.(module) ? [() => library.demand?.(module, name)] : undefined;
  }

  /** What the stubs left out on purpose stays out, but for the helpers that types need. */
  private mayGain(release: Release, name: string): boolean {
    const isHelper = isPrivate(name) || release.members().get(name)?.some(isForTypingOnly);
    return isHelper || !this.library.since?.(release.name)?.has(name);
  }
}

/** Whether a stub declares nothing outside its branches. */
const isGuarded = (stub: Sheet): boolean =>
  stub.members().size > 0 &&
  [...stub.members().values()].flat().every((each) => !stub.entries.includes(each));

/** The full name of each thing that some code reaches through an import. */
function targetsIn(code: string, name: string, imported: Imported): string[] {
  const head = imported.from || imported.alias ? targetOf(imported) : name;
  const uses = code.matchAll(new RegExp(`(?<![\\w.])${name}\\b((?:\\.\\w+)*)`, "g"));
  return [...uses].map(([, rest]) => head + rest);
}

function standardSubmoduleOf(dotted: string): string | [] {
  if (isStandardSubmodule(dotted)) return dotted;
  return dotted ? standardSubmoduleOf(parentOf(dotted)) : [];
}

/** The printer quotes no type, so strings hold no names. */
function namesIn(code: string): Set<string> {
  const tokens = tokenize(code);
  const isUse = ({ kind, text }: Token, at: number): boolean =>
    kind === "name" &&
    !KEYWORDS.has(text) &&
    tokens[at - 1]?.text !== "." &&
    tokens[at + 1]?.text !== "=";
  return new Set(tokens.filter(isUse).map(({ text }) => text));
}

function relativeName(module: string, { name, isPackage }: Sheet): string {
  if (!isPackage && !name.includes(".")) return module;
  let base = isPackage ? name : parentOf(name);
  let dots = ".";
  for (; module !== base && !module.startsWith(`${base}.`); dots += ".") base = parentOf(base);
  // Nobody counts more dots than two.
  return dots.length > 2 ? module : dots + module.slice(base.length + 1);
}
