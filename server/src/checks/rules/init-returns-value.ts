import { isMethod } from "../reading/stub";
import { replace, safe, textAt } from "../repair";
import { quoted, type Rule } from "../rule";

export const initReturnsValue: Rule = {
  name: "init-returns-value",
  explanation:
    "`__init__` is declared to return something. Python insists on `None`, so the fix is safe.",
  example: {
    file: "example.pyi",
    before: "class Pet:\n    def __init__(self, name: str) -> Pet: ...",
    after: "class Pet:\n    def __init__(self, name: str) -> None: ...",
  },
  *inStub({ text, items }) {
    for (const item of items) {
      const returns = item.name?.text === "__init__" && isMethod(item) && item.signature?.returns;
      if (!returns || item.problems.length > 0) continue;
      const written = textAt(text, returns);
      if (/(?:^|[."'])(?:None|NoReturn|Never)["']?$/.test(written)) continue;
      yield {
        at: returns,
        message: `\`__init__\` must return \`None\`, not ${quoted(written)}.`,
        repairs: [safe("Change to `None`", replace(returns, "None"))],
      };
    }
  },
};
