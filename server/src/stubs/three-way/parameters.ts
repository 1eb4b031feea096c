import { isPrivate } from "../../model/names";
import { byKind, isNameless, isPositional, isVariadic } from "../../model/parameters";
import type { Parameter } from "../definitions";
import type { MergeContext, Sides } from "./context";
import { admits, admitsNone, isSameValue, overlaps, typeOfLiteral } from "./defaults";

export interface ListOptions {
  /** Python passes an operator's arguments by position, so their names do not matter. */
  isByPosition: boolean;
  /** For an overload, the names of the parameters of all of them. */
  overloaded?: ReadonlySet<string>;
}

/**
 * The stub's parameters, with what changed in the source. With no base, every difference that would
 * mislead counts as such a change. No side has its `self`.
 */
export function mergeParameters(
  sides: Sides<readonly Parameter[]>,
  options: ListOptions,
  context: MergeContext,
): Parameter[] {
  const { mine, theirs, base } = sides;
  const [twins, was] = [pair(mine, theirs, options), pair(mine, base ?? [], options)];
  const paired = new Set(twins.values());
  const strays = mine.filter((each) => !twins.has(each));
  const gone = strays.filter((each) => (base ? was.has(each) : !isAbsorbed(each, theirs)));
  const known = pair(theirs, base ?? [], options);
  const isSpelledOut = strays.length > gone.length;
  const added = theirs.filter((each) => {
    if (paired.has(each) || known.has(each) || options.overloaded?.has(each.name)) return false;
    if (isPrivate(each.name) && each.default && !holdsPlace(each, theirs, known)) return false;
    if (base) return true;
    return isVariadic(each)
      ? !isSpelledOut && !options.overloaded
      : !mine.some(isVariadic) || theirs.some(isVariadic) || gone.length > 0;
  });

  const sources = new Map<Parameter, Parameter>();
  const merged: Parameter[] = [];
  for (const parameter of mine) {
    const renamed = gone.includes(parameter) ? renamedTo(parameter, sides, was, added) : undefined;
    const twin = twins.get(parameter) ?? renamed;
    if (renamed) {
      added.splice(added.indexOf(renamed), 1);
      context.differs(`\`${parameter.name}\` is called \`${renamed.name}\``);
      if (parameter.annotation)
        context.ask(
          `\`${parameter.name}\` became \`${renamed.name}\` and kept its type. Check that it fits.`,
        );
    } else if (gone.includes(parameter)) {
      context.differs(`it has no parameter \`${parameter.name}\``);
      continue;
    }
    const named = renamed ? { ...parameter, name: renamed.name } : parameter;
    const result = twin
      ? mergeParameter({ mine: named, theirs: twin, base: was.get(parameter) }, options, context)
      : named;
    if (twin) sources.set(result, twin);
    merged.push(result);
  }
  reorder(merged, sources, sides, context);
  for (const parameter of added) {
    const isPastGap = theirs
      .slice(0, theirs.indexOf(parameter))
      .some((each) => ![...sources.values()].includes(each));
    // The stub leaves those before it to `**kwargs`, so this one goes there too.
    if (isPositional(parameter) && isPastGap && merged.some(({ kind }) => kind === "kwargs"))
      continue;
    context.differs(`it has the parameter \`${parameter.name}\``);
    insert(merged, adopted(parameter, context), parameter, sources, theirs);
  }
  return legal(merged, options);
}

/** Whether a new public parameter is reached by position only past this one. */
function holdsPlace(
  parameter: Parameter,
  theirs: readonly Parameter[],
  known: ReadonlyMap<Parameter, Parameter>,
): boolean {
  const later = theirs.slice(theirs.indexOf(parameter) + 1);
  return later.some((each) => isPositional(each) && !isPrivate(each.name) && !known.has(each));
}

