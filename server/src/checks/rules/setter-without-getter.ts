import { linesAbove } from "../editing";
import { decoratorName, type Item } from "../reading/stub";
import { guess, textAt } from "../repair";
import { quoted, type Rule } from "../rule";

export const setterWithoutGetter: Rule = {
  name: "setter-without-getter",
  explanation: `\`@x.setter\` or \`@x.deleter\` has no property \`x\` above it. A set-only property has no
    legal spelling, so the fix adds a getter of the setter's type, or marks a plain method of that name
    \`@property\`. It is a guess.`,
  example: {
    file: "example.pyi",
    before: "class Lamp:\n    @level.setter\n    def level(self, value: int) -> None: ...",
    after:
      "class Lamp:\n    @property\n    def level(self) -> int: ...\n    @level.setter\n    def level(self, value: int) -> None: ...",
  },
  *inStub(stub) {
    for (const item of stub.items) {
      const { decorator, name } = accessorOf(item) ?? {};
      if (!decorator || !name) continue;
      const [first] = item.scope.bindings.get(name) ?? [];
      const earlier = first && first.start < item.start ? first : undefined;
      const isPlainMethod = earlier?.kind === "function" && earlier.decorators.length === 0;
      if (earlier && !isPlainMethod) continue;
      const type = item.signature?.parameters.find((each, index) => index > 0 && each.name)?.type;
      const getter = `def ${name}(self)${type ? ` -> ${textAt(stub.text, type)}` : ""}: ...`;
      yield {
        at: decorator,
        message: `${quoted(name)} is no property yet. Put a getter marked \`@property\` above this.`,
        repairs: earlier
          ? [guess("Mark the getter `@property`", linesAbove(stub, earlier, "@property"))]
          : [guess("Add a getter", linesAbove(stub, item, "@property", getter))],
      };
    }
  },
};

function accessorOf({ decorators }: Item): { decorator: Item; name: string } | undefined {
  for (const decorator of decorators) {
    const name = /^([^.]+)\.(?:setter|deleter)$/.exec(decoratorName(decorator))?.[1];
    if (name) return { decorator, name };
  }
  return undefined;
}
