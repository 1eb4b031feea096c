import { freeName } from "../editing";
import { guess, replace } from "../repair";
import { quoted, type Rule } from "../rule";

export const repeatedParameter: Rule = {
  name: "repeated-parameter",
  explanation:
    "Two parameters of one function have the same name. The fix numbers the later one, which is a guess.",
  example: {
    file: "example.pyi",
    before: "def move(step: int, step: int) -> None: ...",
    after: "def move(step: int, step2: int) -> None: ...",
  },
  explainsSyntax: true,
  *inStub({ items }) {
    for (const { signature, problem } of items) {
      if (!signature || !problem) continue;
      const names = signature.parameters.flatMap(({ name }) => name ?? []);
      const taken = new Set(names.map(({ text }) => text));
      const counts = new Map<string, number>();
      for (const name of names) {
        const count = (counts.get(name.text) ?? 0) + 1;
        counts.set(name.text, count);
        if (count === 1) continue;
        const fresh = freeName(name.text + count, (each) => taken.has(each));
        yield {
          at: name,
          message: `the parameter ${quoted(name.text)} is repeated. Rename it.`,
          repairs: [guess(`Rename to ${quoted(fresh)}`, replace(name, fresh))],
        };
      }
    }
  },
};