/** For each parameter of one list, the one of the other that it stands for. */
function pair(
  left: readonly Parameter[],
  right: readonly Parameter[],
  { isByPosition }: ListOptions,
): Map<Parameter, Parameter> {
  const twins = new Map<Parameter, Parameter>();
  for (const parameter of left) {
    const name = isNameless(parameter) ? parameter.name.replace(/^__/, "") : parameter.name;
    const twin = right.find((each) =>
      isVariadic(parameter)
        ? each.kind === parameter.kind
        : !isVariadic(each) && (each.name === name || each.name === parameter.name),
    );
    if (twin) twins.set(parameter, twin);
  }
  const taken = new Set(twins.values());
  for (const [index, parameter] of left.entries()) {
    const twin = right[index];
    if (!twin || twins.has(parameter) || taken.has(twin)) continue;
    const isUnnamed = isByPosition || isNameless(parameter) || isNameless(twin);
    if (isUnnamed && isPositional(parameter) && isPositional(twin)) twins.set(parameter, twin);
  }
  return twins;
}

/** A stub may spell out what the source takes as `*args` or `**kwargs`. */
function isAbsorbed(parameter: Parameter, theirs: readonly Parameter[]): boolean {
  if (isVariadic(parameter))
    return theirs.some(isVariadic) || /\bUnpack\[/.test(parameter.annotation ?? "");
  return theirs.some(({ kind }) =>
    kind === "args" ? isPositional(parameter) : kind === "kwargs" && !isNameless(parameter),
  );
}

/** A new parameter in the very place of one that went, and like it in all but its name. */
function renamedTo(
  parameter: Parameter,
  { mine, theirs }: Sides<readonly Parameter[]>,
  was: ReadonlyMap<Parameter, Parameter>,
  added: readonly Parameter[],
): Parameter | undefined {
  const heir = theirs[mine.indexOf(parameter)];
  if (!heir || !added.includes(heir) || heir.kind !== parameter.kind) return undefined;
  const old = was.get(parameter) ?? parameter;
  const isSameDefault =
    isSameValue(old.default, heir.default) || (old.default === "..." && !!heir.default);
  const isSameCount = mine.length === theirs.length;
  const isSameType =
    !heir.annotation ||
    !old.annotation ||
    heir.annotation === old.annotation ||
    // A hand-written type need not be the source's.
    (!was.has(parameter) && isSameCount && overlaps(old.annotation, heir.annotation));
  return isSameDefault && isSameType && (isSameCount || !heir.default) ? heir : undefined;
}

function mergeParameter(
  sides: Sides<Parameter>,
  options: ListOptions,
  context: MergeContext,
): Parameter {
  const { mine, theirs, base } = sides;
  const result = { ...mine, ...mergeDefault(sides, options, context) };
  const isStricter = theirs.kind !== "ordinary" && !isVariadic(theirs) && mine.kind === "ordinary";
  const isMoved = base ? base.kind !== theirs.kind && base.kind === mine.kind : isStricter;
  const isHarmless =
    theirs.kind === "positional-only" && (isNameless(mine) || options.isByPosition);
  if (isMoved && !isHarmless) {
    result.kind = theirs.kind;
    context.differs(
      `\`${mine.name}\` is ${theirs.kind === "ordinary" ? `not ${mine.kind}` : theirs.kind}`,
    );
  }
  const annotation = context.retype(
    {
      mine: result.annotation,
      theirs: theirs.annotation,
      base: base?.annotation,
    },
    mine.name,
  );
  if (annotation === result.annotation) return result;
  const isFitting = !result.default || admits(annotation, result.default);
  return { ...result, annotation, default: isFitting ? result.default : "..." };
}

function mergeDefault(
  { mine, theirs, base }: Sides<Parameter>,
  { overloaded }: ListOptions,
  context: MergeContext,
): Partial<Parameter> {
  const { name, annotation, default: old } = mine;
  const value = theirs.default;
  const isUnspelled = old !== undefined && value !== undefined && [old, value].includes("...");
  if (isSameValue(old, value) || (base ? isSameValue(base.default, value) : isUnspelled)) return {};
  if (value === undefined) {
    context.differs(`\`${name}\` has no default`);
    return { default: undefined };
  }
  if (overloaded && (old === undefined || !admits(annotation, value))) {
    // Which overload a call without it means is more than the source tells.
    if (base && (old !== undefined || base.default === undefined))
      context.ask(
        `the default of \`${name}\` is now \`${value}\`. Choose the overload that has it.`,
      );
    return old === undefined || !base ? {} : { default: "..." };
  }
  if (old === undefined) context.differs(`\`${name}\` has a default`);
  const shown = old === "..." || (old === undefined && context.style.hidesDefaults) ? "..." : value;
  if (value === "None" && annotation && !admitsNone(annotation))
    return { annotation: context.optional(annotation), default: shown };
  const isLikeOld = !!old && typeOfLiteral(old) === typeOfLiteral(value) && admits(annotation, old);
  if (admits(annotation, value)) return { default: shown };
  if (isLikeOld || typeOfLiteral(old ?? base?.default ?? "") !== typeOfLiteral(value))
    context.ask(
      `the default of \`${name}\` is now \`${value}\`. Check that \`${annotation}\` takes it.`,
    );
  return { default: "..." };
}

/** Only the order of positional parameters means anything. */
function reorder(
  merged: Parameter[],
  sources: ReadonlyMap<Parameter, Parameter>,
  { theirs, base }: Sides<readonly Parameter[]>,
  context: MergeContext,
): void {
  const rank = (each: Parameter): number => theirs.indexOf(sources.get(each) as Parameter);
  const ordered = merged.filter((each) => isPositional(each) && sources.has(each));
  const sorted = ordered.toSorted((left, right) => rank(left) - rank(right));
  if (sorted.every((each, index) => each === ordered[index])) return;
  const names = (list: readonly Parameter[], other: readonly Parameter[]): string =>
    list.flatMap(({ name }) => (other.some((each) => each.name === name) ? name : [])).join();
  if (base && names(base, theirs) === names(theirs, base)) return;
  context.differs("its parameters are in another order");
  const places = ordered.map((each) => merged.indexOf(each));
  for (const [index, place] of places.entries()) merged[place] = sorted[index] as Parameter;
}

function adopted(
  { name, kind, annotation, default: value }: Parameter,
  context: MergeContext,
): Parameter {
  const isHidden = value !== undefined && (context.style.hidesDefaults || !context.adopt(value));
  const isNeedless = isHidden && annotation === "Incomplete";
  const type = annotation && !isNeedless && context.adopt(annotation) ? annotation : undefined;
  return { name, kind, annotation: type, default: isHidden ? "..." : value };
}

/** After the parameter that it follows in the source. */
function insert(
  merged: Parameter[],
  parameter: Parameter,
  source: Parameter,
  sources: Map<Parameter, Parameter>,
  theirs: readonly Parameter[],
): void {
  const earlier = theirs
    .slice(0, theirs.indexOf(source))
    .map((each) => merged.find((candidate) => sources.get(candidate) === each));
  const previous = earlier.findLast((each) => each !== undefined);
  if (isPositional(parameter)) {
    // With one before it left out, only its name can reach it.
    if (earlier.some((each) => !each || !isPositional(each))) parameter.kind = "keyword-only";
    else if (previous?.kind === "ordinary") parameter.kind = "ordinary";
  }
  sources.set(parameter, source);
  merged.splice(previous ? merged.indexOf(previous) + 1 : 0, 0, parameter);
}

/** Mends what Python's grammar would refuse. */
function legal(parameters: readonly Parameter[], { overloaded }: ListOptions): Parameter[] {
  const slash = parameters.findLastIndex(({ kind }) => kind === "positional-only");
  let hasDefault = false;
  let isPastPositions = false;
  const mended = parameters.map((parameter, index): Parameter => {
    if (!isPositional(parameter)) return parameter;
    const kind = index < slash ? "positional-only" : parameter.kind;
    const lacksDefault = hasDefault && parameter.default === undefined;
    hasDefault ||= parameter.default !== undefined;
    isPastPositions ||= lacksDefault && !!overloaded && kind === "ordinary";
    if (isPastPositions) return { ...parameter, kind: "keyword-only" };
    return { ...parameter, kind, default: lacksDefault ? "..." : parameter.default };
  });
  return mended.sort(byKind);
}
