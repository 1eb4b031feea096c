import { removal } from "../editing";
import { findDecorator, type Item, isMethod, namesakes } from "../reading/stub";
import { guess, textAt } from "../repair";
import { quoted, type Rule } from "../rule";

export const catchAllOverload: Rule = {
  name: "catch-all-overload",
  explanation: `An overload of bare \`*args, **kwargs\` stands beside real ones, so every wrong call is
    accepted. Generators copy it from the first line of a pybind11 docstring. The fix removes it, which
    is a guess. A fallback whose \`*args\` or \`**kwargs\` is annotated counts as intended.`,
  example: {
    file: "example.pyi",
    before:
      "from typing import Any, overload\n@overload\ndef put(value: int) -> None: ...\n@overload\ndef put(value: str) -> None: ...\n@overload\ndef put(*args, **kwargs) -> Any: ...",
    after:
      "from typing import Any, overload\n@overload\ndef put(value: int) -> None: ...\n@overload\ndef put(value: str) -> None: ...",
  },
  *inStub(stub) {
    // A generated stub has one only where the real API does.
    if (stub.isGenerated) return;
    for (const group of namesakes(stub)) {
      const overloads = group.filter((item) => findDecorator(item, "overload"));
      const catchAlls = overloads.filter((item) => isCatchAll(stub.text, item));
      if (catchAlls.length === overloads.length) continue;
      for (const item of catchAlls) {
        yield {
          at: item.name ?? item,
          message: `this overload of ${quoted(item.name?.text ?? "")} accepts any call, so the others check nothing. Remove it.`,
          repairs: [guess("Remove this overload", removal(stub, item))],
        };
      }
    }
  },
};

function isCatchAll(text: string, item: Item): boolean {
  const { parameters = [], returns } = item.signature ?? {};
  const own = isMethod(item) && parameters[0]?.prefix === "" ? parameters.slice(1) : parameters;
  const isVague = !returns || /(?:^|\.)(?:Any|Incomplete|None|object)$/.test(textAt(text, returns));
  return isVague && own.map(({ prefix, type }) => (type ? "?" : prefix)).join() === "*,**";
}
