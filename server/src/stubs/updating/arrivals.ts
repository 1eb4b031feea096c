/** Turns a declaration of the source into one that fits the hand-written stub. */
import { isDunder, isPrivate } from "../../model/names";
import {
  accessorOf,
  type Definition,
  definitionsOf,
  isPositional,
  isVariadic,
} from "../definitions";
import { splice } from "../edits";
import { type Entry, isConditional } from "../outline";
import { type Revision, revise } from "../rewriting";
import type { Adoption } from "./adoption";
import type { Library, Release } from "./library";
import { type Ancestry, basesOf, inherited, lookUp, type Sheet } from "./sheet";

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
}

/** Stubs leave these out, since `object` has them or only the interpreter uses them. */
export const IMPLIED_MEMBER =
  /^__(?:repr|str|format|eq|ne|hash|del|dir|sizeof|reduce(?:_ex)?|[gs]etstate|getnewargs(?:_ex)?|(?:set|del)attr|getattribute|post_init|subclasshook|slots|doc|module|nonzero|unicode)__$/;

/** Whether a member says anything that the class's bases in the stubs do not. */
export function isWorthAdding(entry: Entry, ancestry: Ancestry | undefined): boolean {
  const [name = ""] = entry.names;
  if (isPrivate(name) || IMPLIED_MEMBER.test(name)) return false;
  const base = ancestry && inherited(ancestry, name);
  if (!base) {
    // A method that passes everything on would only hide the types of a base from elsewhere.
    return !(ancestry?.isOpen && passesAllOn(entry));
  }
  if (/^__(?:init|new)__$/.test(name) || /@(?:\w+\.)?abstractmethod/.test(base.entry.text))
    return true;
  if (passesAllOn(entry)) return false;
  const [mine, theirs] = [definitionsOf(entry.text), base.sheet.definitions(base.entry)];
  const isMethod = ([first]: Definition[]): boolean =>
    first?.kind === "function" && !accessorOf(first);
  return (
    isMethod(mine) && isMethod(theirs) && theirs.length === 1 && shapeOf(mine) !== shapeOf(theirs)
  );
}

function passesAllOn(entry: Entry): boolean {
  const parameters = definitionsOf(entry.text)[0]?.parameters.slice(1) ?? [];
  return parameters.length > 0 && parameters.every(isVariadic);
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

export function arrival(entry: Entry, destination: Destination): Entry {
  if (isConditional(entry)) {
    const condition = /^\s*(?:el)?if\b(.*):/s.exec(entry.text)?.[1];
    if (condition) destination.adoption.adopt(condition);
    return { ...entry, children: entry.children?.map((child) => arrival(child, destination)) };
  }
  const definitions = definitionsOf(entry.text);
  const own = new Set(definitions.flatMap(typeParametersOf));
  const isLocal = (name: string): boolean => own.has(name) || !!destination.isLocal?.(name);
  const inner = { ...destination, isLocal };
  if (definitions.length === 0)
    destination.adoption.adopt(/=(.*)/s.exec(entry.text)?.[1] ?? "", isLocal);
  const { width } = destination.library.style;
  const edits = definitions.flatMap((each) => revise(each, revisionOf(each, inner), width));
  const children = entry.children && membersOf(entry, definitions[0], inner);
  return { ...entry, text: splice(entry.text, edits), children };
}

function typeParametersOf({ source, header, list }: Definition): string[] {
  const brackets = /\[.*/s.exec(source.slice(header.start, list.start))?.[0] ?? "";
  return [...brackets.matchAll(/[[,]\s*\**(\w+)/g)].map(([, name]) => name as string);
}

function membersOf(owner: Entry, header: Definition | undefined, outer: Destination): Entry[] {
  const { source, library } = outer;
  const ancestry = stubAncestryOf(header, outer);
  const isRecord = /dataclass|NamedTuple|TypedDict|Enum|Flag|attrs?\./.test(owner.text);
  const select = (block: readonly Entry[]): Entry[] =>
    block.flatMap((entry) => {
      if (isConditional(entry)) return { ...entry, children: select(entry.children ?? []) };
      if (entry.kind === "docstring") return library.style.hasDocstrings ? entry : [];
      const isField = entry.kind === "variable" && isRecord && !isDunder(entry.names[0] ?? "");
      return isField || entry.kind === "class" || isWorthAdding(entry, ancestry) ? entry : [];
    });
  const chosen = select(owner.children ?? []);
  const isLocal = (name: string): boolean =>
    chosen.some(
      ({ names, kind }) => names.includes(name) && (kind !== "function" || !source.binds(name)),
    ) || !!outer.isLocal?.(name);
  const destination = { ...outer, ancestry, isLocal, isOverridden: undefined };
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
    !/^__(?:init|new)__$/.test(name) &&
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
  const parameters = definition.parameters.map((parameter) => {
    const isHidden =
      parameter.default !== undefined && (hidesDefaults || !adopt(parameter.default));
    return {
      ...parameter,
      annotation: type(parameter.annotation),
      default: isHidden ? "..." : parameter.default,
    };
  });
  // Whether it fits its base is judged again, by the base in the stubs.
  const comment = ancestry && inherited(ancestry, name) && isBare ? "" : undefined;
  return { decorators, doc, comment, parameters, annotation: type(annotation?.text) ?? "" };
}
