import { counted } from "../../model/text";
import { alignTypes, starsOf } from "../../signatures/source/type-lists";
import { insert } from "../../stubs/edits";
import { isBracketProblem } from "../reading/spelling";
import { edited, guess, replace, textAt } from "../repair";
import { quoted, type Rule } from "../rule";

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
  *inSource({ text, notes }) {
    for (const note of notes) {
      const { signature, described, dialect, problems } = note;
      if (!signature || !described || dialect === "leading" || problems.some(isBracketProblem))
        continue;
      const { entries, targets, isMiscounted } = alignTypes(signature, described, dialect);
      if (!isMiscounted) continue;
      const at = signature.parameterSpan;
      const kept = entries.slice(0, targets.length).at(-1);
      const end = kept?.end ?? at.start + 1;
      const missing = targets.slice(entries.length);
      const added = missing.map(({ kind }) => `${starsOf(kind)}Any`).join(", ");
      const edit = added
        ? insert(end, kept ? `, ${added}` : added)
        : replace({ start: end, end: kept ? (entries.at(-1)?.end ?? end) : at.end - 1 }, "");
      const helps = note.misfit(edited(text, note, edit)) < note.misfit(textAt(text, note));
      const counts = `${counted(entries.length, "type")} for the ${counted(targets.length, "parameter")}`;
      const advice = added
        ? `Add one for ${missing.map(({ name }) => quoted(name)).join(", ")}.`
        : "Remove the extra.";
      yield {
        at,
        message: `${counts} of ${quoted(described.name)}. ${advice}`,
        repairs: helps
          ? [guess(added ? "Add `Any` for each missing type" : "Remove the extra types", edit)]
          : [],
      };
    }
  },
};
