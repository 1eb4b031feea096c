import fc from "fast-check";
import { expect, test } from "vitest";
import { Failure, pointRange } from "../../../server/src/model/finding";
import { printModule } from "../../../server/src/printer/print";
import { readPython } from "../../../server/src/readers/python/read";
import { applyDocumented, indexDocumented } from "../../../server/src/readers/sphinx/apply";
import { readDirectives } from "../../../server/src/readers/sphinx/directives";
import { parsePython } from "../../../server/src/syntax/parse";
import { dedent } from "../../support/folder";

const OPAQUE = dedent(`
  def f(*args, **kwargs): ...
  def known(a): ...
  class A:
      def __init__(self, *args, **kwargs): ...
      def f(self, *args, **kwargs): ...`);

function apply(manual: string, name = "geo._core") {
  const options = { name, isPackage: false, file: "core.py", readsProse: false };
  const { module } = readPython(parsePython(OPAQUE), options);
  const applied = applyDocumented(
    module,
    indexDocumented(readDirectives(dedent(manual), "api.rst")),
  );
  return { ...applied, stub: printModule(applied.module) };
}

/** The signatures that the manual changes. */
function check(manual: string, want: string[], name?: string) {
  const lines = apply(manual, name).stub.match(/(?<=def ).*(?=: \.\.\.)/g) ?? [];
  expect(lines.filter((line) => !line.includes("*args, **kwargs") && line !== "known(a)")).toEqual(
    want,
  );
}

test.each([
  [".. function:: f(a[, b[, c]])", "f(a, b=..., c=...)"],
  [".. py:function:: f(a: int, *, b: str = 'x') -> geo.A", 'f(a: int, *, b: str = "x") -> A'],
  [".. function:: f(a, \\*rest, \\\n     b=os.sep)\n   :noindex:", "f(a, *rest, b=...)"],
  [".. function:: f(a=')',\r\n\tb=None) -> Unknown", 'f(a=")", b=None)'],
  [".. function:: geo.f(lambda, path: os.PathLike)", "f(lambda_, path: PathLike)"],
  [".. function:: f(a, ...)", "f(a, *args)"],
  [".. method:: A.f(self, a)", "f(self, a)"],
])("%j", (manual, want) => check(manual, [want]));

test("several signatures are overloads, and repeats are not", () =>
  check(".. function:: f(a)\n              f(a, b)\n\n.. function:: f(a)\n", ["f(a)", "f(a, b)"]));

test("a class gives its constructor, and owns what is indented under it", () =>
  check(
    `
    .. module:: geo

    .. class:: A(size=1)

       .. method:: f(inner)

    .. function:: f(outer)`,
    ["f(outer)", "__init__(self, size=1)", "f(self, inner)"],
  ));

test("a function that has a signature keeps it", () => check(".. function:: known(a: int)", []));

test("the nearest module wins, and another module's function is never taken", () => {
  const manual = (...modules: string[]) =>
    modules.map((name, at) => `.. currentmodule:: ${name}\n.. function:: f(a${at})\n`).join("");
  check(manual("geo", "geo._core", "None"), ["f(a1)"]);
  check(manual("other", "geo.io"), []);
  check(manual("geo"), ["f(a0)"], "_geo");
  check(manual("geo"), [], "geo.io");
  check(".. function:: f(a)\n   :module: other", []);
});

test("examples and comments are not read", () =>
  check(
    `
    Write this::

       .. function:: f(literal)

    .. code-block:: rst

       .. function:: f(code)

    .. Not yet.
       .. function:: f(comment)

    .. note::

       .. function:: f(real)`,
    ["f(real)"],
  ));

test.each(["f(a, b", "f(a[, b)", "f(a, b])"])("%s is a failure at its line", (signature) =>
  expect(() => apply(`.. function:: f(a)\n   ${signature}`)).toThrow(
    expect.objectContaining({
      finding: expect.objectContaining({ rule: "bad-description", range: pointRange(1) }),
    }),
  ),
);

test("a mistake in a signature that no function needs costs nothing", () =>
  check(".. function:: known(a\n\n.. function:: f(a)", ["f(a)"]));

test("prose in place of parameters is a warning, and none of the overloads is used", () => {
  const manual = "Title\n\n.. function:: f(a)\n   f(a, any key)";
  check(manual, []);
  expect(apply(manual).findings).toMatchObject([
    { rule: "bad-description", file: "api.rst", range: { start: { line: 3 } } },
  ]);
});

test("any manual gives a stub that parses, or a failure", () => {
  const piece = fc.constantFrom(
    ...["\n.. function:: f(", "\n.. class:: A(", "\n   .. method:: f(", "\n", "   ", "::", ") -> "],
    ..."a b self class ( ) [ ] , = * / \\ : ' ... 1 é <x>".split(" "),
  );
  const property = fc.property(fc.string({ unit: piece, maxLength: 14, size: "max" }), (text) => {
    try {
      expect(parsePython(apply(`.. function:: f(${text})`).stub).errors).toEqual([]);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
    }
  });
  fc.assert(property, { seed: 3, numRuns: Number(process.env.FUZZ_RUNS ?? 500) });
});
