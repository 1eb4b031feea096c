import { headId } from "../../../model/expression";
import { scalarOf } from "../standard";
import type { VariableDeclaration } from "../syntax/ast";
import { type CppType, pointee } from "../type";
import { construct } from "./calls";
import { evaluate, evaluateAll } from "./evaluate";
import { isAuto } from "./functions";
import { scopeOfType } from "./instances";
import type { Program } from "./program";
import type { Scope, Variable } from "./scope";
import { selectOverload } from "./selection";
import { resolveType } from "./types";
import { isUnknown, nameOf, UNKNOWN, UNKNOWN_TYPE, type Value, withoutReference } from "./value";

/** A value as a variable, a parameter or a cast of another type holds it. */
export function converted(program: Program, value: Value, type: CppType): Value {
  const target = withoutReference(type);
  const { items, designators } = value;
  const selected = value.callables && selectOverload(program, value, type);
  if (selected) return selected;
  if (!items || !designators)
    return { ...value, type, constant: constantAs(value.constant, target) };
  const plain = { type, at: value.at };
  const element = elementOf(target);
  if (element) {
    // `std::array` may have two pairs of braces.
    const isDoubled =
      nameOf(target) === "std::array" && items.length === 1 && items[0]?.designators;
    const elements = (isDoubled && items[0]?.items) || items;
    return { ...plain, items: elements.map((item) => converted(program, item, element)) };
  }
  const scope = scopeOfType(program, target);
  if (!scope?.self || scalarOf(nameOf(target)))
    return items.length === 1 ? { ...items[0], ...plain } : { ...plain, items };
  const declared = fieldsOf(program, scope);
  const fields = new Map<string, Value>();
  let next = 0;
  for (const [index, item] of items.entries()) {
    const name = designators[index];
    const at = name ? declared.findIndex((each) => each.name === name) : next;
    const field = declared[at];
    if (field)
      fields.set(field.name, converted(program, item, resolveType(program, field.type, scope)));
    if (field) next = at + 1;
  }
  return { ...plain, items, fields };
}

function constantAs(constant: Value["constant"], type: CppType): Value["constant"] {
  if (typeof constant !== "number" || type.kind !== "name") return constant;
  if (type.name === "bool") return Number(constant !== 0);
  // What a negative number wraps around to depends on the platform.
  if (constant < 0 && /^(?:unsigned|uint|size_t)/.test(type.name)) return undefined;
  return headId(scalarOf(type.name)) === "builtins.int" ? Math.trunc(constant) : constant;
}

/** What an array or a container of one type holds. */
function elementOf(type: CppType): CppType | undefined {
  if (type.kind === "array") return type.of;
  const isList =
    type.kind === "name" && /^std::(?:vector|array|list|set|initializer_list)$/.test(type.name);
  return isList ? type.args[0] : undefined;
}

/** The value that a variable's declaration gives it. */
export function initialValue(
  program: Program,
  declaration: VariableDeclaration,
  scope: Scope,
): Value {
  const { value, args, at } = declaration;
  if (isAuto(declaration.type)) {
    const [only = UNKNOWN] = evaluateAll(program, value ? [value] : (args ?? []), scope);
    return only;
  }
  const type = resolveType(program, declaration.type, scope);
  if (args) {
    const end = args.at(-1)?.at ?? at;
    return construct(program, type, evaluateAll(program, args, scope), { scope, at, end });
  }
  if (!value) {
    const isStruct = type.kind === "name" && !scalarOf(type.name) && !elementOf(type);
    return {
      type,
      ...(isStruct && { fields: new Map() }),
      ...(type.kind === "name" && elementOf(type) && { items: [] }),
    };
  }
  const given = evaluate(program, value, scope);
  const inBraces = given.designators && type.kind === "name" && given.items;
  const made =
    inBraces && program.library?.call({ callee: type, args: inBraces, scope, at, end: at });
  if (made) return made;
  return isUnknown(type) ? given : converted(program, given, type);
}

/** A global variable or a static member, which is evaluated on first use. */
export function globalVariable(
  program: Program,
  declaration: VariableDeclaration,
  scope: Scope,
): Variable {
  const known = scope.variables.get(declaration);
  if (known) return known;
  const type = isAuto(declaration.type) ? undefined : resolveType(program, declaration.type, scope);
  // Its initializer may name the variable itself, so the map of its fields is there first.
  const fields = new Map<string, Value>();
  const variable: Variable = {
    kind: "variable",
    value: { type: type ?? UNKNOWN_TYPE, fields },
    type,
    doubt: 0,
  };
  scope.variables.set(declaration, variable);
  const value = initialValue(program, declaration, scope);
  for (const [name, field] of value.fields ?? []) fields.set(name, field);
  const mayChange = !declaration.isConstant && typeof value.constant !== "string";
  variable.value = {
    ...value,
    declaration,
    fields: value.fields && fields,
    ...(mayChange && { constant: undefined }),
  };
  return variable;
}

/** Under a condition that may not hold, what the variable holds afterwards is in doubt too. */
export function store(program: Program, variable: Variable, value: Value): void {
  const held =
    variable.type && !isUnknown(variable.type) ? converted(program, value, variable.type) : value;
  const { declaration } = variable.value;
  if (program.doubt <= variable.doubt) variable.value = { ...held, declaration };
  else if (held.meaning || !variable.value.meaning)
    variable.value = { ...held, declaration, constant: undefined, items: undefined };
}

/** Forgets what a variable holds, since code that is not followed may change it. */
export function forget(variable: Variable): void {
  const { value } = variable;
  if (!value.meaning && pointee(value.type).kind !== "array")
    variable.value = { ...value, constant: undefined, items: undefined };
}

function fieldsOf(program: Program, scope: Scope): VariableDeclaration[] {
  return scope.members
    .flatMap((piece) => program.declarationsOf(piece, scope))
    .flatMap((each) => (each.kind === "variable" && !each.isStatic ? each : []));
}
