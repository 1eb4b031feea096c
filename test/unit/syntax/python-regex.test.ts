import fc from "fast-check";
import { expect, test } from "vitest";
import {
  allowlistFor,
  applyAllowlist,
  parseAllowlist,
} from "../../../server/src/checks/verify/allowlist";
import type { Mismatch } from "../../../server/src/checks/verify/mismatch";
import { withMatchingLimit } from "../../../server/src/project/matching-limit";
import { parsePatternFile } from "../../../server/src/syntax/pattern-file";
import { compilePythonRegex } from "../../../server/src/syntax/python-regex";
import { dedent, folderWith } from "../../support/folder";
import { runPython } from "../../support/judges";

const RUNS = Number(process.env.FUZZ_RUNS ?? 2000);
const PIECES =
  String.raw`a b A . é _ - { } ] [ [^ ^ $ ( ) (?: (?P<n> (?P<m>.)(?P=m) (?= (?! (?#c) | * + ? *?
  {2} {,2} {1,} {} \. \- \_ \w \W \d \A \Z \b \141 \x61 \] \\ # 1`.split(/\s+/);
const SUBJECTS = ["", "a", "ab", "aab.b", "A_b", "é1", "a-]", "{a}", "a{}", "a\\b", "#", "bb"];

test("a regular expression that Python accepts matches the same text here", () => {
  const source = fc
    .tuple(
      fc.constantFrom("", "", "(?i)", "(?x)", "(?a)"),
      fc.array(fc.constantFrom(...PIECES), { maxLength: 6 }),
    )
    .map(([flags, pieces]) => flags + pieces.join(""));
  const sources = fc.sample(source, { seed: 1, numRuns: RUNS });
  const folder = folderWith({ "cases.json": JSON.stringify([sources, SUBJECTS]) });
  const script = dedent(`
    import json, re
    sources, subjects = json.load(open("cases.json", encoding="utf-8"))
    def matches(source):
        try:
            return [(m := re.search(source, each)) and m[0] for each in subjects]
        except re.error:
            return None
    print(json.dumps([matches(each) for each in sources]))`);
  const wanted = JSON.parse(runPython(["-W", "ignore", "-c", script], folder.root).stdout);

  const refused: string[] = [];
  let compared = 0;
  for (const [index, each] of sources.entries()) {
    if (!wanted[index]) continue;
    let regex: RegExp;
    try {
      regex = compilePythonRegex(each);
    } catch {
      refused.push(each);
      continue;
    }
    const found = SUBJECTS.map((subject) => regex.exec(subject)?.[0] ?? null);
    expect(found, each).toEqual(wanted[index]);
    compared += 1;
  }
  // Possessive repeats and repeated assertions are refused, never misread.
  expect(refused.length).toBeLessThan(compared / 20);
});

test.each([
  ["a(", "unterminated group"],
  ["a++", "a possessive repeat is not supported"],
  ["(?>a)", "an atomic group is not supported"],
  [String.raw`\q`, String.raw`bad escape \q`],
  ["a)|(b", "unmatched ')'"],
])("%s is refused", (source, why) => {
  expect(() => compilePythonRegex(source, "whole")).toThrow(why);
});

test("matching that would take years is stopped", () => {
  const regex = compilePythonRegex("(a+)+b");
  const match = () => withMatchingLimit("rules.nb", () => regex.test("a".repeat(60)), 0.05);
  expect(match).toThrow("Remove nested repeats");
});

test("a pattern file reads the same with any line ends", () => {
  const text = "# Note\nm.f:\n\t\\from a import (b as c, d)\n\tdef f():\n\t\t\\doc\n\nm.g:\n";
  for (const end of ["\n", "\r\n", "\r"]) {
    expect(parsePatternFile(text.replaceAll("\n", end), "p")).toMatchObject([
      {
        query: "m.f",
        lines: ["def f():", "\t\\doc"],
        imports: [
          { module: "a", member: "b", alias: "c" },
          { module: "a", member: "d" },
        ],
        place: { range: { start: { line: 1 } } },
      },
      { query: "m.g", lines: [] },
    ]);
  }
});

test("any text is a pattern file, or is refused at one of its lines", () => {
  const word = fc.constantFrom(
    ..."a: ( \\from \\import import as , . # \\doc".split(" "),
    " ",
    "\n",
  );
  const property = fc.property(fc.array(word, { maxLength: 30 }), (words) => {
    const text = words.join(" ").replaceAll("\n ", "\n");
    try {
      const rules = text.split("\n").filter((line) => /^[^\s#]/.test(line));
      expect(parsePatternFile(text, "p")).toHaveLength(rules.length);
    } catch (error) {
      expect(error.finding.range.start.line).toBeLessThan(text.split("\n").length);
    }
  });
  fc.assert(property, { seed: 1, numRuns: RUNS });
});

test("a generated allowlist excuses exactly its names, whatever they hold", () => {
  const mismatch = (subject: string): Mismatch => {
    return { subject, rule: "missing-from-stub", severity: "error", message: "", file: "m.pyi" };
  };
  const property = fc.property(fc.array(fc.string({ unit: "binary" })), (names) => {
    const mismatches = names.map((name) => mismatch(`m.${name}`));
    const entries = parseAllowlist(allowlistFor(mismatches), "allow.txt");
    const other = mismatch("other.name");
    expect(applyAllowlist([...mismatches, other], entries)).toEqual({ left: [other], unused: [] });
  });
  fc.assert(property, { seed: 1, numRuns: RUNS / 10 });
});
