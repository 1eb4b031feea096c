import type { CppType } from "../type";
import { signatureOf } from "./functions";
import type { Program } from "./program";
import { type Callable, isUnknown, typeKey, type Value, withoutReference } from "./value";

/** What a pointer to a function holds of a function's name. Nothing for any other type. */
export function selectOverload(program: Program, value: Value, type: CppType): Value | undefined {
  const target = type.kind === "pointer" ? type.to : withoutReference(type);
  if (target.kind !== "function") return undefined;
  const callables = overloadsTaking(
    program,
    value.callables ?? [],
    target.parameters,
    target.isConst,
  );
  // C casts a function to whatever type a table holds.
  const kept =
    callables.length === 0 && value.callables?.length === 1 ? value.callables : callables;
  return {
    ...value,
    type,
    callables: kept.length > 0 ? kept : undefined,
  };
}

/** The overloads with these parameters. */
export function overloadsTaking(
  program: Program,
  callables: Callable[],
  types: CppType[],
  isConst = false,
): Callable[] {
  const args = types.map((type) => ({ type }));
  const fitting = callables.filter((callable) => {
    const { parameters } = signatureOf(program, callable, args);
    const isSame = (type: CppType, index: number): boolean =>
      isUnknown(type) || looseKey(type) === looseKey(types[index] ?? type);
    return (
      parameters.length === types.length &&
      parameters.every(({ type }, index) => isSame(type, index))
    );
  });
  const exact = fitting.filter(
    ({ declaration }) => declaration.type.isConst === isConst && !declaration.template,
  );
  return exact.length > 0 ? exact : fitting;
}

/** Names from headers that were not read may be written with or without their namespaces. */
const looseKey = (type: CppType): string => typeKey(type).replace(/\w+::/g, "");
