import type { Direction } from "../../cpp/map";
import type { Value } from "../../cpp/semantic/value";
import { nameOf, typeKey } from "../../cpp/semantic/value";
import type { Token } from "../../cpp/syntax/tokens";
import type { CppName, CppType } from "../../cpp/type";
import type { Holder } from "../holder";
import type { Reading } from "../reading";
import { type Caster, casterOf } from "./casters";

export type System = "pybind11" | "nanobind";

/** `class_` of `pybind11::class_`. Empty for a name of neither library. */
export const libraryName = (name: string): string =>
  /^(?:pybind11|nanobind)::(.*)$/.exec(name)?.[1] ?? "";

/** The extra argument of a kind, such as `kw_only`. */
export const extraNamed = (extras: Value[], name: string): Value | undefined =>
  extras.find(({ type }) => libraryName(nameOf(type)) === name);

/** A C++ class or enum that has a Python class. */
export interface BoundClass {
  holder: Holder;
  type: CppType;
  /** Its place among all that is bound. */
  order: number;
  /** The start and the end of the expression that binds it. */
  at: Token;
  end: Token;
  /** For an enum: the Python name of each enumerator. */
  names: Map<unknown, string>;
}

/** The state of reading one pybind11 or nanobind module. */
export class Bindings {
  /** By the key of the C++ type. */
  readonly classes = new Map<string, BoundClass>();
  readonly byHolder = new Map<Holder, BoundClass>();
  /** How many things have been bound. */
  count = 0;
  private readonly casters = new Map<string, Caster | undefined>();

  constructor(
    readonly reading: Reading,
    readonly system: System,
  ) {}

  casterOf(type: CppName, direction: Direction): Caster | undefined {
    const key = `${direction} ${typeKey(type)}`;
    if (!this.casters.has(key))
      this.casters.set(key, casterOf(this.reading.program, type, direction));
    return this.casters.get(key);
  }
}

/** Where a type is used. */
export interface Use {
  holder: Holder;
  at: Token;
  order: number;
  /** The project converts it itself, so no header of the library is needed. */
  isConverted?: boolean;
}
