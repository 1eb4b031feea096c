import { scalarOf } from "../standard";
import type { Declaration, FunctionDeclaration, TypeSyntax } from "../syntax/ast";
import { type CppType, pointee } from "../type";
import { evaluate, evaluateAll } from "./evaluate";
import { runBody } from "./execute";
import { derivesFrom, scopeOfType } from "./instances";
import { lookUp } from "./lookup";
import { converted } from "./objects";
import type { Program } from "./program";
import { Scope } from "./scope";
import { boundTo, deduce } from "./templates";
import { resolveType, resolveTypes, typeOfEntities } from "./types";
import {
  type Callable,
  isUnknown,
  nameOf,
  pointerTo,
  typeKey,
  UNKNOWN,
  UNKNOWN_TYPE,
  type Value,
  VOID,
} from "./value";

/** A function's type, with the names of its parameters. */
export interface CppSignature {
  /** The class whose object it is called on. */
  receiver?: CppType;
  parameters: { name?: string; type: CppType }[];
  result: CppType;
}

export function signatureOf(
  program: Program,
  callable: Callable,
  args: Value[] = [],
): CppSignature {
  const { declaration } = callable;
  const scope = instantiate(program, callable, args);
  return {
    receiver: declaration.isStatic ? undefined : callable.scope.self,
    parameters: parametersOf(program, declaration, scope),
    get result() {
      return resultOf(program, callable, args);
    },
  };
}

/** Its declared result, or what its body shows `auto` to be. */
export function resultOf(program: Program, callable: Callable, args: Value[]): CppType {
  const { result } = callable.declaration.type;
  if (!isAuto(result)) {
    const scope = instantiate(program, callable, args);
    const needsParameters = JSON.stringify(result, kindsOnly).includes("decltype");
    return resolveType(program, result, needsParameters ? enter(program, callable, args) : scope);
  }
  const { body } = callable.declaration;
  if (!body) return UNKNOWN_TYPE;
  if (!body.tokens.some(({ text }) => text === "return")) return VOID;
  return program.deducing(() => invoke(program, callable, args).type);
}

/** Runs a function's body on what is known of its arguments. */
export function invoke(program: Program, callable: Callable, args: Value[], object?: Value): Value {
  const { body, type } = callable.declaration;
  if (!body) return UNKNOWN;
  return program.nested(UNKNOWN, () => {
    const scope = enter(program, callable, args, object);
    for (const { name, args: given } of callable.declaration.initializers ?? []) {
      const values = evaluateAll(program, given, scope);
      const [field] = lookUp(program, [{ name }], callable.scope, callable.declaration.at);
      const isField = field?.kind === "declared" && field.declaration.kind === "variable";
      if (!isField || values.length !== 1 || !values[0] || !object?.fields) {
        program.library?.lose(values, callable.declaration.at, `what \`${name}\` does is not read`);
        continue;
      }
      object.fields.set(name, values[0]);
      scope.bind(name, { kind: "variable", value: values[0], doubt: program.doubt });
    }
    const value = runBody(program, body, scope);
    return isAuto(type.result)
      ? value
      : converted(program, value, resolveType(program, type.result, scope));
  });
}

/** The scope of a function's body, with its parameters bound. */
export function enter(program: Program, callable: Callable, args: Value[], object?: Value): Scope {
  const scope = new Scope(instantiate(program, callable, args));
  const { doubt } = program;
  const { self } = callable.scope;
  if (self)
    scope.bind("this", { kind: "variable", value: { ...object, type: pointerTo(self) }, doubt });
  for (const [name, value] of object?.fields ?? [])
    scope.bind(name, { kind: "variable", value, doubt });
  for (const [index, parameter] of callable.declaration.type.parameters.entries()) {
    const { name = "", type: written } = parameter;
    if (parameter.isPack) {
      scope.bind(name, { kind: "pack", values: args.slice(index) });
      break;
    }
    const fallback = args.length > 0 && parameter.default;
    const given = args[index] ?? (fallback ? evaluate(program, fallback, scope) : UNKNOWN);
    const type = isAuto(written) ? undefined : resolveType(program, written, scope);
    const value = type && !isUnknown(type) ? converted(program, given, type) : given;
    scope.bind(name, { kind: "variable", value, type, doubt });
  }
  return scope;
}

