import { scalarOf } from "../standard";
import type { Expr } from "../syntax/ast";
import { type CppType, cppName, pointee, unqualified } from "../type";
import { evaluate, evaluateAll, valueOfEntities, variableNamed } from "./evaluate";
import {
  bestOverloads,
  definitionOf,
  definitionsNamed,
  invoke,
  isAuto,
  resultOf,
} from "./functions";
import { scopeOfType } from "./instances";
import { lookUp, membersOf, membersOfType } from "./lookup";
import { converted, forget } from "./objects";
import type { LibraryCall, Program } from "./program";
import type { Scope } from "./scope";
import { isType, resolveTypes, typeOfEntities } from "./types";
import {
  type Callable,
  nameOf,
  typeKey,
  UNKNOWN,
  UNKNOWN_TYPE,
  type Value,
  VOID,
  withoutReference,
} from "./value";

type Call = Expr & { kind: "call" };
type Member = Expr & { kind: "member" };
export type CallSite = Pick<LibraryCall, "scope" | "at" | "end">;

/** A loop, since a chain of `.def` calls can be thousands long. */
export function evaluateCall(program: Program, outermost: Call, scope: Scope): Value {
  const chain: [Call, Member][] = [];
  let start: Expr = outermost;
  for (; start.kind === "call" && start.callee.kind === "member"; start = start.callee.object)
    chain.push([start, start.callee]);
  let value =
    start.kind === "call" ? plainCall(program, start, scope) : evaluate(program, start, scope);
  for (const [call, member] of chain.reverse())
    value = methodCall(program, value, call, member, scope);
  return value;
}

/** A field or the methods of an object. */
export function memberOf(program: Program, written: Value, member: Member, scope: Scope): Value {
  const { name, at } = member;
  const object = member.isArrow ? pointedTo(program, written, { scope, at, end: at }) : written;
  const stored =
    object.fields?.get(name) ?? (object.fields ? undefined : program.strayFields.get(name));
  if (stored) return stored;
  const part = object.items?.[["first", "second"].indexOf(name)];
  if (part) return part;
  const args = member.args && resolveTypes(program, member.args, scope);
  const found = valueOfEntities(program, membersOfType(program, object.type, name, at), args);
  // What an initializer leaves out is zero.
  return object.fields && object.items && !found.callables ? { ...found, constant: 0 } : found;
}

/** `T(args)`, or `T{list}`. */
export function construct(
  program: Program,
  type: CppType,
  given: Value[] | Value,
  site: CallSite,
): Value {
  const args = Array.isArray(given) ? given : (given.items ?? []);
  const special = type.kind === "name" && program.library?.call({ callee: type, args, ...site });
  if (special) return special;
  const [only] = args;
  if (only && args.length === 1 && (type.kind !== "name" || scalarOf(type.name)))
    return converted(program, only, type);
  const { callables } = valueOfEntities(
    program,
    membersOfType(program, type, unqualified(nameOf(type)), site.at),
  );
  const isFollowed =
    callables && !program.isDeducing && program.library?.mustRun(args, VOID, NO_BODY);
  if (isFollowed) {
    const made = { type, fields: new Map() };
    callOverloads(program, callables, args, site, made);
    if (made.fields.size > 0) return made;
  } else
    program.library?.lose(args, site.at, `the constructor of \`${typeKey(type)}\` was not found`);
  return Array.isArray(given)
    ? { type, items: args.length === 0 ? [] : undefined }
    : converted(program, given, type);
}

