import { KEYWORDS, legalName } from "../../model/names";
import { forEachWritten, type WrittenName } from "../../signatures/written";
import { freeName } from "../editing";
import { replace } from "../repair";
import { quoted, type Rule, type Violation } from "../rule";

export const keywordName: Rule = {
  name: "keyword-name",
  explanation: `A Python keyword names a parameter, a function, a class or a member. The fix adds an
    underscore. It is safe for a positional-only parameter, whose name no caller uses, and otherwise
    a guess, since the module still knows the old name.`,
  example: {
    file: "example.pyi",
    before: "def copy(from: str, to: str) -> None: ...",
    after: "def copy(from_: str, to: str) -> None: ...",
  },
  explainsSyntax: true,
  *inStub({ items }) {
    for (const { name, signature, types, values } of items) {
      if (name && KEYWORDS.has(name.text)) yield report(name, legalName(name.text), false);
      const parameters = signature?.parameters ?? [];
      const slash = parameters.findIndex(({ prefix }) => prefix === "/");
      for (const [index, { name, prefix }] of parameters.entries()) {
        if (!name || !KEYWORDS.has(name.text)) continue;
        const fresh = freeName(name.text, (each) =>
          parameters.some(({ name }) => name?.text === each),
        );
        yield report(name, fresh, index < slash || prefix !== "");
      }
      const members: WrittenName[] = [];
      for (const node of [...types, ...values]) {
        forEachWritten(node, (each) => {
          if (each.kind === "name" && each.text.includes(".")) members.push(each);
        });
      }
      for (const member of members) {
        const parts = member.text.split(".");
        if (parts.some((part) => KEYWORDS.has(part)))
          yield report(member, parts.map(legalName).join("."), false);
      }
    }
  },
};

function report(name: WrittenName, fresh: string, isSafe: boolean): Violation {
  const keyword = name.text.split(".").find((part) => KEYWORDS.has(part)) ?? "";
  return {
    at: name,
    message: `${quoted(keyword)} is a keyword, so it cannot be a name. Write ${quoted(fresh)}.`,
    repairs: [{ title: `Rename to ${quoted(fresh)}`, isSafe, edits: [replace(name, fresh)] }],
  };
}