/** The overloads that fit some arguments best. More than one means that the types do not tell. */
export function bestOverloads(program: Program, callables: Callable[], args: Value[]): Callable[] {
  const possible = callables.filter(({ declaration: { type } }) => {
    const least = type.parameters.filter((each) => !each.default && !each.isPack).length;
    const isOpen = type.isVariadic || type.parameters.at(-1)?.isPack;
    return args.length >= least && (isOpen || args.length <= type.parameters.length);
  });
  if (possible.length <= 1) return possible;
  const scores = possible.map((callable) =>
    signatureOf(program, callable, args).parameters.reduce(
      (sum, { type }, index) => sum + fitness(program, args[index], type),
      callable.declaration.template?.length && args.every(({ type }) => !isUnknown(type))
        ? -0.5
        : 0,
    ),
  );
  const best = Math.max(...scores);
  return possible.filter((_, index) => scores[index] === best);
}

/** One callable for each function, where a header declares what a source file defines. */
export function distinctOverloads(program: Program, all: Callable[]): Callable[] {
  if (all.length <= 1) return all;
  const general = all.filter((each) => !each.templateArgs || !isSpecialization(each));
  const special = all.filter(
    (each) => !general.includes(each) && isForItsArguments(program, each, general),
  );
  const callables = special.length > 0 ? special : general;
  const found = new Map<string, Callable>();
  for (const callable of callables) {
    const key = overloadKey(program, callable);
    const known = found.get(key);
    found.set(key, known ? merged(known, callable) : callable);
  }
  return [...found.values()];
}

/** The callable with its body, from whichever source file of the project holds that. */
export function definitionOf(
  program: Program,
  callable: Callable,
  isInAnyFile = false,
): Callable | undefined {
  const { declaration, scope } = callable;
  if (declaration.body) return callable;
  if (program.prelude.includes(declaration.at.file)) return undefined;
  return program.search(
    declaration.name,
    () => {
      const candidates = program.declarationsNamed(declaration.name).flatMap((each) => {
        const other = each.declaration;
        if (other.kind !== "function" || !other.body) return [];
        if (other.type.parameters.length !== declaration.type.parameters.length) return [];
        return ownerOf(program, other, each.scope)?.name === scope.name
          ? { ...callable, declaration: other }
          : [];
      });
      const isOverloaded = candidates.length > 1;
      const key = isOverloaded && overloadKey(program, callable);
      const visible = candidates.filter((each) => each.declaration.at.file === declaration.at.file);
      const found = [...visible, ...candidates].find(
        (each) => !isOverloaded || overloadKey(program, each) === key,
      );
      return found && merged(callable, found);
    },
    isInAnyFile,
  );
}

/** The free functions of a name that any source file of the project defines for the others. */
export function definitionsNamed(program: Program, name: string): Callable[] {
  const find = (): Callable[] | undefined => {
    const found = program
      .declarationsNamed(name)
      .flatMap(({ declaration: each, scope }) =>
        each.kind === "function" && each.body && !each.isStatic && !each.qualifier
          ? { declaration: each, scope }
          : [],
      );
    return found.length > 0 ? found : undefined;
  };
  return program.search(name, find) ?? [];
}

/** The local variables that a lambda's body names. */
export function capturedBy(program: Program, { declaration, scope }: Callable): Value[] {
  const words = declaration.name
    ? []
    : (declaration.body?.tokens.filter(({ kind }) => kind === "word") ?? []);
  return words
    .flatMap((word) => lookUp(program, [{ name: word.text }], scope, word))
    .flatMap((entity) => (entity.kind === "variable" ? entity.value : []));
}

