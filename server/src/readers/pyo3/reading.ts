import type { Declaration } from "../../model/declaration";
import { type Expression, expressionKey } from "../../model/expression";
import type { Finding } from "../../model/finding";
import type { Impls } from "./impls";
import type { Condition } from "./rust/cfg";
import type { TypeMapper } from "./types";

/** What turning items into declarations may use. */
export interface Reading {
  types: TypeMapper;
  impls: Impls;
  /** Reads a type that the author wrote in Python, inside a `signature`. */
  pythonType(text: string): Expression | undefined;
  report(finding: Finding): void;
}

export interface Conditional {
  declaration: Declaration;
  condition: Condition;
}

/**
 * Puts each declaration under its `sys.platform` or `sys.version_info` test. Of those that share a
 * name and a condition, the last one stays, as it does at run time.
 */
export function underConditions(members: readonly Conditional[]): Declaration[] {
  const groups = new Map<string, { test?: Expression; body: Map<unknown, Declaration> }>();
  for (const { declaration, condition } of members) {
    if (condition === false) continue;
    const test = typeof condition === "object" ? condition : undefined;
    const key = test ? expressionKey(test) : "";
    const group = groups.get(key) ?? { test, body: new Map() };
    groups.set(key, group);
    const isSingle = declaration.kind !== "branch" && declaration.kind !== "exports";
    group.body.set(isSingle ? declaration.name : declaration, declaration);
  }
  return [...groups.values()]
    .sort((left, right) => Number(left.test !== undefined) - Number(right.test !== undefined))
    .flatMap(({ test, body }): Declaration[] =>
      test
        ? [{ kind: "branch", arms: [{ condition: test, body: [...body.values()] }] }]
        : [...body.values()],
    );
}
