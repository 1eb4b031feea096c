import type { Declaration, ImportDeclaration, Module } from "../../model/declaration";
import { firstPart, isPrivate, parentOf } from "../../model/names";
import { isVariadic } from "../../model/parameters";
import { findMembers, mapMembers, members, signaturesOf } from "../../model/walk";
import { printModule } from "../../printer/print";
import type { Style as PrintStyle } from "../../printer/style";
import type { Definition, Parameter } from "../definitions";
import { boundName } from "../imports";
import type { Entry } from "../outline";
import type { Style } from "../three-way/context";
import { Sheet } from "./sheet";

export interface ReleasedModule {
  /** With its types inferred, and its private names. */
  prepared: Module;
  /** As its reader gave it. */
  read: Module;
  /** Its Python source, if it has one. */
  code?: string;
}

/** What one release of a source gives for a module, private names included. */
export class Release extends Sheet {
  private loose?: Set<string>;

  private readonly read: Module;
  private readonly code: string;

  /** Its types are spelled with the imports that `stub` has. */
  constructor({ prepared, read, code = "" }: ReleasedModule, style: PrintStyle, stub?: Sheet) {
    super(
      read.name,
      read.isPackage,
      printModule(withImportsOf(stub, withoutGuessedList(prepared, read)), style),
    );
    this.read = read;
    this.code = code;
  }

  /**
   * With the `*args` and `**kwargs` that the source has, where inference has spelled them out. Of
   * the keywords that it only passes on, those among `former` stay.
   */
  asWritten(entry: Entry, path: string, former: readonly Parameter[] = []): Definition[] {
    const definitions = this.definitions(entry);
    const [written, ...others] = findMembers(this.read.body, path).flatMap(signaturesOf);
    const [only] = definitions;
    if (!only || !written || definitions.length > 1 || others.length > 0) return definitions;
    if (!written.parameters.some(isVariadic)) return definitions;
    const parameters = written.parameters.map(
      ({ name, kind, default: value }): Parameter => ({
        default: value && "...",
        ...only.parameters.find((each) => each.name === name),
        ...{ name, kind },
      }),
    );
    const isAmong = (list: readonly Parameter[], { name }: Parameter): boolean =>
      list.some((each) => each.name === name);
    const passedOn = only.parameters.filter(
      (each) => each.kind === "keyword-only" && isAmong(former, each) && !isAmong(parameters, each),
    );
    const at = parameters.findIndex(({ kind }) => kind === "kwargs");
    return [
      { ...only, parameters: at < 0 ? parameters : parameters.toSpliced(at, 0, ...passedOn) },
    ];
  }

  /** What `__all__` lists, in the source's order. The printer sorts it. */
  get exportOrder(): string[] {
    const written = members(this.read.body).flatMap((each) =>
      each.kind === "exports" ? each.items : [],
    );
    const rank = (name: string): number =>
      written.includes(name) ? written.indexOf(name) : written.length;
    return (this.exported ?? []).toSorted((left, right) => rank(left) - rank(right));
  }

  /** Whether the source means others to import a name that it imports. */
  passesOn(name: string): boolean {
    const [found] = findMembers(this.read.body, name);
    if (this.exported?.includes(name)) return true;
    if (this.exported || found?.kind !== "import" || isPrivate(name)) return false;
    const isOwn = firstPart(found.module) === firstPart(this.name);
    return (
      this.reexports(name) &&
      (!!found.isReexported || (this.isPackage && isOwn && !!found.isUnused))
    );
  }

  /** Whether the module has a name at run time. The stub text leaves out most imports. */
  has(name: string): boolean {
    return members(this.read.body).some((each) => each.name === name && !each.isHidden);
  }

  /** Whether the code defines it, or its class, in several arms of a test that only a run decides. */
  hasAlternatives(path: string): boolean {
    return (
      path !== "" &&
      (findMembers(this.read.body, path).some((each) => each.isOneOfSeveral) ||
        this.hasAlternatives(parentOf(path)))
    );
  }

  /** The module that it imports a name from. */
  originOf(name: string): string | undefined {
    const [found] = findMembers(this.read.body, name);
    return found?.kind === "import" && found.member === name ? found.module : undefined;
  }

