import { canonical } from "../../stubs/canonical";
import { isSameText, removal } from "../editing";
import { findDecorator, type Item, namesakes } from "../reading/stub";
import { textAt } from "../repair";
import { quoted, type Rule } from "../rule";

export const repeatedOverload: Rule = {
  name: "repeated-overload",
  explanation: `An overload takes the same parameters as an earlier one, so it is never chosen. The fix
    removes it. That is safe when the two are the same in everything, and otherwise a guess.`,
  example: {
    file: "example.pyi",
    before:
      "from typing import overload\n@overload\ndef neg(x: int) -> int: ...\n@overload\ndef neg(x: float) -> float: ...\n@overload\ndef neg(x: int) -> int: ...",
    after:
      "from typing import overload\n@overload\ndef neg(x: int) -> int: ...\n@overload\ndef neg(x: float) -> float: ...",
  },
  *inStub(stub) {
    const { text } = stub;
    for (const group of namesakes(stub)) {
      const seen = new Map<string, Item>();
      for (const item of group) {
        const { name, signature } = item;
        if (!name || !signature || item.problem || !findDecorator(item, "overload")) continue;
        const key = canonical(textAt(text, { start: name.end, end: signature.parameterSpan.end }));
        const earlier = seen.get(key);
        if (!earlier) {
          seen.set(key, item);
          continue;
        }
        yield {
          at: name,
          message: `an earlier overload of ${quoted(name.text)} takes the same parameters, so this one is never chosen. Remove it.`,
          repairs: [
            {
              title: "Remove this overload",
              isSafe: isSameText(stub, item, earlier),
              edits: [removal(stub, item)],
            },
          ],
        };
      }
    }
  },
};
