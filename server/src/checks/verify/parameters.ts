import type { Parameter, ParameterKind } from "../../model/declaration";
import type { Expression } from "../../model/expression";
import { isDunder, isPrivate, legalName } from "../../model/names";
import { isPositional } from "../../model/parameters";
import type { RuntimeParameter, RuntimeValue } from "./facts";
import type { Problem } from "./mismatch";
import { describeValue, isSameValue } from "./values";

export interface Comparison {
  name: string;
  /** The stub's overloads, with no `self` or `cls`. */
  overloads: Parameter[][];
  mayHold(type: Expression, value: RuntimeValue): boolean;
}

/**
 * Every call that an overload allows must be possible, and the overloads together must offer every
 * parameter. `actual` has several signatures when a binding system declares overloads of its own.
 */
export function compareParameters(stub: Comparison, actual: RuntimeParameter[][]): Problem[] {
  const overloads = stub.overloads.map(withLegacyPositionalOnly).map(shapeOf);
  const runtimes = actual.map(shapeOf);
  const rules: Rules = {
    isOnly: overloads.length === 1 && runtimes.length === 1,
    hasNames: !isDunder(stub.name) || CALLED_BY_NAME.has(stub.name),
  };
  const problems = overloads.flatMap((overload) => {
    const attempts = runtimes.map((runtime) => impossibleCalls(overload, runtime, rules));
    return attempts.reduce((best, next) => (next.length < best.length ? next : best));
  });
  for (const runtime of runtimes) {
    problems.push(...unoffered(overloads, runtime, rules));
    if (runtimes.length === 1) problems.push(...wrongDefaults(overloads, runtime, rules, stub));
  }
  return [...new Map(problems.map((problem) => [problem.text, problem])).values()];
}

/** Python passes the arguments of every other special method by position. */
const CALLED_BY_NAME = new Set(["__init__", "__new__", "__call__", "__init_subclass__"]);

interface Rules {
  /** With one signature on each side, the stub must not be stricter than the runtime either. */
  isOnly: boolean;
  hasNames: boolean;
}

interface Shape<P> {
  positional: P[];
  keywordOnly: P[];
  args?: P;
  kwargs?: P;
}

type Stub = Shape<Parameter>;
type Runtime = Shape<RuntimeParameter>;

function shapeOf<P extends { kind: ParameterKind }>(parameters: P[]): Shape<P> {
  return {
    positional: parameters.filter(isPositional),
    keywordOnly: parameters.filter(({ kind }) => kind === "keyword-only"),
    args: parameters.find(({ kind }) => kind === "args"),
    kwargs: parameters.find(({ kind }) => kind === "kwargs"),
  };
}

/** Before `/`, a stub wrote `__name`. */
function withLegacyPositionalOnly(parameters: Parameter[]): Parameter[] {
  return parameters.map((each) =>
    each.kind === "ordinary" && each.name.startsWith("__") && !each.name.endsWith("__")
      ? { ...each, kind: "positional-only" }
      : each,
  );
}

function impossibleCalls(stub: Stub, runtime: Runtime, { isOnly, hasNames }: Rules): Problem[] {
  const problems: Problem[] = [];
  const report = (text: string, rule: Problem["rule"] = "parameter-mismatch"): void => {
    problems.push({ rule, text });
  };
  const supplied = new Set<RuntimeParameter>();
  const pair = (ours: Parameter, theirs: RuntimeParameter): void => {
    supplied.add(theirs);
    if (!ours.default || theirs.default) return;
    report(`gives \`${ours.name}\` a default, but at run time it is required.`, "default-mismatch");
  };

  for (const [index, ours] of stub.positional.entries()) {
    const theirs = runtime.positional[index];
    if (!theirs) {
      const keyword = runtime.keywordOnly.find(({ name }) => name === ours.name);
      if (keyword) pair(ours, keyword);
      if (runtime.args) continue;
      if (keyword || (runtime.kwargs && ours.kind === "ordinary"))
        report(`takes \`${ours.name}\` by keyword only at run time. Put \`*\` before it.`);
      else report(`has no parameter \`${ours.name}\` at run time.`);
      continue;
    }
    pair(ours, theirs);
    if (!hasNames) continue;
    if (theirs.kind === "positional-only") {
      if (ours.kind === "positional-only") continue;
      const text = `takes \`${ours.name}\` by position only at run time. Put \`/\` after it.`;
      report(text, "positional-only-mismatch");
    } else if (ours.kind === "ordinary") {
      if (ours.name === legalName(theirs.name)) continue;
      report(`names a parameter \`${ours.name}\`, but at run time it is \`${theirs.name}\`.`);
    } else if (isOnly && isSpellable(theirs.name)) {
      const text = `also takes \`${theirs.name}\` by keyword at run time. Move \`/\` before it.`;
      report(text, "positional-only-mismatch");
    }
  }
  for (const ours of stub.keywordOnly) {
    const theirs = byKeyword(runtime, ours.name);
    if (theirs) pair(ours, theirs);
    else if (!runtime.kwargs) report(`takes no keyword \`${ours.name}\` at run time.`);
    if (isOnly && theirs?.kind === "ordinary") {
      report(`also takes \`${ours.name}\` by position at run time. Move it before \`*\`.`);
    }
  }
  if (stub.args && !runtime.args) report(`has no \`*${stub.args.name}\` at run time.`);
  if (stub.kwargs && !runtime.kwargs && !isUnpacked(stub.kwargs)) {
    report(`has no \`**${stub.kwargs.name}\` at run time.`);
  }
  for (const theirs of [...runtime.positional, ...runtime.keywordOnly]) {
    if (theirs.default || supplied.has(theirs) || stub.args || stub.kwargs) continue;
    report(lacks(theirs.name));
  }
  return problems;
}

