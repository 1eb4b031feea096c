import { closest } from "../model/closest";
import { BUILTIN_CLASSES, firstPart, isIdentifier, parentOf } from "../model/names";
import { isStandardModule } from "../model/standard-library";
import { SPELLED_OUT } from "../signatures/source/names";
import { STANDARD_CLASSES, TYPING_NAMES, usualModuleOf } from "../signatures/well-known";
import type { Imported } from "../stubs/imports";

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
