import { closest } from "../../model/closest";
import { isVariadic } from "../../model/parameters";
import type { WrittenParameter, WrittenSignature } from "../../signatures/written";
import { isBracketProblem } from "../reading/spelling";
import { type Edit, guess, replace } from "../repair";
import { quoted, type Rule } from "../rule";

export const unknownParameter: Rule = {
  name: "unknown-parameter",
  explanation: `A signature in a docstring or a comment names a parameter that the function lacks, and
    that no \`*args\` or \`**kwargs\` could take. The fix renames it to a parameter that the signature
    leaves out, or else removes it. Both are guesses.`,
  example: {
    file: "example.py",
    before: 'def scale(factor):\n    """scale(ratio: float) -> float"""',
    after: 'def scale(factor):\n    """scale(factor: float) -> float"""',
  },
  *inSource({ notes }) {
    for (const { signature, described, dialect, problems } of notes) {
      if (!signature || !described || problems.some(isBracketProblem)) continue;
      if (dialect === "leading" && described.parameters.some(isVariadic)) continue;
      const real = new Set(described.parameters.map(({ name }) => name));
      if (described.hasReceiver) real.add("self");
      const written = new Set(signature.parameters.map(({ name }) => name?.text));
      const omitted = described.parameters
        .slice(described.hasReceiver ? 1 : 0)
        .filter((each) => !isVariadic(each) && !written.has(each.name))
        .map(({ name }) => name);
      for (const [index, { name, prefix }] of signature.parameters.entries()) {
        if (!name || real.has(name.text) || (prefix && described.parameters.some(isVariadic)))
          continue;
        const meant = prefix
          ? undefined
          : (closest(name.text, omitted.slice(0, MOST_COMPARED)) ?? omitted[0]);
        if (meant) omitted.splice(omitted.indexOf(meant), 1);
        const advice = meant ? `Did you mean ${quoted(meant)}?` : "Remove it.";
        yield {
          at: name,
          message: `${quoted(described.name)} has no parameter ${quoted(name.text)}. ${advice}`,
          repairs: [
            ...(meant ? [guess(`Rename to ${quoted(meant)}`, replace(name, meant))] : []),
            guess(`Remove ${quoted(name.text)}`, removal(signature, index)),
          ],
        };
      }
    }
  },
};

/** Keeps a signature with thousands of wrong names quick. */
const MOST_COMPARED = 50;

/** Takes one comma along, unless an optional bracket stands between. */
function removal({ parameters }: WrittenSignature, index: number): Edit {
  const parameter = parameters[index] as WrittenParameter;
  const [previous, next] = [parameters[index - 1], parameters[index + 1]];
  if (parameter.isOptional) return replace(parameter, "");
  if (previous && !previous.isOptional)
    return replace({ start: previous.end, end: parameter.end }, "");
  return replace(
    { start: parameter.start, end: next && !next.isOptional ? next.start : parameter.end },
    "",
  );
}
