import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { CLI, folderWith } from "../support/folder";

const repeat = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index)).join("");

// The cap on time only ends a run that has gone quadratic; each takes a few seconds at most.
test.each([
  ["open brackets", `x = ${"[(".repeat(500_000)}`, "brackets nest more than 200 deep"],
  ["an open string", `x = """${"a\n".repeat(500_000)}`, "this string is never closed"],
  ["nested format strings", `x = ${'f"{'.repeat(100_000)}`, "this string is never closed"],
  [
    "deep blocks",
    `${repeat(150, (depth) => `${" ".repeat(depth)}if x:\n`)}${" ".repeat(150)}pass`,
    "blocks nest more than 100 deep",
  ],
  ["nonsense", repeat(5_000, () => "def = class if ? x y\n"), "syntax-error"],
  ["many imports", repeat(20_000, (index) => `from a import b${index}\n`), "1 written"],
  [
    "many locals and branches",
    `def f(a):\n${repeat(10_000, (index) => `    if a: x${index} = 1\n`)}`,
    "1 written",
  ],
  [
    "a value that doubles",
    `def f(a: int):\n${repeat(2_000, () => "    a = a + a\n")}    return a`,
    "1 written",
  ],
  [
    "many aliases in a class",
    `class A:\n${repeat(30_000, (index) => `    a${index} = int\n`)}`,
    "1 written",
  ],
  [
    "many kinds of result",
    `def f(a):\n${repeat(20_000, (index) => `    if a: return C${index}()\n`)}${repeat(20_000, (index) => `class C${index}: ...\n`)}`,
    "1 written",
  ],
  [
    "a long chain of calls",
    repeat(5_000, (index) => `def f${index}(): return f${index + 1}()\n`),
    "1 written",
  ],
])("%s, under a cap on memory and time", (_, text, message) => {
  const folder = folderWith({ "a.py": Buffer.from(text) });
  const done = spawnSync(process.execPath, ["--max-old-space-size=300", CLI, "generate", "a.py"], {
    cwd: folder.root,
    encoding: "utf8",
    timeout: 60_000,
  });
  expect(done.stderr).toContain(message);
});
