import fc from "fast-check";
import { expect, test } from "vitest";
import { loadPython } from "../../server/src/project/io/grammars";
import { parsePython } from "../../server/src/syntax/parse";
import { keepRecentTrees } from "../../server/src/syntax/recent-trees";

const CLASS = `class Box:
    """Holds 😀."""
    def put(self, item, *more):
        if item:
            self.items = [item,
                          *more]
        # Then nothing.
    # Between.
    size: int = 0
`;
const LINES = ["", "# é", "    # in", "x = 1", "    y = 2", "        else: pass", "@marked", "("];

test("a text parses the same after any edits as it does afresh", async () => {
  await loadPython();
  const edit = fc.tuple(fc.nat(120), fc.nat(2), fc.constantFrom(...LINES));
  const read = (text: string) => {
    const { body, errors } = parsePython(text);
    return JSON.stringify({ body, errors });
  };
  fc.assert(
    fc.property(fc.array(edit, { maxLength: 6 }), fc.constantFrom("\n", "\r\n"), (edits, end) => {
      const lines = CLASS.repeat(14).split("\n");
      const texts = [lines, ...edits.map((each) => lines.toSpliced(...each))].map((each) =>
        each.join(end),
      );
      keepRecentTrees(0);
      const afresh = texts.map(read);
      keepRecentTrees();
      expect(texts.map(read)).toEqual(afresh);
    }),
    { seed: 1, numRuns: 25 },
  );
});
