import type { Module } from "../model/declaration";
import { children, type Expression } from "../model/expression";
import type { Finding } from "../model/finding";
import { descendants, forEachExpression } from "../model/walk";
import { unmappedSpelling } from "../readers/cpp/map";

/** Drops each warning about a foreign type that the finished stubs no longer hold. */
export function withoutSettled(
  findings: readonly Finding[],
  modules: readonly Module[],
): Finding[] {
  if (findings.every(({ foreignType }) => foreignType === undefined)) return [...findings];
  const left = new Set<string>();
  const collect = (type: Expression): void => {
    const spelling = unmappedSpelling(type);
    if (spelling !== undefined) left.add(spelling);
    else for (const child of children(type)) collect(child);
  };
  for (const module of modules) {
    for (const [, declaration] of descendants(module.body)) forEachExpression(declaration, collect);
  }
  return findings.filter(({ foreignType }) => foreignType === undefined || left.has(foreignType));
}
