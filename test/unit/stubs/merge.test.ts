import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { classOf, functionOf } from "../../../server/src/model/build";
import type { Module } from "../../../server/src/model/declaration";
import { cleanDoc } from "../../../server/src/model/text";
import { readPython } from "../../../server/src/readers/python/read";
import { docsOfModule, docsOfPackage } from "../../../server/src/stubs/merging/doc-source";
import { mergeDocstrings } from "../../../server/src/stubs/merging/merge";
import { reconcile } from "../../../server/src/stubs/ownership";
import { parsePython } from "../../../server/src/syntax/parse";
import { dedent, folderWith } from "../../support/folder";
import { runPython } from "../../support/judges";

function merge(sources: string | Record<string, string>, stub: string, update = false) {
  const texts = typeof sources === "string" ? { lib: sources } : sources;
  const modules = Object.entries(texts).map(([name, text]) => {
    const options = { name, isPackage: name === "lib", file: `${name}.py`, readsProse: false };
    return readPython(parsePython(dedent(text)), options).module;
  });
  return mergeDocstrings(dedent(stub), docsOfPackage(modules)("lib"), { file: "lib.pyi", update });
}

/** The result is `want`, it parses, and a second merge changes nothing. */
function check(
  sources: string | Record<string, string>,
  stub: string,
  want: string,
  update = false,
) {
  const { after } = merge(sources, stub, update);
  expect(after).toBe(dedent(want));
  expect(parsePython(after).errors).toEqual([]);
  expect(merge(sources, after, update)).toMatchObject({ after, applied: [] });
}

describe("layouts", () => {
  const source = 'def f():\n  "F."\nclass A:\n  "A."\n  x = 1\n  "X."\n';

  test.each([
    ["def f(): ...", 'def f():\n    """F."""'],
    ["def f():pass;  # Why.\n", 'def f():  # Why.\n    """F."""\n'],
    ["def f(\n  a,  # A.\n):\n  ...  # B.\n", 'def f(\n  a,  # A.\n):\n  """F."""  # B.\n'],
    ["def f(): \\\n  ...\n", 'def f():\n    """F."""\n'],
    ["def f(): raise E\n", 'def f():\n    """F."""\n    raise E\n'],
    [
      "def f():\n  # type: () -> int\n  return 1\n",
      'def f():\n  # type: () -> int\n  """F."""\n  return 1\n',
    ],
    ["if a:\n\tdef f(): ...\rb: int\r", 'if a:\n\tdef f():\n\t\t"""F."""\rb: int\r'],
    ["class A:  # A.\r  # On y.\r  y: int\r", 'class A:  # A.\r  """A."""\r  # On y.\r  y: int\r'],
    ["class A:\n  x: int  # X.", 'class A:\n  """A."""\n  x: int  # X.\n  """X."""'],
    ["class A: x: int; y: int\n", 'class A:\n    """A."""\n    x: int; """X."""; y: int\n'],
    ['y = "😀"; z: int\ndef f(é="😀"): ...\n', 'y = "😀"; z: int\ndef f(é="😀"):\n    """F."""\n'],
  ])("%j", (stub, want) => check(source, stub, want));

  test.each([
    ["", '"""M."""\n'],
    ["# Only this.", '# Only this.\n"""M."""\n'],
    ["# A licence.\nimport a\n", '# A licence.\n"""M."""\nimport a\n'],
    [
      "# mypy: strict\n# On f.\ndef f(): ...\n",
      '# mypy: strict\n"""M."""\n# On f.\ndef f(): ...\n',
    ],
    ["# stubwright: keep\n\nimport a\n", '"""M."""\n# stubwright: keep\n\nimport a\n'],
  ])("the module's docstring in %j", (stub, want) => check('"M."', stub, want));
});

