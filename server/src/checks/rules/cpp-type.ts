import { named } from "../../model/expression";
import { printExpression } from "../../printer/print";
import { mapCppSpelling } from "../../readers/cpp/map";
import type { Written } from "../../signatures/written";
import { typeEdits } from "../editing";
import { typeNodes } from "../reading/spelling";
import { type Item, lookUp } from "../reading/stub";
import { guess } from "../repair";
import { quoted, type Rule } from "../rule";

export const cppType: Rule = {
  name: "cpp-type",
  explanation: `An annotation holds a C++ type: bare, in backticks or in quotes. A binding shows one when
    the type was not yet bound. The fix writes the Python type of a standard one, the stub's own class
    of that name, or else \`Annotated[Any, "the::Name"]\`. It is a guess.`,
  example: {
    file: "example.pyi",
    before: "class Pet: ...\ndef adopt(ages: std::vector<int>) -> zoo::Pet: ...",
    after: "class Pet: ...\ndef adopt(ages: list[int]) -> Pet: ...",
  },
  explainsSyntax: true,
  *inStub(stub) {
    for (const item of stub.items) {
      for (const [node] of typeNodes(stub.text, item.types)) {
        const spelling = cppSpelling(node, item);
        if (!spelling) continue;
        const type = mapCppSpelling(spelling, "result", {
          known({ name }) {
            const last = name.slice(name.lastIndexOf(":") + 1);
            const isOwn = !name.startsWith("std::") && lookUp(item, last)?.[0]?.kind === "class";
            return isOwn ? named("", last) : undefined;
          },
        });
        const python = quoted(printExpression(type));
        yield {
          at: node,
          message: `${quoted(spelling)} is a C++ type. Write a Python type, such as ${python}.`,
          repairs: [guess(`Change to ${python}`, ...typeEdits(stub, node, type))],
        };
      }
    }
  },
};

export const C_SCALAR = /^(?:void|char|short|long|unsigned|double|s?size_t|u?int(?:8|16|32|64)_t)$/;

export function cppSpelling(node: Written, item: Item): string | undefined {
  if (node.kind === "string") return node.text.includes("::") ? node.text.slice(1, -1) : undefined;
  if (node.kind === "cpp") return node.text;
  const isScalar = node.kind === "name" && C_SCALAR.test(node.text);
  return isScalar && !lookUp(item, node.text) && !lookUp(item, "*") ? node.text : undefined;
}