/** Calls the overload that fits. It is run only when that could matter to the binding. */
export function callOverloads(
  program: Program,
  callables: Callable[],
  args: Value[],
  site: CallSite,
  object?: Value,
): Value {
  const best = bestOverloads(program, callables, args);
  const { library, isDeducing } = program;
  const [chosen] = best;
  const isDeduced = chosen !== undefined && isAuto(chosen.declaration.type.result);
  const result = isDeduced || !chosen ? UNKNOWN_TYPE : agreedResult(program, best, args);
  const inputs = object ? [object, ...args] : args;
  const isLambda = chosen?.declaration.name === "";
  if (!isDeducing && (isLambda || library?.mustRun(inputs, result, chosen?.declaration.body))) {
    const defined = chosen && definitionOf(program, chosen);
    if (defined) return invoke(program, defined, args, object);
    if (!chosen || !program.prelude.includes(chosen.declaration.at.file))
      library?.lose(
        inputs,
        site.at,
        `the definition of \`${callables[0]?.declaration.name}\` was not found`,
      );
  }
  if (!chosen) return UNKNOWN;
  if (best.length === 1 && isDeduced)
    return isDeducing
      ? { type: resultOf(program, chosen, args) }
      : invoke(program, chosen, args, object);
  const maker =
    best.length === 1 && !isDeducing && !object
      ? textMaker(program, chosen, args, result)
      : undefined;
  const made = maker && program.withinSteps(TEXT_STEPS, () => invoke(program, maker, args));
  if (made) return made;
  return { type: isDeduced ? agreedResult(program, best, args) : result };
}

/** Calls a method or an operator of an object. Nothing when it has none of that name. */
export function callMember(
  program: Program,
  object: Value,
  name: string,
  args: Value[],
  site: CallSite,
): Value | undefined {
  const { callables } = valueOfEntities(
    program,
    membersOfType(program, object.type, name, site.at),
  );
  return callables && callOverloads(program, callables, args, site, object);
}

/** The functions of a name in the namespaces of the arguments' classes, and their friends. */
export function foundByArguments(
  program: Program,
  name: string,
  args: Value[],
  { at }: CallSite,
): Callable[] {
  const scopes = new Set<Scope>();
  for (const { type } of args)
    for (let scope = scopeOfType(program, pointee(type)); scope; scope = scope.parent)
      scopes.add(scope);
  const entities = new Set([...scopes].flatMap((scope) => membersOf(program, scope, name, at)));
  const { callables = [] } = valueOfEntities(program, [...entities]);
  return callables.filter(({ declaration, scope }) => !scope.self || declaration.isStatic);
}

/** A function that takes longer over a text works on it letter by letter, which is not followed. */
const TEXT_STEPS = 2000;

const NO_BODY = { tokens: [], statements: () => [] };

function plainCall(program: Program, call: Call, scope: Scope): Value {
  const { callee, at, end } = call;
  const site = { scope, at, end };
  if (callee.kind !== "name")
    return callValue(
      program,
      evaluate(program, callee, scope),
      evaluateAll(program, call.args, scope),
      site,
    );
  const entities = lookUp(program, callee.path, scope, at);
  const { name = "", args: written } = callee.path.at(-1) ?? {};
  const args = evaluateAll(program, call.args, scope);
  const [first] = entities;
  const isScalar = first?.kind === "external" && scalarOf(first.name);
  if (isScalar || (first && entities.every(isType)))
    return construct(program, typeOfEntities(program, entities, written, scope), args, site);
  const templateArgs = written && resolveTypes(program, written, scope);
  const value = valueOfEntities(program, entities, templateArgs);
  const home = value.callables?.[0]?.scope;
  if (home?.self && `::${home.self.name}`.endsWith(`::${name}`))
    return construct(program, home.self, args, site);
  // A method may call another with no `this->`, also one of a base from a library.
  const self = valueOfEntities(program, lookUp(program, [{ name: "this" }], scope, at));
  const inherited =
    value.external &&
    self.meaning &&
    program.library?.call({
      callee: cppName(name, ...(templateArgs ?? [])),
      receiver: self,
      args,
      ...site,
    });
  if (inherited) return inherited;
  if (value.callables && home?.self && (self.meaning || self.fields))
    return callOverloads(program, value.callables, args, site, self);
  // A project may define a function of Python's own, for the versions that lack it.
  const known =
    value.external ??
    (first?.kind === "declared"
      ? cppName(first.scope.qualified(name), ...(templateArgs ?? []))
      : undefined);
  const special = known && program.library?.call({ callee: known, args, ...site });
  if (special) return special;
  const isUndeclared = value.external && callee.path.length === 1;
  const nearby = isUndeclared ? foundByArguments(program, name, args, site) : [];
  // The header that declares a helper may be one that only the build includes.
  if (isUndeclared && nearby.length === 0 && !program.isDeducing && args.some(isBeingBuilt))
    nearby.push(...definitionsNamed(program, name));
  if (nearby.length > 0)
    return callOverloads(
      program,
      nearby.map((each) => ({ ...each, templateArgs })),
      args,
      site,
    );
  return callValue(program, value, args, site);
}

