import type { Expr, Path, TypeSyntax } from "../syntax/ast";
import { type CppType, cppName } from "../type";
import { evaluate, valueOfEntities } from "./evaluate";
import { lookUp, lookUpFrom } from "./lookup";
import type { Program } from "./program";
import type { Entity, Scope } from "./scope";
import { boundTo, expansionsOf } from "./templates";
import { UNKNOWN_TYPE, type Value } from "./value";

/** The type that a spelling stands for, with every alias followed and every name qualified. */
export function resolveType(program: Program, syntax: TypeSyntax, scope: Scope): CppType {
  return program.nested<CppType>(UNKNOWN_TYPE, () => {
    const resolve = (inner: TypeSyntax): CppType => resolveType(program, inner, scope);
    switch (syntax.kind) {
      case "named": {
        const type = namedType(program, syntax, scope);
        return syntax.isConst && type.kind === "name" ? { ...type, isConst: true } : type;
      }
      case "pointer":
      case "reference": {
        const to = resolve(syntax.to);
        if (to.kind === "function" && syntax.kind === "pointer" && syntax.isToMember)
          return { kind: "pointer", to: { ...to, isMember: true } };
        return to.kind === "reference" ? { ...to, kind: syntax.kind } : { kind: syntax.kind, to };
      }
      case "array": {
        const size = syntax.size && evaluate(program, syntax.size, scope).constant;
        return { kind: "array", of: resolve(syntax.of), size: String(size ?? "") };
      }
      case "function": {
        const written = syntax.parameters.map(({ type, isPack }) =>
          isPack ? ({ kind: "expansion", to: type } as const) : type,
        );
        const parameters = resolveTypes(program, written, scope);
        const { isVariadic, isConst } = syntax;
        return {
          kind: "function",
          result: resolve(syntax.result),
          parameters,
          isVariadic,
          isConst,
        };
      }
      case "decltype":
        return program.deducing(() => evaluate(program, syntax.value, scope).type);
      case "constant":
        return (
          functionTypeOf(program, syntax.value, scope) ??
          asArgument(evaluate(program, syntax.value, scope))
        );
      default:
        return UNKNOWN_TYPE;
    }
  });
}

/** Like `resolveType`, for a list in which `T...` stands for any number. */
export function resolveTypes(program: Program, list: TypeSyntax[], scope: Scope): CppType[] {
  return list.flatMap((syntax) => {
    if (syntax.kind !== "expansion") return resolveType(program, syntax, scope);
    return (
      expansionsOf(syntax.to, scope)?.map((each) => resolveType(program, syntax.to, each)) ??
      UNKNOWN_TYPE
    );
  });
}

/** The type that a name stands for, given its template arguments as they are written in `scope`. */
export function typeOfEntities(
  program: Program,
  entities: Entity[],
  written: TypeSyntax[] | undefined,
  scope: Scope,
): CppType {
  const args = resolveTypes(program, written ?? [], scope);
  if (args.length > MOST_ARGUMENTS || sizeOf(args) > LARGEST_TYPE) return UNKNOWN_TYPE;
  const entity = entities.find(isTag) ?? entities.find(isType) ?? entities[0];
  if (entity?.kind === "external") return cppName(plainName(entity.name), ...args);
  if (entity?.kind === "types") {
    const [type = UNKNOWN_TYPE] = entity.types;
    return written && type.kind === "name" ? { ...type, args } : type;
  }
  // Inside a class its own name finds the constructors, and means the class.
  const self =
    entity?.kind === "declared" && entity.declaration.kind === "function" && entity.scope.self;
  if (self) return written ? { ...self, args } : self;
  if (entity?.kind !== "declared" || !isType(entity))
    return asArgument(valueOfEntities(program, entities, written && args));
  const { declaration, scope: home } = entity;
  const { template = [] } = declaration;
  if (declaration.kind === "alias") {
    const isFixed = !home.name && /^(?:u?int\d+_t|s?size_t|bool)$/.test(declaration.name);
    if (isFixed) return cppName(declaration.name);
    const { scope: inner } = boundTo(program, template, args, home);
    return home.hiding(entity, () => resolveType(program, declaration.type, inner));
  }
  const name = home.qualified(declaration.name);
  const tags = entities.filter(isTag);
  if (tags.length >= (program.tags.get(name)?.length ?? 0)) program.tags.set(name, tags);
  const withDefaults = tags.flatMap(
    (each) => (each.kind === "declared" && each.declaration.template) || [],
  );
  const parameters = template.map(
    (each) => withDefaults.find(({ name, default: value }) => value && name === each.name) ?? each,
  );
  return cppName(name, ...(written ? boundTo(program, parameters, args, home).args : []));
}

