import type { VariableDeclaration } from "../../model/declaration";
import type { Expression } from "../../model/expression";
import type { Finding } from "../../model/finding";
import { unmappedType } from "../binding-findings";
import type { Direction } from "../cpp/map";
import type { CppType } from "../cpp/type";
import { type Line, placeOf } from "./lines";
import type { Output } from "./output";
import type { ExtensionType, Scope } from "./scope";
import { type TypeMapper, unmappedIn } from "./types";
import type { Initialization } from "./unset";
import type { Word } from "./words";

/** Where in a module a line is being turned into Python. */
export interface LoweringContext {
  out: Output;
  scope: Scope;
  types: TypeMapper;
  /** Lines whose Python did not parse in an earlier round. */
  rejected: ReadonlySet<Line>;
  /** The attributes that the module sets to `None` or tests for it, each after a dot. */
  nullable: ReadonlySet<string>;
  initialization: Initialization;
  /** Gains one for each fused type that ties a result to a parameter. */
  typeVariables: Map<string, VariableDeclaration>;
  report(finding: Finding): void;
  depth: number;
  /** Set directly inside a class. */
  owner?: { type?: ExtensionType; isDataclass: boolean };
  /** Set inside a function. */
  locals?: Locals;
}

export interface Locals {
  /** Each local name, with its C type if it was declared with one. */
  types: Map<string, CppType | undefined>;
  parameters: ReadonlySet<string>;
  /** The names and attributes that this function sets to `None` or tests for it. */
  nullable: ReadonlySet<string>;
}

export const deeper = (
  context: LoweringContext,
  changes: Partial<LoweringContext> = {},
): LoweringContext => ({
  ...context,
  depth: context.depth + 1,
  ...changes,
});

/** The type that a stub shows. A part that has none is reported. */
export function visibleType(
  type: CppType | undefined,
  direction: Direction,
  at: { line: Line; name?: Word },
  context: LoweringContext,
): Expression | undefined {
  const mapped = context.types.map(type, direction, context.scope);
  for (const spelling of mapped ? unmappedIn(mapped) : [])
    context.report(unmappedType(spelling, placeOf(at.line, at.name)));
  return mapped;
}
