import type { Parameter } from "../../model/declaration";
import { legalName } from "../../model/names";

/** The first declaration of each name. Descriptions repeat themselves; a stub may not. */
export function withoutRepeats<T extends { name: string }>(declarations: readonly T[]): T[] {
  const seen = new Set<string>();
  return declarations.filter(({ name }) => !seen.has(name) && seen.add(name));
}

/** Gives each parameter a name that is legal, its own, and none of the `reserved` ones. */
export function withLegalNames(parameters: Parameter[], reserved: string[] = []): Parameter[] {
  const taken = new Set(reserved);
  return parameters.map((parameter, index) => {
    let name = legalName(parameter.name || `arg${index}`);
    if (taken.has(name)) name = taken.has(`${name}_`) ? `${name}_${index}` : `${name}_`;
    while (taken.has(name)) name += "_";
    taken.add(name);
    return { ...parameter, name };
  });
}
