/**
 * The three-way merge of one declaration. It carries what changed in the source into the stub's own
 * text, for `update`, for the linter's fixes and for kept declarations that have drifted.
 */
import { isDunder } from "../../model/names";
import { isPositional } from "../../model/parameters";
import { isImplicitlyBound } from "../../model/special-methods";
import { accessorOf, type Definition, hasDecorator, type Parameter } from "../definitions";
import type { Replacement } from "../edits";
import { type Revision, revise } from "../rewriting";
import type { MergeContext, Sides } from "./context";
import { admits, isSameValue, namesTheSame, typeOfLiteral } from "./defaults";
import { mergeParameters } from "./parameters";

type Group = readonly Definition[];

/** Each side holds the definitions of one name. The edits are to the text of `mine`. */
export function mergeDeclaration(sides: Sides<Group>, context: MergeContext): Replacement[] {
  const { mine, theirs, base } = sides;
  const [own, other] = [mine[0], theirs[0]];
  if (!own || !other) return [];
  if (own.kind !== other.kind) {
    // A stub may call a class or a factory by the other's name, and a property a variable.
    const isNew = base?.[0] && base[0].kind !== other.kind;
    if (isNew && !accessorOf(own) && !accessorOf(other))
      context.ask(`it is now a ${other.kind} in the source. Rewrite it.`);
    return [];
  }
  if (own.kind === "function") return mergeFunction(sides, context);
  const one = { mine: own, theirs: other, base: base?.find(({ kind }) => kind === own.kind) };
  const revision = own.kind === "class" ? mergeClass(one, context) : mergeVariable(one, context);
  return revise(own, revision, context.style.width);
}

function mergeVariable({ mine, theirs, base }: Sides<Definition>, context: MergeContext): Revision {
  const types = { mine: mine.annotation?.text, theirs: theirs.annotation?.text };
  const annotation = context.retype({ ...types, base: base?.annotation?.text }, "type");
  const [old = "", value = ""] = [mine.value?.text, theirs.value?.text];
  const isChanged = !isSameValue(base ? base.value?.text : old, value);
  const isAlike = typeOfLiteral(value) !== "" && typeOfLiteral(value) === typeOfLiteral(old);
  const isFitting = /^(?:\w+\.)?Final$/.test(annotation ?? "") || admits(annotation, value);
  return { annotation, value: isChanged && isAlike && isFitting ? value : undefined };
}

function mergeClass(sides: Sides<Definition>, context: MergeContext): Revision {
  const { mine, theirs, base } = sides;
  const basesOf = ({ list }: Definition): string =>
    list.text.replace(/\bobject\b/, "").replace(/^\(\s*\)$/, "");
  const isAlike = (left: Definition, right: Definition): boolean =>
    namesTheSame(basesOf(left), basesOf(right));
  const isKnown = !/\bIncomplete\b/.test(theirs.list.text.replace(/\[.*\]/s, ""));
  if (base && isKnown && !isAlike(base, theirs) && !isAlike(mine, theirs)) {
    if (isAlike(mine, base) && context.adopt(theirs.list.text))
      return { bases: theirs.list.text, decorators: mergeDecorators(sides, context) };
    context.ask(`its bases are now \`${theirs.list.text || "()"}\` in the source. Change them.`);
  }
  return { decorators: mergeDecorators(sides, context) };
}

function mergeFunction({ mine, theirs, base }: Sides<Group>, context: MergeContext): Replacement[] {
  const isMain = (each: Definition): boolean => !/^(?:setter|deleter)$/.test(accessorOf(each));
  const [own, others, olds] = [mine.filter(isMain), theirs.filter(isMain), base?.filter(isMain)];
  const pick = (group: Group | undefined, index: number): Definition | undefined =>
    group?.length === 1 ? group[0] : group?.length === own.length ? group[index] : undefined;
  if (!pick(others, 0)) {
    const names = (group: Group): Set<string> => new Set(parameterNames(group));
    const [now, before] = [names(others), names(olds ?? own)];
    const isChanged = now.size !== before.size || [...now].some((name) => !before.has(name));
    if (isChanged || (olds && olds.length !== others.length))
      context.ask("its overloads in the source do not pair with those here. Compare them.");
    return [];
  }
  const overloaded = own.length > 1 && others.length === 1;
  const revisions = own.map((definition, index) => {
    const one = {
      mine: definition,
      theirs: pick(others, index) as Definition,
      base: pick(olds, index),
    };
    return mergeSignature(one, overloaded ? new Set(parameterNames(own)) : undefined, context);
  });
  const shapes = (lists: (Parameter[] | undefined)[]): number =>
    new Set(lists.map((list) => list?.map((each) => each.annotation ?? each.name).join())).size;
  const [before, after] = [own, revisions].map((all) => shapes(all.map((each) => each.parameters)));
  if ((after as number) < (before as number)) {
    context.ask("the parameter that tells its overloads apart is gone from the source. Join them.");
    return [];
  }
  return [
    ...own.flatMap((each, index) => revise(each, revisions[index] ?? {}, context.style.width)),
    ...mergeAccessors({ mine, theirs, base }, context),
  ];
}

const parameterNames = (group: Group): string[] =>
  group.flatMap(({ parameters }) => parameters.map(({ name }) => name));

const TAKES_NAMES = /^__(?:init|new|call|init_subclass)__$/;
const AWAITABLE = /\b(?:Coroutine|Awaitable|Future|Task)/;

