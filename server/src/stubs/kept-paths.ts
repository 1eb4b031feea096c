import { joinDotted } from "../model/names";
import { withLineEnds } from "./line-ends";
import { type Entry, isConditional, mayKeep, outline } from "./outline";

/**
 * The dotted paths of all that a stub's markers cover. A docstring that is marked by itself is
 * `__doc__` of its owner.
 */
export function keptPaths(text: string): Set<string> {
  const paths = new Set<string>();
  const visit = (entries: readonly Entry[], owner: string, isInKept: boolean): void => {
    for (const entry of entries) {
      const isKept = isInKept || entry.isKept;
      if (isKept) for (const name of entry.names) paths.add(joinDotted(owner, name));
      const inner = isConditional(entry) ? owner : joinDotted(owner, entry.names[0] ?? "");
      visit(entry.children ?? [], inner, isKept);
    }
  };
  if (mayKeep(text)) visit(outline(withLineEnds(text, "\n")), "", false);
  return paths;
}
