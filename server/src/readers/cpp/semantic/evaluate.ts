import type { Declaration, EnumDeclaration, Expr, VariableDeclaration } from "../syntax/ast";
import { type CppType, cppName } from "../type";
import { construct, evaluateCall, memberOf } from "./calls";
import { distinctOverloads, isAuto, ownerOf } from "./functions";
import { withoutTokens } from "./instances";
import { lookUp } from "./lookup";
import { converted, forget, globalVariable, initialValue, store } from "./objects";
import { applyBinary, applyIndex, applyUnary } from "./operators";
import type { Program } from "./program";
import { type Entity, Scope, type Variable } from "./scope";
import { boundTo, expansionsOf } from "./templates";
import { resolveType, resolveTypes } from "./types";
import {
  BOOL,
  C_STRING,
  type Callable,
  INT,
  isUnknown,
  numberIn,
  pointerTo,
  truthOf,
  typeKey,
  UNKNOWN,
  UNKNOWN_TYPE,
  type Value,
} from "./value";

/** What is known of an expression. The calls in it that make a binding take effect. */
export function evaluate(program: Program, expr: Expr, scope: Scope): Value {
  return program.nested(UNKNOWN, () => evaluateOnce(program, expr, scope));
}

/** Like `evaluate`, for a list in which `values...` stands for any number. */
export function evaluateAll(program: Program, list: Expr[], scope: Scope): Value[] {
  return list.flatMap((expr) => {
    if (expr.kind !== "expansion") return evaluate(program, expr, scope);
    const scopes = expansionsOf(expr.value, scope);
    return (
      scopes?.map((each) => evaluate(program, expr.value, each)) ?? { ...UNKNOWN, isUnread: true }
    );
  });
}

/** The value of a name. */
export function valueOfEntities(
  program: Program,
  entities: Entity[],
  templateArgs?: CppType[],
): Value {
  const callables = entities.flatMap((each): Callable | Callable[] =>
    each.kind === "declared" && each.declaration.kind === "function"
      ? { declaration: each.declaration, scope: each.scope, templateArgs }
      : [],
  );
  if (callables.length > 0) return { ...UNKNOWN, callables: distinctOverloads(program, callables) };
  const entity =
    entities.find((each) => each.kind === "declared" && each.declaration.kind === "variable") ??
    entities[0];
  if (entity?.kind === "external")
    return { ...UNKNOWN, external: cppName(entity.name, ...(templateArgs ?? [])) };
  if (entity?.kind === "enumerator")
    return enumeratorOf(program, entity.declaration, entity.index, entity.scope);
  if (entity?.kind === "types") {
    const [type] = entity.types;
    return type?.kind === "value" ? { type: INT, constant: JSON.parse(type.text) } : UNKNOWN;
  }
  if (entity?.kind === "declared" && entity.declaration.kind === "variable") {
    const { declaration, scope } = entity;
    if (declaration.template)
      return initialValue(
        program,
        declaration,
        boundTo(program, declaration.template, templateArgs ?? [], scope).scope,
      );
    if (scope.self && !declaration.isStatic)
      return { type: resolveType(program, declaration.type, scope), declaration };
  }
  return variableOf(program, entities)?.value ?? UNKNOWN;
}

/** The variable that an expression names. */
export function variableNamed(program: Program, expr: Expr, scope: Scope): Variable | undefined {
  if (expr.kind === "unary" && expr.operator === "*")
    return evaluate(program, expr.operand, scope).target;
  return expr.kind === "name"
    ? variableOf(program, lookUp(program, expr.path, scope, expr.at))
    : undefined;
}

/** Evaluates what may or may not be reached. */
export function inDoubt<Result>(program: Program, work: () => Result): Result {
  program.doubt += 1;
  try {
    return work();
  } finally {
    program.doubt -= 1;
  }
}

