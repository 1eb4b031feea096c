import { basename, delimiter, join } from "node:path";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { readText } from "../../server/src/project/io/files";
import { loadPython } from "../../server/src/project/io/grammars";
import { filesBelow } from "../../server/src/project/io/walk";
import { readPython } from "../../server/src/readers/python/read";
import { parsePython, skimPython, startSkimming } from "../../server/src/syntax/parse";
import { skim } from "../../server/src/syntax/skim/skim";
import { runPython } from "../support/judges";

const SEEDED = { seed: 20, numRuns: Number(process.env.FUZZ_RUNS ?? 600) };

const modelOf = (tree) =>
  JSON.stringify(readPython(tree, { name: "m", isPackage: false, file: "m.py" }).module);

function check(text) {
  const whole = parsePython(text);
  if (whole.errors.length === 0) expect(modelOf(skimPython(text)), text).toBe(modelOf(whole));
}

beforeAll(loadPython);

const many = (item) => Array.from({ length: 40 }, (_, index) => item(index)).join(", ");

test.each([
  `def f(op="a->b"):\n    if op: return 1`,
  "def f(self):\n    x = 1\n    return None",
  "class A:\n    def f(self):\n        'a'\n        'b'\n        g()\n        return None",
  "class A:\n    def f(self):\n        type(self).a = True",
  "from a import *\nclass A:\n    def f(self):\n        self.a: Annotated[int, Doc('text')] = 1",
  "def f(a):\n    while 1:\n        if a: break\n    else: return 1",
  "class A:\n    def f(s, **k):\n        'doc'\n        s.a: int\n        'text'\n        with g(**k) as s.b: pass",
  "def f(**k):\n    ('k is passed on.')\n    g(**k)\n    x = 1",
  "class A:\n    def f(self):\n        self.a = 1\n        ('Text.')\n        return 1",
  "def f():\n    from a import (b,\n c)\n    return b()",
  `def f():\n    return [${many((index) => -index)}]`,
  `def f(a):\n    return [${many((index) => `a * ${index}`)}]`,
  `def f():\n    ${many((index) => `a${index}`)} = [${many(() => "g()")}]\n    return a39`,
])("skimming gives the same model as parsing everything: case %#", (text) => {
  expect(startSkimming(text)).toBeDefined();
  check(text);
});

test("what no stub depends on is left out", () => {
  const text = `def f(a, b):
    """Text."""
    log(a)
    if a < b:
        c = g(a, b)
    else:
        c = [x for x in a]
    unused = 1
    return c[a]`;
  expect(skim(text).text).toBe(`
def f(a, b):
 """"""
 {}
 if{}:
  c = g()
 else:
  c = [_ for _ in _]
 return c[_]
`);
});

const fill = (templates, parts) =>
  fc
    .tuple(fc.constantFrom(...templates), fc.array(parts, { minLength: 3, maxLength: 3 }))
    .map(([template, values]) => template.replace(/\$(\d)/g, (_, index) => values[index]));

const NAMES = "a b c self.x self.y self C a.real".split(" ");
const target = fc.constantFrom(...NAMES.slice(0, 5), "a, b", "a[b]", "(c, self.x)");

const { body } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3, depthIdentifier: "value" },
    fc.constantFrom(...NAMES, ...NAMES, "1", "-1", "None", "True", "'for: (x'", "f'{a}'", "..."),
    fill(
      `g($0)|$0.m($1)|len($0)|list($0)|max($0, $1)|isinstance($0, C)|callable($0)|cast(list[C], $0)|
      $0 + $1|not $0|$0 and $1|$0 or $1|$0 is None|$0 is not None|$0 != None|$0 < $1|$0 in $1|$0 is $1|
      ($0)|($0, $1)|[$0]|{$0: $1}|($0)[$1]|a[0]|a[$0:]|b[$0, :]|[$0 for c in $1]|{a: $0 for a in b}|
      tuple(a for a in $0)|($0 if $1 else $2)|(lambda: $0)|(c := $0)|g(*args)|g(1, **kwargs)|
      (yield $0)|($0  # note\n)`.split(/\|\s*/),
      tie("value"),
    ),
  ),
  simple: fc.oneof(
    fc.tuple(target, tie("value")).map(([left, right]) => `${left} = ${right}`),
    fill(
      `return $0|return $0|return|raise E|break|continue|pass|assert $0|$0|g($0)|a += $0|self.x += $0|
      c: int = $0|self.y: list[C] = $0|global b|del a|import a.b|from m import c|'text'|a = $0; b = $1`.split(
        /\|\s*/,
      ),
      tie("value"),
    ),
  ),
  compound: fc
    .tuple(
      fill(
        `if $0:#|if $0:#else:#|if $0:#elif $1:#|while $0:#|for a in $0:#|for self.x in $0:#else:#|
        try:#except E as c:#|try:#finally:#|with $0 as b:#|with suppress(E):#|def c(a):#`.split(
          /\|\s*/,
        ),
        tie("value"),
      ),
      tie("body"),
      tie("body"),
    )
    .map(([headers, ...bodies]) =>
      headers.replace(/:#/g, () => `:\n${indented(bodies.pop())}\n`).trimEnd(),
    ),
  body: fc
    .array(fc.oneof({ maxDepth: 2, depthIdentifier: "body" }, tie("simple"), tie("compound")), {
      minLength: 1,
      maxLength: 4,
    })
    .map((statements) => statements.join("\n")),
}));

const indented = (text) => text.replace(/^/gm, "    ");

const header = fc.constantFrom(
  "def f(self, a: int | None, b='', *args, **kwargs):",
  "def f(self, a, b: list[str]):",
  "def f(self, a: C, **kwargs) -> int:",
);

test("on any function, skimming gives the same model", () =>
  fc.assert(
    fc.property(header, body, (first, rest) =>
      check(
        `from typing import cast\nb = 1\nclass C:\n    ${first}\n${indented(indented(rest))}\n`,
      ),
    ),
    SEEDED,
  ));

test("on real code, skimming gives the same model", () => {
  const library = runPython(["-c", "import os; print(os.path.dirname(os.__file__))"]).stdout.trim();
  const sample = ["asyncio", "email", "logging", "json"].map((name) => join(library, name));
  const files = (process.env.SKIM_FOLDERS?.split(delimiter) ?? sample)
    .flatMap((folder) => filesBelow(folder, (path) => /test/.test(basename(path))))
    .filter((file) => file.endsWith(".py"));
  expect(files.length).toBeGreaterThan(0);
  for (const file of files) {
    const text = readText(file);
    expect(modelOf(skimPython(text)) === modelOf(parsePython(text)), file).toBe(true);
  }
});
