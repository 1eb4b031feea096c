import { joinDotted } from "../model/names";
import { definitionsOf } from "./definitions";
import { partsKept } from "./kept-parts";
import { withLineEnds } from "./line-ends";
import { mayKeep } from "./markers";
import { type Entry, isConditional, outline } from "./outline";

/**
 * The dotted paths of all that a stub's markers cover. A docstring that is marked by itself is
 * `__doc__` of its owner.
 */
export function keptPaths(text: string, { withPartlyKept = false } = {}): Set<string> {
  const paths = new Set<string>();
  const visit = (entries: readonly Entry[], owner: string, isInKept: boolean): void => {
    for (const entry of entries) {
      const isKept = isInKept || entry.isKept;
      if (isKept || (withPartlyKept && entry.isPartlyKept))
        for (const name of entry.names) paths.add(joinDotted(owner, name));
      const parts = entry.isPartlyKept ? definitionsOf(entry.text).flatMap(partsKept) : [];
      const inner = isConditional(entry) ? owner : joinDotted(owner, entry.names[0] ?? "");
      if (parts.includes("doc")) paths.add(joinDotted(inner, "__doc__"));
      visit(entry.children ?? [], inner, isKept);
    }
  };
  if (mayKeep(text)) visit(outline(withLineEnds(text, "\n")), "", false);
  return paths;
}