const isBeingBuilt = ({ meaning }: Value): boolean => meaning !== undefined;

function callValue(program: Program, callee: Value, args: Value[], site: CallSite): Value {
  if (callee.callables) {
    const [first] = args;
    const isForwarding = /^(?:move|forward)$/.test(callee.callables[0]?.declaration.name ?? "");
    return isForwarding && first && args.length === 1
      ? first
      : callOverloads(program, callee.callables, args, site);
  }
  const special = program.library?.call({
    callee: cppName("operator()"),
    receiver: callee,
    args,
    ...site,
  });
  const called = special ?? callMember(program, callee, "operator()", args, site);
  if (called) return called;
  const name = callee.external ? `\`${callee.external.name}\`` : "this function";
  program.library?.lose(args, site.at, `the definition of ${name} was not found`);
  const type = pointee(callee.type);
  return type.kind === "function" ? { type: type.result } : UNKNOWN;
}

function methodCall(
  program: Program,
  object: Value,
  call: Call,
  member: Member,
  scope: Scope,
): Value {
  const site = { scope, at: member.at, end: call.end };
  const args = evaluateAll(program, call.args, scope);
  const callee = cppName(member.name, ...resolveTypes(program, member.args ?? [], scope));
  const special = program.library?.call({ callee, receiver: object, args, ...site });
  if (special) return special;
  const method = memberOf(program, object, member, scope);
  const isText = typeof object.constant === "string";
  if (isText && /^(?:c_str|data|str)$/.test(member.name))
    return { ...object, type: { kind: "pointer", to: cppName("char") } };
  if (object.items && !object.fields && member.name === "size")
    return { type: cppName("size_t"), constant: object.items.length };
  const isChanging = !method.callables?.every(({ declaration }) => declaration.type.isConst);
  const variable =
    isChanging && (isText || object.items)
      ? variableNamed(program, member.object, scope)
      : undefined;
  const [added] = args;
  if (
    variable &&
    object.items &&
    added &&
    member.name === "push_back" &&
    program.doubt <= variable.doubt
  )
    variable.value = { ...object, items: [...object.items, added] };
  else if (variable) forget(variable);
  if (!method.callables) {
    if (/^(?:def|add)/.test(member.name))
      program.library?.lose(
        [object],
        site.at,
        `the definition of \`${member.name}\` was not found`,
      );
    return callValue(program, method, args, site);
  }
  return callOverloads(program, method.callables, args, site, object);
}

function pointedTo(program: Program, pointer: Value, site: CallSite): Value {
  const type = withoutReference(pointer.type);
  const first = pointer.fields ? undefined : pointer.items?.[0];
  if (type.kind === "array" || type.kind === "pointer")
    return first ?? { ...pointer, type: type.kind === "array" ? type.of : type.to };
  const next = callMember(program, pointer, "operator->", [], site);
  return next ? { type: pointee(next.type) } : UNKNOWN;
}

function agreedResult(program: Program, callables: Callable[], args: Value[]): CppType {
  const [first = UNKNOWN_TYPE, ...others] = callables.map((each) => resultOf(program, each, args));
  return others.every((other) => typeKey(other) === typeKey(first)) ? first : UNKNOWN_TYPE;
}

/** A short function that makes a name or a docstring out of constants. */
function textMaker(
  program: Program,
  callable: Callable,
  args: Value[],
  result: CppType,
): Callable | undefined {
  const isText = /^(?:char|std::string|std::string_view)$/.test(nameOf(result));
  if (!isText || args.some(({ constant }) => constant === undefined)) return undefined;
  // One with no argument gives a version or the like, of which only the type matters.
  const defined = args.length > 0 ? definitionOf(program, callable, true) : callable;
  const length = defined?.declaration.body?.tokens.length;
  return length !== undefined && length < 1000 ? defined : undefined;
}
