/** Turns a declaration of the source into one that fits the hand-written stub. */
import { isDunder, isPrivate } from "../../model/names";
import { isPositional, isVariadic } from "../../model/parameters";
import { accessorOf, type Definition, definitionsOf, hasDecorator } from "../definitions";
import { splice } from "../edits";
import { usedNames } from "../needs";
import { type Entry, isConditional } from "../outline";
import { type Revision, revise } from "../rewriting";
import type { Adoption } from "./adoption";
import { isRecord } from "./fields";
import type { Library, Release } from "./library";
import {
  type Ancestry,
  ancestryOf,
  basesOf,
  type Found,
  inherited,
  lookUp,
  type Sheet,
} from "./sheet";

export interface Destination {
  stub: Sheet;
  source: Release;
  library: Library;
  adoption: Adoption;
  /** What the class that it joins inherits in the stubs. */
  ancestry?: Ancestry;
  /** Whether the class that it joins has, or will have, a name. */
  isLocal?(name: string): boolean;
  /** Whether a subclass in the stubs declares a name, with types that a new one could contradict. */
  isOverridden?(name: string): boolean;
  /** The hand-written members of other classes that the source has moved here. */
  formerly?(name: string): Required<Found>[];
}

/** Stubs leave these out, since `object` has them or only the interpreter uses them. */
const IMPLIED_MEMBER =
  /^__(?:repr|str|format|eq|ne|hash|del|dir|sizeof|reduce(?:_ex)?|[gs]etstate|getnewargs(?:_ex)?|(?:set|del)attr|getattribute|post_init|subclasshook|slots|doc|module|nonzero|unicode)__$/;

export const ABSTRACT = /@(?:\w+\.)?abstractmethod/;
const CONSTRUCTOR = /^__(?:init|new)__$/;

/** Whether a member says anything that the class's bases in the stubs do not. */
export function isWorthAdding(entry: Entry, ancestry: Ancestry | undefined): boolean {
  const [name = ""] = entry.names;
  if (isPrivate(name) || IMPLIED_MEMBER.test(name)) return false;
  const base = ancestry && inherited(ancestry, name);
  if (!base) {
    if (entry.kind === "variable" && ancestry && isOfMetaclass(ancestry, name)) return false;
    // A method that passes everything on would only hide the types of a base from elsewhere.
    return !(ancestry?.isOpen && passesAllOn(entry));
  }
  if (CONSTRUCTOR.test(name) || ABSTRACT.test(base.entry.text)) return true;
  if (passesAllOn(entry)) return false;
  const [mine, theirs] = [definitionsOf(entry.text), base.sheet.definitions(base.entry)];
  const isMethod = ([first]: Definition[]): boolean =>
    first?.kind === "function" && !accessorOf(first);
  return (
    isMethod(mine) &&
    isMethod(theirs) &&
    theirs.length === 1 &&
    (shapeOf(mine) !== shapeOf(theirs) || hasOtherDefault(mine[0], theirs[0]))
  );
}

function hasOtherDefault(mine: Definition | undefined, theirs: Definition | undefined): boolean {
  return !!mine?.parameters.some(({ default: own = "..." }, at) => {
    const other = theirs?.parameters[at]?.default ?? "...";
    return (
      own !== "..." && other !== "..." && own.replaceAll("'", '"') !== other.replaceAll("'", '"')
    );
  });
}

/** Stubs declare on a metaclass what all its classes have, and pyright holds those to it. */
function isOfMetaclass({ classes }: Ancestry, name: string): boolean {
  return classes.some(({ sheet, entry }) => {
    const [metaclass] = sheet.members().get(/metaclass=(\w+)/.exec(entry.text)?.[1] ?? "") ?? [];
    return metaclass && sheet.members(metaclass).has(name);
  });
}

function passesAllOn(entry: Entry): boolean {
  const parameters = definitionsOf(entry.text)[0]?.parameters.slice(1) ?? [];
  return parameters.length > 0 && parameters.every((each) => isVariadic(each) && !each.annotation);
}

/** What a call must look like. Python passes an operator's arguments by position. */
function shapeOf(definitions: readonly Definition[]): string {
  const shapes = definitions.map(({ name: method, parameters, isAsync }) => {
    const list = parameters.slice(1).map((each) => {
      const isNamed = !isDunder(method) && !isVariadic(each) && each.kind !== "positional-only";
      const kind = isPositional(each) ? "" : each.kind;
      return [isNamed && each.name, kind, each.default !== undefined];
    });
    return [isAsync, list];
  });
  return JSON.stringify(shapes);
}

