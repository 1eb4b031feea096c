import { distance } from "fastest-levenshtein";
import { BUILTIN_CLASSES, firstPart, isIdentifier, parentOf } from "../model/names";
import { isStandardModule } from "../model/standard-library";
import { SPELLED_OUT } from "../signatures/source/names";
import { STANDARD_CLASSES, TYPING_NAMES, usualModuleOf } from "../signatures/well-known";
import type { Imported } from "../stubs/imports";

/** The candidate that `name` is most likely a slip for. */
export function closest(name: string, candidates: Iterable<string>): string | undefined {
  const lower = name.toLowerCase();
  const letters = (word: string): string => [...word].sort().join("");
  let best: string | undefined;
  let least = name.length < 3 ? 0.5 : name.length < 6 ? 1.5 : 2.5;
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) > 2) continue;
    const other = candidate.toLowerCase();
    let cost = distance(lower, other);
    if (cost === 2 && letters(lower) === letters(other)) cost = 1;
    if (candidate[0] !== name[0]) cost += 0.25;
    if (cost < least) [best, least] = [candidate, cost];
  }
  return best;
}

const OTHER_NAMES = new Map([
  ...SPELLED_OUT,
  ["double", "float"],
  ["void", "None"],
  ["NoneType", "None"],
]);

/** Each search reads every name in sight, so a file full of unknown ones gets only so many. */
const MOST_SEARCHES = 300;

export type Suggest = (name: string, inSight: () => Iterable<string>) => string | undefined;

/** For one file: the type that an unknown name may stand for, in sight, builtin or of `typing`. */
export function typeSuggester(): Suggest {
  const answers = new Map<string, string | undefined>(OTHER_NAMES);
  return (name, inSight) => {
    if (!answers.has(name) && answers.size < MOST_SEARCHES) {
      // A broken import binds whatever text it holds.
      const own = [...inSight()].filter(isIdentifier);
      answers.set(
        name,
        closest(name, [...own, "None", ...BUILTIN_CLASSES, ...TYPING_NAMES.keys()]),
      );
    }
    return answers.get(name);
  };
}

const USUAL_ALIASES = new Map(Object.entries({ np: "numpy", npt: "numpy.typing", pd: "pandas" }));

/** The import that would bind a name. It is sure where the name has no other common meaning. */
export function importFor(dotted: string): { imported: Imported; isSure: boolean } | undefined {
  const name = firstPart(dotted);
  if (name !== dotted && /^[a-z_]/.test(name)) {
    const aliased = USUAL_ALIASES.get(name);
    if (aliased) return { imported: { name: aliased, alias: name }, isSure: false };
    const isStandard = isStandardModule(name);
    const module = /^(?:_*[a-z]\w*\.)+/.exec(dotted)?.[0] ?? "";
    const isNested =
      !isStandard || /^(?:collections|concurrent|email|http|importlib|urllib|xml)$/.test(name);
    return { imported: { name: (isNested && parentOf(module)) || name }, isSure: isStandard };
  }
  const from = usualModuleOf(name);
  if (from) return { imported: { from, name }, isSure: true };
  const standard = STANDARD_CLASSES.get(name);
  return standard && { imported: { from: standard.module, name }, isSure: false };
}
