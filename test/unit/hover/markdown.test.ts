import fc from "fast-check";
import { expect, test } from "vitest";
import { codeBlock, plainProse } from "../../../server/src/hover/markdown";

const PIECES = [
  ..."`\\[]()<>!&*_#:/@~ \n\r",
  "``",
  "```",
  "a",
  "www.",
  "http://",
  "](",
  "command:",
];
const texts = fc.array(fc.constantFrom(...PIECES), { maxLength: 30 }).map((each) => each.join(""));

test("prose keeps no markup but escapes and short code spans", () => {
  fc.assert(
    fc.property(texts, (text) => {
      const rest = plainProse(text).replace(/\\[^]|&(lt|nbsp);|`[^`\n<\\]+`(?!`)/g, "x");
      expect(rest).not.toMatch(/[`[\]<>&*@]|:\/\/|www\.|^ {4}|^#/m);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test("code cannot close its own fence", () => {
  fc.assert(
    fc.property(texts, (text) => {
      const block = codeBlock(text);
      expect(block.split(/^`+/.exec(block)?.[0] ?? "")).toHaveLength(3);
    }),
    { seed: 1 },
  );
});