describe("which docstring", () => {
  test("overloads that differ are matched by their parameters", () =>
    check(
      `
      from typing import overload
      @overload
      def f(a: int): "Number."
      @overload
      def f(a: list[str]): "Texts."
      @overload
      def f(a, b): "Two."`,
      "@overload\ndef f(x, y): ...\n@overload\ndef f(a: List[str]): ...\n",
      '@overload\ndef f(x, y):\n    """Two."""\n@overload\ndef f(a: List[str]):\n    """Texts."""\n',
    ));

  test("a setter does not get its getter's text, and an attribute does", () => {
    const source =
      'class A:\n  @property\n  def x(self): "Get."\n  @x.setter\n  def x(self, v): ...\n';
    check(source, "class A:\n  x: int\n", 'class A:\n  x: int\n  """Get."""\n');
    const setter = "class A:\n  @x.setter\n  def x(self, v): ...\n";
    check(source, setter, setter);
  });

  test("an inherited method has its base's text, and an undocumented override has none", () =>
    check(
      {
        lib: "from .base import Base\nclass A(Base):\n  def g(self): ...\n",
        "lib.base": 'class Base:\n  def f(self): "F."\n  def g(self): "G."\n',
      },
      "class A:\n  def f(self): ...\n  def g(self): ...\n",
      'class A:\n  def f(self):\n    """F."""\n  def g(self): ...\n',
    ));

  test("renamed imports, star imports and assignments are followed", () =>
    check(
      {
        lib: 'from ._a import one as f\nfrom ._b import *\nh = f\nclass A:\n  def m(self): "M."\n  n = m\nB = A\n',
        "lib._a": 'def one(): "One."\ndef g(): "Not this."\n',
        "lib._b": 'from lib import *\ndef g(): "G."\n',
      },
      "def f(): ...\ndef g(): ...\ndef h(): ...\ndef i(): ...\nclass B:\n    def n(self): ...\n",
      'def f():\n    """One."""\ndef g():\n    """G."""\ndef h():\n    """One."""\ndef i(): ...\nclass B:\n    def n(self):\n        """M."""\n',
    ));

  test("a name from elsewhere in the package counts only if it is the only one", () =>
    check(
      {
        lib: "from os import h\n",
        "lib.a": 'def f(): "F."\ndef g(): "G1."\ndef h(): "H."\n',
        "lib.b": 'def g(): "G2."\n',
      },
      "def g(): ...\ndef h(): ...\ndef f(): ...\n",
      'def g(): ...\ndef h(): ...\ndef f():\n    """F."""\n',
    ));

  test("bound methods, metaclass methods and an imported __doc__ are followed", () =>
    check(
      {
        lib: "from ._a import __doc__, A\n_one = A()\nf = _one.m\n",
        "lib._a":
          '"Top."\nclass M(type):\n  def make(cls): "Make."\nclass A(metaclass=M):\n  def m(self): "M."\n',
      },
      "def f(): ...\nclass A:\n    def make(cls): ...\n",
      '"""Top."""\ndef f():\n    """M."""\nclass A:\n    def make(cls):\n        """Make."""\n',
    ));

  test("an alias in the stub does not get its class's text", () =>
    check('class A:\n  "A."\nB = A\n', "B = A\n", "B = A\n"));
});

describe("docstrings that are there", () => {
  const source = 'def f():\n  """New.\n\n    Indented.\n  """\n';
  const stub = "def f():\n\t'Old.'  # Why.\n";

  test("one that differs is reported, and replaced only on request", () => {
    expect(merge(source, stub)).toMatchObject({
      after: stub,
      findings: [{ rule: "stale-docstring", range: { start: { line: 1, character: 1 } } }],
    });
    check(source, stub, 'def f():\n\t"""New.\n\n\tIndented.\n\t"""  # Why.\n', true);
  });

  test("layout is no difference", () =>
    expect(merge(source, 'def f():\n    """\n    New.  \n\n    Indented."""\n').findings).toEqual(
      [],
    ));

  test("a kept one is never replaced", () => {
    const kept = `# stubwright: keep\n${stub}`;
    check(source, kept, kept, true);
  });
});

