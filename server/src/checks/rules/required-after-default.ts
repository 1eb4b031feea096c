import { insert } from "../../stubs/edits";
import { isBracketProblem } from "../reading/spelling";
import { guess } from "../repair";
import { quoted, type Rule } from "../rule";

export const requiredAfterDefault: Rule = {
  name: "required-after-default",
  explanation: `A parameter without a default follows one that has a default. C++ bindings allow this,
    and Python does not. The first fix gives it the default \`...\`, which refuses no valid call; the
    second makes it keyword-only. Both are guesses.`,
  example: {
    file: "example.pyi",
    before: "def draw(width: int = 1, colour: str) -> None: ...",
    after: "def draw(width: int = 1, colour: str = ...) -> None: ...",
  },
  explainsSyntax: true,
  *inStub({ items }) {
    for (const { signature, problem, problems } of items) {
      if (!signature || !problem || problems.some(isBracketProblem)) continue;
      const mayTakeStar = !signature.parameters.some(
        ({ prefix }) => prefix === "*" || prefix === "/",
      );
      let hasDefault = false;
      for (const parameter of signature.parameters) {
        const { name, prefix, type } = parameter;
        if (prefix === "*" || prefix === "**") break;
        hasDefault ||= parameter.default !== undefined;
        if (
          !name ||
          !hasDefault ||
          parameter.default ||
          parameter.isOptional ||
          type?.kind === "unreadable"
        )
          continue;
        const repairs = [
          guess("Give it the default `...`", insert(parameter.end, type ? " = ..." : "=...")),
        ];
        if (mayTakeStar)
          repairs.push(guess("Make it keyword-only", insert(parameter.start, "*, ")));
        const message = `${quoted(name.text)} has no default but follows a parameter that has one. Give it one, or put \`*\` before it.`;
        yield { at: parameter, message, repairs };
      }
    }
  },
};