export function isType(entity: Entity): boolean {
  if (entity.kind === "types") return entity.types[0]?.kind !== "value";
  return entity.kind === "declared" && (entity.declaration.kind === "alias" || isTag(entity));
}

const MOST_ARGUMENTS = 64;
/** In names. Templates that double a type at each step would otherwise fill the memory. */
const LARGEST_TYPE = 400;

function sizeOf(types: CppType[]): number {
  let size = 0;
  for (const type of types) {
    if (type.kind === "name") size += 1 + type.name.length / 50 + sizeOf(type.args);
    else if (type.kind === "function") size += sizeOf([type.result, ...type.parameters]);
    else if (type.kind !== "value") size += 1 + sizeOf([type.kind === "array" ? type.of : type.to]);
  }
  return size;
}

const isTag = (entity: Entity): boolean =>
  entity.kind === "declared" &&
  (entity.declaration.kind === "class" || entity.declaration.kind === "enum");

function namedType(
  program: Program,
  syntax: TypeSyntax & { kind: "named" },
  scope: Scope,
): CppType {
  const { path, within, at } = syntax;
  const outer: Entity[] | undefined = within && [
    { kind: "types", types: [resolveType(program, within, scope)], isPack: false },
  ];
  const whole: Path = outer ? [{ name: "" }, ...path] : path;
  const entities = outer
    ? lookUpFrom(program, outer, whole, scope, at)
    : lookUp(program, path, scope, at);
  const args = path.at(-1)?.args;

  const enclosing = !args && path.length === 1 ? enclosingClass(scope, path[0]?.name) : undefined;
  return enclosing ?? typeOfEntities(program, entities, args, scope);
}

function enclosingClass(from: Scope, name: string | undefined): CppType | undefined {
  for (let scope: Scope | undefined = from; scope; scope = scope.parent)
    if (scope.self && `::${scope.self.name}`.endsWith(`::${name}`)) return scope.self;
  return undefined;
}

/** A constant as a template's argument. */
function asArgument({ constant, external }: Value): CppType {
  if (constant === undefined) return external ?? UNKNOWN_TYPE;
  return { kind: "value", text: JSON.stringify(constant) };
}

/** The grammar may take the `Result(Argument)` in `std::function<...>` for a call. */
function functionTypeOf(program: Program, call: Expr, scope: Scope): CppType | undefined {
  if (call.kind !== "call") return undefined;
  const types = [call.callee, ...call.args].map((each) => {
    if (each.kind !== "name") return undefined;
    const isTypeName = lookUp(program, each.path, scope, each.at).every(
      (entity) => entity.kind === "external" || isType(entity),
    );
    return isTypeName ? resolveType(program, { ...each, kind: "named" }, scope) : undefined;
  });
  const [result, ...parameters] = types.filter((type) => type !== undefined);
  return result && !types.includes(undefined)
    ? { kind: "function", result, parameters }
    : undefined;
}

/** One spelling for each arithmetic type. */
function plainName(name: string): string {
  if (name === "unsigned") return "unsigned int";
  if (/^(?:unsigned |signed )?(?:short|long|long long) int$/.test(name)) return name.slice(0, -4);
  return name.replace(/^std::(?=\w+_t$)/, "");
}