function evaluateOnce(program: Program, expr: Expr, scope: Scope): Value {
  const of = (inner: Expr): Value => evaluate(program, inner, scope);
  const { at } = expr;
  switch (expr.kind) {
    case "name": {
      const written = expr.path.at(-1)?.args;
      const args = written && resolveTypes(program, written, scope);
      return valueOfEntities(program, lookUp(program, expr.path, scope, at), args);
    }
    case "this":
      return valueOfEntities(program, lookUp(program, [{ name: "this" }], scope, at));
    case "string": {
      const text: Value = { type: C_STRING, constant: expr.value, at };
      return (expr.suffix && program.library?.operate?.(`""${expr.suffix}`, [text], at)) || text;
    }
    case "number":
      return { type: cppName(expr.type), constant: expr.value, at };
    case "null":
      return { type: cppName("nullptr_t"), constant: null, at };
    case "unread":
      return { ...UNKNOWN, isUnread: true, at };
    case "call":
      return evaluateCall(program, expr, scope);
    case "member":
      return memberOf(program, of(expr.object), expr, scope);
    case "index":
      return applyIndex(program, of(expr.object), of(expr.index), scope, at);
    case "unary": {
      const target =
        expr.operator === "&" ? variableNamed(program, expr.operand, scope) : undefined;
      if (!target) return applyUnary(program, expr.operator, of(expr.operand), scope, at);
      const value = {
        ...target.value,
        type: pointerTo(target.value.type),
        target,
        constant: undefined,
      };
      if (!value.declaration) forget(target);
      return value;
    }
    case "binary": {
      const left = of(expr.left);
      if (expr.operator === ",") return of(expr.right);
      if (expr.operator !== "&&" && expr.operator !== "||") {
        const right = of(expr.right);
        // The grammar takes the cast `(Alias)&function` for an operator.
        if (expr.operator === "&" && right.callables && expr.left.kind === "name")
          return converted(
            program,
            right,
            resolveType(program, { ...expr.left, kind: "named" }, scope),
          );
        return applyBinary(program, expr.operator, left, right, scope, at);
      }
      const decisive = expr.operator === "||";
      const first = truthOf(left);
      if (first === decisive) return { type: BOOL, constant: Number(first) };
      const second = truthOf(
        first === undefined ? inDoubt(program, () => of(expr.right)) : of(expr.right),
      );
      const isKnown = second === decisive || (first !== undefined && second !== undefined);
      return { type: BOOL, constant: isKnown ? Number(second) : undefined };
    }
    case "assignment":
      return assign(program, expr, scope);
    case "conditional": {
      const condition = truthOf(of(expr.condition));
      if (condition !== undefined) return of(condition ? expr.yes : expr.no);
      const [yes, no] = inDoubt(program, () => [of(expr.yes), of(expr.no)] as const);
      return yes.meaning ? yes : no.meaning ? no : { type: commonType(yes, no) };
    }
    case "cast": {
      const type = isAuto(expr.type) ? UNKNOWN_TYPE : resolveType(program, expr.type, scope);
      const value = of(expr.value);
      if (value.designators) return construct(program, type, value, { scope, at, end: at });
      return converted(program, value, type);
    }
    case "construction": {
      const type = resolveType(program, expr.type, scope);
      const made = construct(program, type, evaluateAll(program, expr.args, scope), {
        scope,
        at,
        end: at,
      });
      return { ...made, type: pointerTo(type) };
    }
    case "list": {
      const items = evaluateAll(program, expr.items, scope);
      return { ...UNKNOWN, items, designators: expr.designators, at };
    }
    case "lambda":
      return {
        ...UNKNOWN,
        callables: [{ declaration: expr.function, scope: new Scope(scope) }],
        at,
      };
    case "expansion":
      evaluateAll(program, [expr], scope);
      return UNKNOWN;
    case "other":
      return UNKNOWN;
  }
}