  /** Whether the code may make a name in a way that reading it does not show. */
  mayMake(name: string, isInClass: boolean): boolean {
    this.loose ??= looseNames(this.code);
    return this.loose.has(name) || (isInClass ? SETS_ANYTHING : MAKES_GLOBALS).test(this.code);
  }

  /** Whether the code writes to `globals()` and still has the name, as in an enum that it spreads there. */
  maySpread(name: string): boolean {
    return MAKES_GLOBALS.test(this.code) && new RegExp(`\\b${name}\\b`).test(this.code);
  }

  /** Whether the source's author wrote the type of a parameter, `return` or `type`. */
  states(path: string, part: string): boolean {
    return findMembers(this.read.body, path).some((found) => {
      const annotations =
        found.kind === "variable"
          ? [found.annotation]
          : signaturesOf(found).map(({ parameters, returns }) =>
              part === "return"
                ? returns
                : parameters.find(({ name }) => name === part)?.annotation,
            );
      return annotations.some((each) => each && each.origin !== "inference");
    });
  }
}

/** Hand-written stubs, and the source that they are to agree with. */
export interface Library {
  style: Style;
  stub(module: string): Sheet | undefined;
  stubs(): Sheet[];
  source(module: string): Release | undefined;
  /** The release that the stubs were written for, when that is known. */
  since?(module: string): Release | undefined;
  /** Whether a dotted name leads into the standard library, and to nothing there. */
  isMissingFromStandard(dotted: string): boolean;
  /** Whether a module's stub may be changed, or made. Absent where only one stub may change. */
  mayGet?(module: string): boolean;
  /** Asks for a name in such a module's stub. */
  demand?(module: string, name: string): void;
}

/** An `__all__` that only a run could tell is a guess, and no news to a hand-written stub. */
function withoutGuessedList(prepared: Module, read: Module): Module {
  const isListOpen = members(read.body).some(
    (each) =>
      each.kind === "exports" &&
      each.items.some((item) => typeof item === "object" && "unknown" in item),
  );
  if (!isListOpen) return prepared;
  const body = mapMembers(prepared.body, (each) => (each.kind === "exports" ? undefined : each));
  return { ...prepared, body };
}

/** The printer prefers a module's own imports, so the stub's take the place of the source's. */
function withImportsOf(stub: Sheet | undefined, module: Module): Module {
  const isPlain = (each: Declaration): each is ImportDeclaration =>
    each.kind === "import" && !each.isReexported && each.name !== "*";
  const taken = new Set(
    members(module.body.filter((each) => !isPlain(each))).map(({ name }) => name),
  );
  const plain = module.body.filter(isPlain);
  // The package may offer one class in two of its modules.
  const isRerouted = ({ name, module: from, member }: ImportDeclaration): boolean =>
    firstPart(from) === firstPart(module.name) &&
    plain.some(
      (each) =>
        each.name === name && each.member === member && firstPart(each.module) === firstPart(from),
    );
  const own = (stub?.entries ?? [])
    .flatMap((entry) => entry.imports ?? [])
    .map((written): ImportDeclaration => {
      const { from, name, alias } = stub?.absolute(written) ?? written;
      const bound = boundName(written);
      return from
        ? { kind: "import", name: bound, module: from, member: name }
        : { kind: "import", name: bound, module: name, isAliased: alias !== undefined };
    })
    .filter(
      (each) => each.name !== "*" && !taken.has(each.name) && !(each.member && isRerouted(each)),
    );
  const isCovered = ({ name, module: from }: ImportDeclaration): boolean =>
    own.some((each) => each.name === name || (!each.member && each.module === from));
  return {
    ...module,
    body: [...own, ...module.body.filter((each) => !isPlain(each) || !isCovered(each))],
  };
}

export const SETS_ANYTHING = /\bsetattr\(|__dict__/;
export const MAKES_GLOBALS =
  /\b(?:globals|locals|vars)\(\)|\bexec\(|sys\.modules\[|global_enum|^def __getattr__/m;

/** Names that a source assigns on some object, declares `global`, or holds as a string. */
export function looseNames(code: string): Set<string> {
  const uses = code.matchAll(/\.(\w+)[ \t]*[:=](?!=)|["'](\w+)["']|\bglobal[ \t]+([\w, ]+)/g);
  return new Set(
    [...uses].flatMap(
      ([, attribute, word, list]) => attribute ?? word ?? list?.split(/[, ]+/) ?? [],
    ),
  );
}
