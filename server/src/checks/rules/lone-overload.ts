import { lineEnd } from "../../syntax/tokens";
import { removal } from "../editing";
import { findDecorator } from "../reading/stub";
import { replace, safe } from "../repair";
import { quoted, type Rule } from "../rule";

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
      const rest = stub.text.slice(decorator.end, lineEnd(stub.text, decorator.end));
      const comment = rest.indexOf("#");
      const edit =
        comment < 0
          ? removal(stub, decorator)
          : replace({ start: decorator.start, end: decorator.end + comment }, "");
      yield {
        at: decorator,
        message: `${quoted(item.name.text)} has only one overload. Remove \`@overload\`, or add another.`,
        repairs: [safe("Remove `@overload`", edit)],
      };
    }
  },
};
