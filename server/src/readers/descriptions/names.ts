/** The first declaration of each name. Descriptions repeat themselves; a stub may not. */
export function withoutRepeats<T extends { name: string }>(declarations: readonly T[]): T[] {
  const seen = new Set<string>();
  return declarations.filter(({ name }) => !seen.has(name) && seen.add(name));
}
