import type { Annotation } from "../../model/declaration";
import type { Expression } from "../../model/expression";

export const described = (type: Expression): Annotation => ({ type, origin: "description" });

/** The first declaration of each name. Descriptions repeat themselves; a stub may not. */
export function withoutRepeats<T extends { name: string }>(declarations: readonly T[]): T[] {
  const seen = new Set<string>();
  return declarations.filter(({ name }) => !seen.has(name) && seen.add(name));
}
