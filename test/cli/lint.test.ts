import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { RULES } from "../../server/src/checks/rules";
import { folderWith, REPOSITORY } from "../support/folder";
import { pyrightErrors } from "../support/judges";

const ARROW = 'def f(a):\n    """:sig: (itn) => str"""\n';

test("findings exit with 1, --fix mends the safe ones, and --unsafe-fixes the rest", () => {
  const folder = folderWith({ "m.py": ARROW });
  const found = folder.stubwright("lint");
  expect(found.code).toBe(1);
  expect(found.stdout).toMatch(
    /^m\.py:2:15: unknown-type .*`int`\?\nm\.py:2:20: wrong-arrow .*\n$/,
  );
  expect(folder.stubwright("lint", "m.py", "--fix").code).toBe(1);
  expect(folder.read("m.py")).toContain("(itn) -> str");
  expect(folder.stubwright("lint", "*.py", "--fix", "--unsafe-fixes")).toMatchObject({
    code: 0,
    stdout: "",
  });
  expect(folder.read("m.py")).toContain("(int) -> str");
});

test("a fix keeps the encoding, the byte-order mark and the line ends", () => {
  const latin = (arrow: string) =>
    Buffer.from(`# coding: latin-1\r\ndef é():\r\n    """:sig: () ${arrow} str"""\r\n`, "latin1");
  const marked = (lines: string) => Buffer.from(`\ufeff${lines}x: Any\r\n`);
  const folder = folderWith({ "a.py": latin("=>"), "b.pyi": marked("") });
  expect(folder.stubwright("lint", "--fix").code).toBe(0);
  expect(readFileSync(folder.path("a.py"))).toEqual(latin("->"));
  expect(readFileSync(folder.path("b.pyi"))).toEqual(marked("from typing import Any\r\n"));
});

test("a bad path exits with 2 and hides nothing else", () => {
  const folder = folderWith({
    "m.py": ARROW,
    "binary.py": Buffer.from([0xff, 0]),
    "notes.txt": "",
  });
  const { code, stdout } = folder.stubwright("lint", "gone.py", "notes.txt", ".");
  expect(code).toBe(2);
  expect(stdout.match(/^\S+ [\w-]+/gm)).toEqual([
    "gone.py: no-input",
    "notes.txt: no-input",
    "binary.py:1:1: bad-encoding",
    "m.py:2:15: unknown-type",
    "m.py:2:20: wrong-arrow",
  ]);
});

test("the configuration turns rules off, excludes files and maps stubs to sources", () => {
  const folder = folderWith({
    "stubwright.toml":
      'disabled_rules = ["wrong-arrow", "unknown-typ"]\nexclude = ["old"]\noutput_dir = "out"\n',
    "src/m.py": 'def f(a, b):\n    """:sig: (int, int) => str"""\n',
    "old/m.py": ARROW,
    "out/m.pyi": "def f(a: int) -> str: ...\n",
  });
  expect(folder.stubwright("lint").stdout.replaceAll("\\", "/")).toMatch(
    /^stubwright\.toml: unknown-rule .*`unknown-type`\?\nout\/m\.pyi:1:5: drifted-declaration .*`b`\.\n$/,
  );
});

test("--format json gives places and fixes", () => {
  const { stdout } = folderWith({ "m.py": ARROW }).stubwright("lint", "--format", "json");
  const place = { line: 2, column: 20, endLine: 2, endColumn: 22 };
  expect(JSON.parse(stdout)[1]).toMatchObject({
    file: "m.py",
    rule: "wrong-arrow",
    severity: "error",
    ...place,
    fixes: [{ safe: true, edits: [{ ...place, text: "->" }] }],
  });
});

test.skipIf(process.platform === "win32")(
  "--format github keeps paths and text inside one command",
  () => {
    const folder = folderWith({ "a,b\n::notice::c.pyi": 'x: "a::b%0A"\n' });
    const { said } = folder.stubwright("lint", "--format", "github");
    expect(said).toMatch(
      /^::error file=a%2Cb%0A%3A%3Anotice%3A%3Ac\.pyi,line=1,endLine=1,col=4,endColumn=13,title=cpp-type::`a::b%250A` [^\n]*\n$/,
    );
  },
);

test("pyright accepts the fixed example of every rule for stubs", () => {
  const stubs = RULES.filter(({ example }) => example.file === "example.pyi");
  const files = stubs.map(({ name, example }) => [
    `${name.replaceAll("-", "_")}.pyi`,
    `${example.after}\n`,
  ]);
  expect(pyrightErrors(folderWith(Object.fromEntries(files)).root)).toEqual([]);
});

test("typeshed's standard library has no finding", () => {
  const stdlib = join(REPOSITORY, "node_modules/pyright/dist/typeshed-fallback/stdlib");
  const { code, said } = folderWith().stubwright("lint", "--no-config", stdlib);
  expect(said).toMatch(/^No findings in \d{3} files\.\n$/);
  expect(code).toBe(0);
});