/** The linters' waiver for an `Incomplete` parameter, on a line that no longer has one. */
const IDLE_WAIVER = /(?<!Incomplete.*) {2}# noqa: Y065$/gm;

export function arrival(entry: Entry, destination: Destination): Entry {
  if (isConditional(entry)) {
    const condition = /^\s*(?:el)?if\b(.*):/s.exec(entry.text)?.[1];
    if (condition) destination.adoption.adopt(condition);
    return { ...entry, children: entry.children?.map((child) => arrival(child, destination)) };
  }
  const definitions = definitionsOf(entry.text);
  const written = handWrittenFor(entry, destination);
  if (written) return { ...entry, text: written.text, indent: written.indent };
  const own = new Set(definitions.flatMap(typeParametersOf));
  const isLocal = (name: string): boolean => own.has(name) || !!destination.isLocal?.(name);
  const inner = { ...destination, isLocal };
  if (definitions.length === 0)
    destination.adoption.adopt(/=(.*)/s.exec(entry.text)?.[1] ?? "", isLocal);
  const { width } = destination.library.style;
  const edits = definitions.flatMap((each) => revise(each, revisionOf(each, inner), width));
  const children = entry.children && membersOf(entry, definitions[0], inner);
  const text = splice(entry.text, edits);
  return { ...entry, text: text.replace(IDLE_WAIVER, ""), children };
}

