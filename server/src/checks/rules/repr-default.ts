import { isDottedName } from "../../model/names";
import { forEachWritten, type Written } from "../../signatures/written";
import { lookUp } from "../reading/stub";
import { replace, safe, textAt } from "../repair";
import { quoted, type Rule } from "../rule";

export const reprDefault: Rule = {
  name: "repr-default",
  explanation: `A default or a value is the repr of an object, which is no Python. The fix writes the
    member that an enum's repr names, if the stub knows that enum, and otherwise \`...\`. It is safe.`,
  example: {
    file: "example.pyi",
    before: "def open(mode: object = <zoo.Mode object at 0x7f00aa>) -> None: ...",
    after: "def open(mode: object = ...) -> None: ...",
  },
  explainsSyntax: true,
  *inStub({ text, items }) {
    for (const item of items) {
      for (const value of item.kind === "decorator" ? [] : item.values) {
        if (!holdsRepr(value)) continue;
        const repr = textAt(text, value);
        const [, member = "", number] = /^<([\w.]+): ([^<>]*)>$/.exec(repr) ?? [];
        // In the enum itself, `Red = <Colour.Red: 1>` defines the member.
        const isDefinition = member === `${item.scope.owner?.name?.text}.${item.name?.text}`;
        const isKnown =
          !isDefinition && member.includes(".") && isDottedName(member) && lookUp(item, member);
        const python = isKnown
          ? member
          : isDefinition && /^-?[1-9]\d*$|^0$/.test(number ?? "")
            ? `${number}`
            : "...";
        yield {
          at: value,
          message: `${quoted(repr)} is a repr and no expression. Write ${quoted(python)}.`,
          repairs: [safe(`Change to ${quoted(python)}`, replace(value, python))],
        };
      }
    }
  },
};

function holdsRepr(value: Written): boolean {
  let found = false;
  forEachWritten(value, (node) => {
    found ||= node.kind === "repr";
  });
  return found && !("isOpen" in value && value.isOpen);
}