function commonType(yes: Value, no: Value): CppType {
  if (isUnknown(yes.type) || isUnknown(no.type)) return UNKNOWN_TYPE;
  if (typeKey(yes.type) === typeKey(no.type) || no.constant === null) return yes.type;
  const [first, second] = [yes, no].map(({ type }) => typeKey(type));
  // A literal gives way to the other side.
  const yields = (key?: string): boolean => key === "int" || key === "char*" || key === "nullptr_t";
  return yields(first) ? no.type : yields(second) ? yes.type : UNKNOWN_TYPE;
}

function assign(program: Program, expr: Expr & { kind: "assignment" }, scope: Scope): Value {
  const { target, operator, at } = expr;
  const given = evaluate(program, expr.value, scope);
  const object = target.kind === "member" ? evaluate(program, target.object, scope) : undefined;
  const old =
    object && target.kind === "member"
      ? memberOf(program, object, target, scope)
      : evaluate(program, target, scope);
  const special = program.library?.operate?.(operator, [old, given], at);
  if (special) return special;
  if (program.isDeducing) return { type: old.type };
  const value =
    operator === "=" ? given : applyBinary(program, operator.slice(0, -1), old, given, scope, at);
  const variable = variableNamed(program, target, scope);
  // A constructor or a method may name a field of its own object with no `this->`.
  const ownField = target.kind === "name" && value.meaning && old.declaration?.name;
  if (variable) store(program, variable, value);
  else if (ownField) evaluate(program, { kind: "this", at }, scope).fields?.set(ownField, value);
  else if (target.kind === "member" && object?.fields) object.fields.set(target.name, value);
  else if (target.kind === "member" && value.meaning) program.strayFields.set(target.name, value);
  return value;
}

function variableOf(program: Program, entities: Entity[]): Variable | undefined {
  const local = entities.find((each) => each.kind === "variable");
  if (local) return local;
  const declared = variablesAmong(entities.filter((each) => each.kind === "declared"));
  const [first] = declared;
  if (!first || (first.scope.self && !first.declaration.isStatic)) return undefined;
  const { name, isExternal } = first.declaration;
  const elsewhere = (): VariableDeclaration | undefined =>
    variablesAmong(program.declarationsNamed(name)).find(
      ({ declaration, scope }) =>
        !declaration.isExternal &&
        !declaration.isStatic &&
        ownerOf(program, declaration, scope) === first.scope,
    )?.declaration;
  const here = declared.find(({ declaration }) => declaration.value ?? declaration.args);
  if (here) return globalVariable(program, here.declaration, here.scope);
  // Only a table or a text is worth the search of other files.
  const isWanted =
    (isExternal || first.scope.self) &&
    /Py[A-Z]|"char"/.test(JSON.stringify(first.declaration.type, withoutTokens));
  const defined = isWanted ? program.search(name, elsewhere) : undefined;
  return globalVariable(program, defined ?? first.declaration, first.scope);
}

const variablesAmong = (list: { declaration: Declaration; scope: Scope }[]) =>
  list.flatMap(({ declaration, scope }) =>
    declaration.kind === "variable" ? { declaration, scope } : [],
  );

function enumeratorOf(program: Program, owner: EnumDeclaration, index: number, home: Scope): Value {
  const type = cppName(home.qualified(owner.name));
  if (!program.tags.has(type.name))
    program.tags.set(type.name, [{ kind: "declared", declaration: owner, scope: home }]);
  const from = owner.members.findLastIndex((each, at) => at <= index && each.value);
  const written = owner.members[from]?.value;
  const scope = new Scope(home);
  for (const [at, { name }] of owner.members.slice(0, Math.max(from, 0)).entries())
    if (written?.kind !== "number")
      scope.bind(name, { kind: "enumerator", declaration: owner, index: at, scope: home });
  const start = written ? numberIn(evaluate(program, written, scope)) : 0;
  const constant = start === undefined ? undefined : start + index - Math.max(from, 0);
  return { type, constant, declaration: owner.members[index] };
}
