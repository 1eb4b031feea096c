import { BUILTIN_CLASSES } from "../../model/names";
import { insert } from "../../stubs/edits";
import { typeNodes } from "../reading/spelling";
import { type Item, lookUp } from "../reading/stub";
import { safe } from "../repair";
import { quoted, type Rule } from "../rule";

export const shadowedBuiltin: Rule = {
  name: "shadowed-builtin",
  explanation: `An annotation uses the name of a builtin class, but a method or a variable above it has
    that name, so checkers take it for that member. The fix writes \`builtins.\` before it, and is safe.`,
  example: {
    file: "example.pyi",
    before:
      "class Random:\n    def int(self) -> float: ...\n    def seed(self, value: int) -> None: ...",
    after:
      "import builtins\nclass Random:\n    def int(self) -> float: ...\n    def seed(self, value: builtins.int) -> None: ...",
  },
  *inStub({ text, items, module, importer }) {
    for (const item of items) {
      for (const [node] of typeNodes(text, item.types)) {
        if (node.kind !== "name" || !BUILTIN_CLASSES.has(node.text)) continue;
        const global = module.bindings.get(node.text);
        // In a class, checkers let a member hide a name only from the statements below it.
        const member = item.scope.owner && item.scope.bindings.get(node.text)?.[0];
        const hiders = member && member.end < item.start ? [member] : global;
        if (
          !hiders?.every(isNoType) ||
          hiders[0] === item ||
          global?.some((each) => !isNoType(each))
        )
          continue;
        const imports = lookUp(item, "builtins") ? [] : importer.add({ name: "builtins" });
        const qualified = quoted(`builtins.${node.text}`);
        yield {
          at: node,
          message: `here ${quoted(node.text)} means the ${hiders[0]?.kind} of that name, and not the builtin. Write ${qualified}.`,
          repairs: [safe(`Change to ${qualified}`, insert(node.start, "builtins."), ...imports)],
        };
      }
    }
  },
};

/** `int = numpy.int64` and `int: TypeAlias = ...` are meant as types. */
const isNoType = ({ kind, isAnnotated, types, values }: Item): boolean =>
  kind === "function" ||
  (kind === "variable" &&
    (isAnnotated
      ? types.length === 1
      : values[0]?.kind === "constant" || values[0]?.kind === "string"));
