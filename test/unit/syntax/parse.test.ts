import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { cleanDoc } from "../../../server/src/model/text";
import { docstringLiteral, stringLiteral } from "../../../server/src/printer/literals";
import { assetPath } from "../../../server/src/project/io/assets";
import { readText } from "../../../server/src/project/io/files";
import { readPython } from "../../../server/src/readers/python/read";
import { parsePython } from "../../../server/src/syntax/parse";
import { tokenize } from "../../../server/src/syntax/tokens";
import { loadGrammar } from "../../../server/src/syntax/tree";
import { folderWith } from "../../support/folder";
import { runPython } from "../../support/judges";

const SEEDED = { seed: 20, numRuns: Number(process.env.FUZZ_RUNS ?? 300) };
const modelOf = (tree) => readPython(tree, { name: "m", isPackage: false, file: "m.py" }).module;

describe("what Python refuses is an error, at its place", () => {
  test.each([
    ["x = 1\ndef f(a: int -> int: ...", "2:6 `(` is never closed"],
    ["x = [1)", "1:5 `[` is closed by `)`"],
    ["x = '🙂'; y = 'open", "1:15 this string is never closed"],
    ["def f(a=1, b): ...", "1:12 `b` has no default"],
    ["def f(a, a): ...", "1:10 the parameter `a` is repeated"],
    ["def f(*): ...", "1:7 a named parameter must follow"],
    ["from typing import a@b", "1:21 invalid syntax"],
    ["import a.@b", "1:10 invalid syntax"],
    ["from\xa0typing import a", "1:5 the invisible character U+00A0"],
    ["x = 1\nif x:\n    pass\ny = 2\nelse:\n    pass", "5:1 invalid syntax at `else:`"],
    ["def f[T = int, U](): ...", "1:16 `U` has no default"],
    ["print 'x'", "1:1 `print` needs parentheses"],
    ["if x:\n    a = 1\n  b = 2", "3:1 this line's indentation"],
    ["def f():\nx = 1", "1:8 an indented block must follow"],
    ["x = 1\r\ry = = 2", "3:"],
    [`x = ${"(".repeat(100_000)}`, "1:205 brackets nest more than 200 deep"],
  ])("case %#", (text, start) => {
    const { errors, lines } = parsePython(text);
    const { line, character } = lines.position(errors[0]?.start ?? -1);
    expect(`${line + 1}:${character + 1} ${errors[0]?.message}`.slice(0, start.length)).toBe(start);
  });
});

describe("unusual but valid Python is read", () => {
  test.each([
    "lazy from a import b",
    "class A[T = dict[str, int], *Ts = *tuple[int]]: ...",
    "def f():\n    x = (a.\nb)  # c\n    return x",
    "def f(a: double[:, ::1]) -> double[:]: ...",
    "x = a[*b.c()]\ndef f(*args: *tuple[int, str]): ...",
    `x = f"{a["k"]:{w}} {{" f'\\{b}'`,
    "type(x).y = 1\nprint >> a, b\nmatch: int = 1",
    `x = ${"a + ".repeat(20_000)}1\ny = a${".b()".repeat(5_000)}`,
  ])("case %#", (text) => {
    const tree = parsePython(text);
    expect(tree.errors).toEqual([]);
    expect(modelOf(tree).body.length).toBeGreaterThan(0);
  });
});

const PIECES = [
  ..."()[]{}:,=*.#\\'\"\n\r\t ",
  "def f",
  "class A",
  "if x",
  "else",
  "return ",
  "\n    ",
  '"""',
  "f'",
  "é",
  "self.a",
  "lambda",
  "yield",
  "1",
];
const soup = fc.array(fc.constantFrom(...PIECES), { maxLength: 40 }).map((parts) => parts.join(""));

test("any text has tokens in order, and can be parsed and read", () =>
  fc.assert(
    fc.property(soup, (text) => {
      let end = 0;
      for (const token of tokenize(text)) {
        expect(token.start).toBeGreaterThanOrEqual(end);
        expect(text.slice(token.start, token.end)).toBe(token.text);
        end = token.end;
      }
      const tree = parsePython(text);
      expect(modelOf(tree).name).toBe("m");
    }),
    SEEDED,
  ));

test("Python reads any printed string or docstring back as the same text", () => {
  const characters = fc.constantFrom(
    ..."\"'\\\n\r\0\f a{é\u2028",
    "🙂",
    '"""',
    "\\N{DASH}",
    "\ud800",
  );
  const texts = fc
    .sample(fc.array(characters, { maxLength: 8 }), SEEDED)
    .map((parts) => parts.join(""));
  // Versions of Python differ on whether other white space than blanks is indentation.
  const docs = texts.map((text) =>
    cleanDoc(text.replace(/(\n *)[\r\f\u2028][^\S\n]*/g, "$1").trim()),
  );
  const source = docs.map(
    (doc, index) =>
      `def f(a=${stringLiteral(texts[index])}):\n    ${docstringLiteral(doc, "    ")}\n`,
  );
  const folder = folderWith({ "m.py": Buffer.from(source.join("")) });
  const script = `import ast, json
body = ast.parse(open("m.py", "rb").read()).body
print(json.dumps([[f.args.defaults[0].value, ast.get_docstring(f)] for f in body]))`;
  const read = JSON.parse(runPython(["-c", script], folder.root).stdout);
  expect(read).toEqual(texts.map((text, index) => [text, docs[index]]));
});

test("a tree read from memory is the tree that a cursor sees", async () => {
  const wasm = (name) => readFileSync(assetPath(`${name}.wasm`));
  const grammar = await loadGrammar(wasm("web-tree-sitter"), wasm("tree-sitter-rust"));
  const text = readText(join(__dirname, "../../compiled/fixtures/pyo3/src/counter.rs"));
  expect(JSON.stringify(grammar.parse(text))).toBe(JSON.stringify(grammar.parse(text, true)));
});