function unoffered(overloads: Stub[], runtime: Runtime, { isOnly }: Rules): Problem[] {
  const texts = [...runtime.positional, ...runtime.keywordOnly]
    .filter((theirs) => !(theirs.default && isPrivate(theirs.name)))
    .filter((theirs) => theirs.kind !== "keyword-only" || legalName(theirs.name) === theirs.name)
    .filter((theirs) => !overloads.some((stub) => counterpart(stub, runtime, theirs)))
    .filter((theirs) => !overloads.some((stub) => isCaught(stub, theirs, isOnly)))
    .map(({ name }) => lacks(name));
  // A stub may spell out what `*args` and `**kwargs` really take.
  const [stub] = overloads;
  if (isOnly && stub && runtime.args && !stub.args && !runtime.kwargs) {
    if (stub.positional.length <= runtime.positional.length) {
      texts.push(lacks(`*${runtime.args.name}`));
    }
  }
  return texts.map((text) => ({ rule: "parameter-mismatch", text }));
}

function isCaught(stub: Stub, { kind }: RuntimeParameter, isOnly: boolean): boolean {
  if (kind !== "positional-only" && stub.kwargs && isUnpacked(stub.kwargs)) return true;
  const byPosition = kind !== "keyword-only" && stub.args;
  return !isOnly && Boolean(byPosition || (kind !== "positional-only" && stub.kwargs));
}

function wrongDefaults(
  overloads: Stub[],
  runtime: Runtime,
  { isOnly }: Rules,
  { mayHold }: Comparison,
): Problem[] {
  const texts = [...runtime.positional, ...runtime.keywordOnly].flatMap((theirs) => {
    const value = theirs.default;
    const twins = overloads.map((stub) => counterpart(stub, runtime, theirs));
    const [ours] = twins;
    if (!value || !ours) return [];
    const actual = `the default of \`${theirs.name}\` is ${describeValue(value)} at run time`;
    if (twins.every((twin) => twin && !twin.default)) {
      return [`requires \`${ours.name}\`, but at run time it has a default.`];
    }
    if (!isOnly) return [];
    if (ours.default && isSameValue(ours.default, value) === false) {
      return [`has another default in the stub: ${actual}.`];
    }
    const isHeld = !ours.annotation || mayHold(ours.annotation.type, value);
    return isHeld ? [] : [`has a type that excludes its default: ${actual}.`];
  });
  return texts.map((text) => ({ rule: "default-mismatch", text }));
}

function counterpart(
  stub: Stub,
  runtime: Runtime,
  theirs: RuntimeParameter,
): Parameter | undefined {
  const named = theirs.kind === "positional-only" ? undefined : byKeyword(stub, theirs.name);
  return named ?? stub.positional[runtime.positional.indexOf(theirs)];
}

function byKeyword<P extends { name: string; kind: ParameterKind }>(
  { positional, keywordOnly }: Shape<P>,
  name: string,
): P | undefined {
  return [...keywordOnly, ...positional].find(
    (each) => legalName(each.name) === legalName(name) && each.kind !== "positional-only",
  );
}

/** A stub cannot offer `from` or `__x` as a keyword. */
const isSpellable = (name: string): boolean => legalName(name) === name && !name.includes("__");

/** `**kwargs: Unpack[Options]` stands for named keywords. */
function isUnpacked({ annotation }: Parameter): boolean {
  const type = annotation?.type;
  return type?.kind === "subscript" && type.base.kind === "name" && type.base.name === "Unpack";
}

const lacks = (name: string): string => `has a parameter \`${name}\` that the stub lacks.`;
