import { alignTypes } from "../../signatures/source/type-lists";
import { isBracketProblem } from "../reading/spelling";
import { guess, insert, quoted, type Rule, replace } from "../rule";

const STARS: Record<string, string> = { args: "*", kwargs: "**" };

export const typeCount: Rule = {
  name: "type-count",
  explanation: `A \`:sig:\` field or a type comment lists fewer or more types than the function has
    parameters, so none of them can be placed. \`self\` and \`cls\` are left out, and a \`:sig:\` field
    may leave out \`*args\` and \`**kwargs\`. The fix adds \`Any\` or removes types at the end, which
    is a guess.`,
  example: {
    file: "example.py",
    before: 'def pad(width, fill):\n    """:sig: (int) -> None"""',
    after: 'def pad(width, fill):\n    """:sig: (int, Any) -> None"""',
  },
  *inSource({ notes }) {
    for (const { signature, described, dialect, problems } of notes) {
      if (!signature || !described || dialect === "leading" || problems.some(isBracketProblem))
        continue;
      const { entries, targets, isMiscounted } = alignTypes(signature, described, dialect);
      if (!isMiscounted) continue;
      const at = signature.parameterSpan;
      const counts = `${counted(entries.length, "type")} for the ${counted(targets.length, "parameter")} of ${quoted(described.name)}`;
      const kept = entries.slice(0, targets.length).at(-1);
      const end = kept?.end ?? at.start + 1;
      if (entries.length > targets.length) {
        const edit = replace(
          { start: end, end: kept ? (entries.at(-1)?.end ?? end) : at.end - 1 },
          "",
        );
        yield {
          at,
          message: `${counts}. Remove the extra.`,
          repairs: [guess("Remove the extra types", edit)],
        };
        continue;
      }
      const missing = targets.slice(entries.length);
      const added = missing.map(({ kind }) => `${STARS[kind] ?? ""}Any`).join(", ");
      yield {
        at,
        message: `${counts}. Add one for ${missing.map(({ name }) => quoted(name)).join(", ")}.`,
        repairs: [
          guess("Add `Any` for each missing type", insert(end, kept ? `, ${added}` : added)),
        ],
      };
    }
  },
};

const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? "" : "s"}`;
