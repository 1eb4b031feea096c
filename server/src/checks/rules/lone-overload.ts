import { removal } from "../editing";
import { findDecorator } from "../reading/stub";
import { quoted, type Rule, safe } from "../rule";

export const loneOverload: Rule = {
  name: "lone-overload",
  explanation:
    "A function is marked `@overload` but has no other signature. The fix removes the decorator, and is safe.",
  example: {
    file: "example.pyi",
    before: "from typing import overload\n@overload\ndef size(path: str) -> int: ...",
    after: "from typing import overload\ndef size(path: str) -> int: ...",
  },
  *inStub(stub) {
    for (const item of stub.items) {
      const decorator = findDecorator(item, "overload");
      if (!decorator || !item.name || item.scope.bindings.get(item.name.text)?.length !== 1)
        continue;
      yield {
        at: decorator,
        message: `${quoted(item.name.text)} has only one overload. Remove \`@overload\`, or add another.`,
        repairs: [safe("Remove `@overload`", removal(stub, decorator))],
      };
    }
  },
};