/** A member that moves to another class of its module takes its types along, if they mean the same there. */
function handWrittenFor(entry: Entry, { stub, formerly }: Destination): Entry | undefined {
  const former = formerly?.(entry.names[0] ?? "") ?? [];
  const [first] = former;
  if (first?.sheet !== stub || first.entry.kind !== entry.kind || entry.children) return undefined;
  const { text } = first.entry;
  const isTypeVariable = (name: string): boolean =>
    /\b(?:TypeVar|ParamSpec|TypeVarTuple)\(/.test(stub.members().get(name)?.[0]?.text ?? "");
  const isPortable =
    former.every((each) => each.entry.text === text) &&
    ABSTRACT.test(text) === ABSTRACT.test(entry.text) &&
    shapeOf(definitionsOf(text)) === shapeOf(definitionsOf(entry.text)) &&
    ![...usedNames([first.entry])].some(isTypeVariable);
  return isPortable ? first.entry : undefined;
}

/** By each name, what the stubs' classes declare that will inherit from a new class of the source. */
function futureHeirsOf(
  owner: Entry,
  { library }: Destination,
): (name: string) => Required<Found>[] {
  const heirs = library.stubs().flatMap((sheet) => {
    const release = library.source(sheet.name);
    return [...sheet.members()].flatMap(([name, [mine]]) => {
      const [theirs] = release?.members().get(name) ?? [];
      if (!release || mine?.kind !== "class" || theirs?.kind !== "class") return [];
      const { classes } = ancestryOf(library.source, release, theirs);
      return classes.some(({ entry }) => entry === owner) ? { sheet, mine } : [];
    });
  });
  return (name) =>
    heirs.flatMap(({ sheet, mine }) =>
      (sheet.members(mine).get(name) ?? []).map((entry) => ({ sheet, entry })),
    );
}

function typeParametersOf({ source, header, list }: Definition): string[] {
  const brackets = /\[.*/s.exec(source.slice(header.start, list.start))?.[0] ?? "";
  return [...brackets.matchAll(/[[,]\s*\**(\w+)/g)].map(([, name]) => name as string);
}

function membersOf(owner: Entry, header: Definition | undefined, outer: Destination): Entry[] {
  const { source, library } = outer;
  const ancestry = stubAncestryOf(header, outer);
  const select = (block: readonly Entry[]): Entry[] =>
    block.flatMap((entry) => {
      if (isConditional(entry)) return { ...entry, children: select(entry.children ?? []) };
      if (entry.kind === "docstring") return library.style.hasDocstrings ? entry : [];
      const isField =
        entry.kind === "variable" && isRecord(owner) && !isDunder(entry.names[0] ?? "");
      return isField || entry.kind === "class" || isWorthAdding(entry, ancestry) ? entry : [];
    });
  const chosen = select(owner.children ?? []);
  const isLocal = (name: string): boolean =>
    chosen.some(
      ({ names, kind }) => names.includes(name) && (kind !== "function" || !source.binds(name)),
    ) || !!outer.isLocal?.(name);
  const heirs = futureHeirsOf(owner, outer);
  const isOverridden = (name: string): boolean => heirs(name).length > 0;
  const formerly = (name: string): Required<Found>[] => (CONSTRUCTOR.test(name) ? [] : heirs(name));
  const destination = { ...outer, ancestry, isLocal, isOverridden, formerly };
  return chosen.map((entry, at) => ({
    ...arrival(entry, destination),
    hasGapAbove: at > 0 && entry.hasGapAbove,
  }));
}

/** The classes that a new class will inherit from: those of the stubs, or else their new ones. */
function stubAncestryOf(
  header: Definition | undefined,
  { source, library }: Destination,
): Ancestry {
  const classes: Ancestry["classes"] = [];
  const visit = (sheet: Sheet, definition: Definition | undefined): void => {
    for (const base of basesOf(definition)) {
      const found = lookUp(
        (name) => library.source(name) ?? library.stub(name),
        sheet,
        /^[\w.]+/.exec(base)?.[0] ?? "",
      );
      if (found?.entry?.kind !== "class" || classes.length > 64) continue;
      const stub = library.stub(found.sheet.name);
      const written = stub && lookUp(library.stub, stub, found.entry.names[0] ?? "");
      classes.push(
        written?.entry ? { ...written, entry: written.entry } : { ...found, entry: found.entry },
      );
      visit(found.sheet, found.sheet.definitions(found.entry)[0]);
    }
  };
  visit(source, header);
  return { classes, isOpen: false };
}

/** What the stub cannot spell gives way to `Incomplete`, or to no type. */
function revisionOf(definition: Definition, destination: Destination): Revision {
  const { adoption, library, isLocal, ancestry } = destination;
  const { kind, name, annotation, value } = definition;
  const { hasDocstrings, hidesDefaults } = library.style;
  const adopt = (code: string | undefined): boolean => !code || adoption.adopt(code, isLocal);
  const unknown = (): string =>
    adoption.require("_typeshed", "Incomplete") ? "Incomplete" : "...";
  const decorators = definition.decorators
    .map(({ text }) => text)
    .filter((text) => text.startsWith(`@${name}.`) || adopt(text));
  if (kind === "class") {
    const bases = basesOf(definition);
    const known = bases.filter(adopt);
    if (known.length === bases.length) return { decorators };
    const isKeyword = (base: string): boolean => /^\w+\s*=/.test(base);
    const list = [
      ...known.filter((base) => !isKeyword(base) && base !== "Incomplete"),
      unknown(),
      ...known.filter(isKeyword),
    ];
    return { decorators, bases: `(${list.join(", ")})` };
  }
  // Hand-written types above or below it are right, and ours could only contradict them.
  const isBare =
    !CONSTRUCTOR.test(name) &&
    (destination.isOverridden?.(name) || (ancestry && inherited(ancestry, name)));
  const type = (code: string | undefined): string | undefined =>
    !isBare && adopt(code) ? code : undefined;
  const doc = hasDocstrings ? undefined : "";
  if (kind === "variable") {
    const isWhole = !isBare && adopt(`${annotation?.text ?? ""}, ${value?.text ?? ""}`);
    return isWhole
      ? { doc }
      : { doc, annotation: unknown(), value: value && annotation ? "..." : "" };
  }
  const parameters = definition.parameters.map((parameter, at) => {
    const isHidden =
      parameter.default !== undefined && (hidesDefaults || !adopt(parameter.default));
    // The printer writes `Incomplete` only so that no checker guesses a type from the default.
    const isNeedless =
      (isHidden && parameter.annotation === "Incomplete") ||
      (at === 0 && !!ancestry && narrowsReceiver(definition));
    return {
      ...parameter,
      annotation: isNeedless ? undefined : type(parameter.annotation),
      default: isHidden ? "..." : parameter.default,
    };
  });
  // Whether it fits its base is judged again, by the base in the stubs.
  const comment = ancestry && inherited(ancestry, name) && isBare ? "" : undefined;
  return { decorators, doc, comment, parameters, annotation: type(annotation?.text) ?? "" };
}

/** A mixin may call `self` by the class that it is mixed into, which checkers refuse. */
function narrowsReceiver(definition: Definition): boolean {
  const [first, ...rest] = definition.parameters;
  if (first?.name !== "self" || !first.annotation || hasDecorator(definition, "overload"))
    return false;
  const others = [definition.annotation?.text, ...rest.map((each) => each.annotation)];
  return !others.some((each) => each?.includes(first.annotation ?? ""));
}