test("a stub with a syntax error is left as it is", () => {
  expect(merge('def f(): "F."', "def f(): ...\ndef g(: ...\n")).toMatchObject({
    applied: [],
    findings: [{ rule: "syntax-error", severity: "failure", range: { start: { line: 1 } } }],
  });
});

test("merging neither makes a generated stub edited nor hides an edit", () => {
  const generated = "def f(): ...\nx: int\n";
  const stub = reconcile(undefined, generated, "lib.pyi").after;
  const stateAfter = (text: string) => {
    const { after } = merge('"M."\ndef f(): "F."', text);
    expect(after).toMatch(/^# Generated.*\n"""M."""\ndef f\(\):\n {4}"""F."""/);
    return reconcile(after, "y: int\n", "lib.pyi").state;
  };
  expect(stateAfter(stub)).toBe("stale");
  expect(stateAfter(stub.replace("x: int", "x: str"))).toBe("edited");
});

test("Python reads any docstring back as the same text, and never as code", () => {
  // No line starts with unusual white space, which Python versions before 3.13 take for indentation.
  const piece = fc.oneof(
    fc.constantFrom(
      '"',
      '"""',
      "'''",
      "\\",
      "\n",
      "\n\n  ",
      " ",
      "a\r",
      "a\f",
      "\0",
      "#",
      "\\N{X}",
    ),
    fc.constantFrom("\nimport os\n", "# stubwright: keep", "{x}", "a\u2028", "word"),
    fc.string({ unit: "grapheme", maxLength: 2 }).map((each) => each.trim()),
  );
  const text = fc
    .string({ unit: piece, maxLength: 12 })
    .map(cleanDoc)
    .filter((doc) => doc.trim() !== "");
  const layout = fc.constantFrom(
    "class A:\n    x: int\n    def f(self): ...\n",
    "class A:\r\n\tx: int  # X.\r\n\tdef f(self):\r\n\t\tpass",
    "class A:\r  if a: x: int\r  def f(\r    self,\r  ): ...  # F.\r",
  );
  const numRuns = Number(process.env.FUZZ_RUNS ?? 400);
  const cases = fc.sample(fc.tuple(text, layout), { seed: 7, numRuns }).map(([doc, stub]) => {
    const method = functionOf("f", { parameters: [], decorators: [], doc });
    const body = [classOf("A", { doc, body: [{ kind: "variable", name: "x", doc }, method] })];
    const source = docsOfModule({ name: "lib", isPackage: false, doc, body } satisfies Module);
    const { after } = mergeDocstrings(stub, source, { file: "lib.pyi" });
    const again = mergeDocstrings(after, source, { file: "lib.pyi", update: true });
    expect(again.applied, JSON.stringify(doc)).toEqual([]);
    return { doc, after };
  });
  const script = dedent(`
    import ast, inspect, json
    for case in json.load(open("cases.json", encoding="utf-8")):
        nodes = list(ast.walk(ast.parse(case["after"].encode())))
        texts = [inspect.cleandoc(n.value.value) for n in nodes if isinstance(n, ast.Expr)]
        code = [n for n in nodes if isinstance(n, ast.stmt) and not isinstance(n, (ast.Expr, ast.If))]
        if [text.strip() for text in texts] != [case["doc"].strip()] * 4 or len(code) != 3:
            print(ascii(case))`);
  const folder = folderWith({ "cases.json": JSON.stringify(cases) });
  expect(runPython(["-c", script], folder.root)).toMatchObject({ code: 0, said: "" });
});

test("each branch of a stub takes the text of the source's matching branch", () =>
  check(
    `
    import os
    if os.name == "nt":
        class A:
            def f(self): "Windows."
    else:
        class A:
            def f(self): "Others."`,
    `
    class A:
        if sys.platform == "linux":
            def f(self): ...
        elif sys.platform == "win32":
            def f(self): ...`,
    `
    class A:
        if sys.platform == "linux":
            def f(self):
                """Others."""
        elif sys.platform == "win32":
            def f(self):
                """Windows."""`,
  ));