function mergeSignature(
  sides: Sides<Definition>,
  overloaded: ReadonlySet<string> | undefined,
  context: MergeContext,
): Revision {
  const { mine, theirs, base } = sides;
  const decorators = mergeDecorators(sides, context);
  const receiverOf = (definition: Definition): Parameter[] => {
    const isStatic = hasDecorator(definition, "staticmethod") && !isImplicitlyBound(mine.name);
    const [first] = definition.parameters;
    return context.isInClass && !isStatic && first && isPositional(first) ? [first] : [];
  };
  const rest = (each: Definition): Parameter[] => each.parameters.slice(receiverOf(each).length);
  const isRebound = bindingOf(decorators) !== bindingOf(mine.decorators.map(({ text }) => text));
  // The stub may have forgotten its `self`, or the source may take it among its `*args`.
  const isForgotten = !base && mine.parameters[0]?.name === rest(theirs)[0]?.name;
  const isBare = receiverOf(mine).length === 0 || (isForgotten && receiverOf(theirs).length > 0);
  const receiver =
    isRebound ||
    (isBare &&
      bindingOf(decorators) !== "@staticmethod" &&
      !/^(?:args|kwargs)$/.test(mine.parameters[0]?.kind ?? ""))
      ? receiverOf(theirs).map(({ name, kind }): Parameter => ({ name, kind }))
      : receiverOf(mine);
  const parameters = mergeParameters(
    { mine: isBare ? mine.parameters : rest(mine), theirs: rest(theirs), base: base && rest(base) },
    { isByPosition: isDunder(mine.name) && !TAKES_NAMES.test(mine.name), overloaded },
    context,
  );
  const hasSlash = parameters[0]?.kind === "positional-only";
  const results = { mine: mine.annotation?.text, theirs: theirs.annotation?.text };
  return {
    decorators,
    parameters: [
      ...receiver.map((each): Parameter => {
        const hadSlash = rest(mine)[0]?.kind === "positional-only";
        return hasSlash || hadSlash
          ? { ...each, kind: hasSlash ? "positional-only" : "ordinary" }
          : each;
      }),
      ...parameters,
    ],
    annotation: context.retype({ ...results, base: base?.annotation?.text }, "return"),
    isAsync: mergeAsync(sides),
  };
}

/** A stub may write `async def` as a `def` that returns a coroutine, and the reverse. */
function mergeAsync({ mine, theirs, base }: Sides<Definition>): boolean {
  if (base?.isAsync === theirs.isAsync) return mine.isAsync;
  if (theirs.isAsync) return mine.isAsync || !AWAITABLE.test(mine.annotation?.text ?? "");
  const result = theirs.annotation?.text;
  return mine.isAsync && (result === undefined ? !base : AWAITABLE.test(result));
}

const BINDS = /^@(?:[\w.]*\.)?(?:staticmethod|classmethod|\w*property)$/;

function bindingOf(decorators: readonly string[]): string {
  const binding = decorators.find((text) => BINDS.test(text)) ?? "";
  return binding.endsWith("property") ? "@property" : binding;
}

/** With no base, only those that change how it is called are compared. */
function mergeDecorators(
  { mine, theirs, base }: Sides<Definition>,
  context: MergeContext,
): string[] {
  const [own, others] = [mine, theirs].map(({ decorators }) => decorators.map(({ text }) => text));
  const isBoundAlike =
    bindingOf(own ?? []) === bindingOf(others ?? []) || isImplicitlyBound(mine.name);
  const counts = ({ text, name }: Definition["decorators"][number]): boolean => {
    if (BINDS.test(text) && isBoundAlike) return false;
    return base ? name !== "overload" : BINDS.test(text) || name === "deprecated";
  };
  const staying = mine.decorators.filter(
    (each) =>
      !counts(each) ||
      hasDecorator(theirs, each.name) ||
      (base ? !hasDecorator(base, each.name) : !BINDS.test(each.text)),
  );
  const merged = staying.map(({ text }) => text);
  for (const [index, each] of theirs.decorators.entries()) {
    const isNew = !hasDecorator(mine, each.name) && !(base && hasDecorator(base, each.name));
    if (!isNew || !counts(each) || !context.adopt(each.text)) continue;
    const below = theirs.decorators.slice(index + 1).map(({ name }) => name);
    const next = staying.find(({ name }) => below.includes(name));
    merged.splice(next ? merged.indexOf(next.text) : merged.length, 0, each.text);
  }
  return merged;
}

/** A property's setter and deleter come and go. A new setter takes the getter's type. */
function mergeAccessors(
  { mine, theirs, base }: Sides<Group>,
  context: MergeContext,
): Replacement[] {
  const [getter, last] = [mine[0], mine.at(-1)] as [Definition, Definition];
  return ["setter", "deleter"].flatMap((role): Replacement | [] => {
    const [own, other, old] = [mine, theirs, base ?? mine].map((group) =>
      group.find((each) => accessorOf(each) === role),
    );
    const isCached = theirs.some((each) => hasDecorator(each, "cached_property"));
    if (own && old && !other && !isCached) {
      const start = mine[mine.indexOf(own) - 1]?.end ?? own.start;
      return { start, end: own.end, newText: "" };
    }
    if (own || old || !other || hasDecorator(getter, "cached_property")) return [];
    const [receiver, value] = other.parameters;
    const stated =
      value?.annotation && context.adopt(value.annotation) ? value.annotation : undefined;
    const type = getter.annotation?.text ?? stated;
    const list = [receiver?.name, ...(value ? [value.name + (type ? `: ${type}` : "")] : [])];
    const lines = [
      `@${getter.name}.${role}`,
      `def ${getter.name}(${list.join(", ")}) -> None: ...`,
    ];
    const newText = lines.map((line) => `\n${getter.header.indent}${line}`).join("");
    return { start: last.end, end: last.end, newText };
  });
}