export function isAuto(type: TypeSyntax): boolean {
  return (
    type.kind === "auto" ||
    ((type.kind === "pointer" || type.kind === "reference") && isAuto(type.to))
  );
}

const isSpecialization = ({ declaration }: Callable): boolean =>
  declaration.pattern !== undefined || declaration.template?.length === 0;

/** One that does not write its arguments out has the type that they give a template. */
function isForItsArguments(program: Program, special: Callable, templates: Callable[]): boolean {
  const { declaration, scope, templateArgs = [] } = special;
  const keyOf = (types: CppType[]): string => types.map(typeKey).join();
  if (declaration.pattern)
    return keyOf(resolveTypes(program, declaration.pattern, scope)) === keyOf(templateArgs);
  const typeOf = (each: Callable): string =>
    keyOf([resolveType(program, each.declaration.type, instantiate(program, each, []))]);
  return templates.some((each) => typeOf(each) === typeOf(special));
}

const kindsOnly = (key: string, value: unknown): unknown =>
  key === "at" || key === "value" ? undefined : value;

function instantiate(program: Program, callable: Callable, args: Value[]): Scope {
  const { declaration, scope, templateArgs = [] } = callable;
  const { template = [], type } = declaration;
  if (template.length === 0) return scope;
  const actual = args.map((each) => each.type);
  const { deduced } = deduce(program, template, writtenTypes(type.parameters), actual, scope);
  return boundTo(program, template, templateArgs, scope, args.length > 0 ? deduced : undefined)
    .scope;
}

const writtenTypes = (parameters: FunctionDeclaration["type"]["parameters"]): TypeSyntax[] =>
  parameters.map(({ type, isPack }) => (isPack ? { kind: "expansion", to: type } : type));

function parametersOf(program: Program, { type }: FunctionDeclaration, scope: Scope) {
  return type.parameters.flatMap((parameter) =>
    resolveTypes(program, writtenTypes([parameter]), scope).map((each) => ({
      name: parameter.isPack ? undefined : parameter.name,
      type: each,
    })),
  );
}

function overloadKey(program: Program, callable: Callable): string {
  const { type, template } = callable.declaration;
  const types = signatureOf(program, callable).parameters.map((each) => typeKey(each.type));
  return `${types} ${type.isConst} ${template?.length}`;
}

/** The body and its names from the definition; the defaults and the comment from either. */
function merged(first: Callable, second: Callable): Callable {
  const [declared, defined] = first.declaration.body ? [second, first] : [first, second];
  const { type, comment, isStatic } = declared.declaration;
  const own = defined.declaration;
  const parameters = own.type.parameters.map((each, index) => ({
    ...each,
    name: each.name ?? type.parameters[index]?.name,
    default: each.default ?? type.parameters[index]?.default,
  }));
  const declaration = {
    ...own,
    type: { ...own.type, parameters },
    comment: comment ?? own.comment,
    isStatic,
  };
  return { ...defined, declaration };
}

/** The namespace or class that a definition in `scope` belongs to. */
export function ownerOf(
  program: Program,
  { qualifier, at }: Declaration,
  scope: Scope,
): Scope | undefined {
  if (!qualifier) return scope;
  const entities = lookUp(program, qualifier, scope, at);
  const namespace = entities.find((each) => each.kind === "namespace")?.scope;
  return (
    namespace ??
    scopeOfType(program, typeOfEntities(program, entities, qualifier.at(-1)?.args, scope))
  );
}

function fitness(program: Program, given: Value | undefined, wanted: CppType): number {
  if (!given || isUnknown(given.type) || isUnknown(wanted)) return 0;
  if (typeKey(given.type) === typeKey(wanted)) return 4;
  if (derivesFrom(program, pointee(given.type), pointee(wanted))) return 3;
  const [from, to] = [given.type, wanted].map((type) => scalarOf(nameOf(type)));
  if (!from || !to) return from || to ? -2 : -1;
  return JSON.stringify(from) === JSON.stringify(to) ? 2 : 0;
}
