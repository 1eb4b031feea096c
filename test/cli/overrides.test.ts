import { expect, test } from "vitest";
import type { TypeRule } from "../../server/src/passes/overrides";
import { PYTHON } from "../../server/src/project/inputs";
import { openProject } from "../../server/src/project/project";
import { dedent, folderWith } from "../support/folder";

/** Generates `m.pyi`, and gives it without its header and blank lines. */
function generate(source: string, files: Record<string, string>) {
  const folder = folderWith({ "m.py": source, "stubwright.toml": "", ...files });
  const flags = files["p.nb"] === undefined ? [] : ["--pattern-file", "p.nb"];
  const { code, said } = folder.stubwright("generate", "m.py", ...flags);
  const stub = code === 0 ? folder.read("m.pyi").replace(/^.*\n/, "") : undefined;
  return { code, said, stub: stub?.replace(/^\n/gm, "") };
}

function check(source: string, files: Record<string, string>, wanted: string) {
  const { said, stub } = generate(source, files);
  expect(stub, said).toBe(dedent(wanted));
  expect(said).not.toMatch(/unknown-name|unused-pattern/);
}

const typeMap = (entries: string) => ({ "stubwright.toml": `[type_map]\n${dedent(entries)}` });

test("type_map replaces Python names, whole types and generic heads", () =>
  check(
    `
    import numpy as np
    from decimal import Decimal
    from typing import List, Literal
    def f(a: Decimal, b: List[Decimal], c: dict[str, int], d: np.ndarray[int]) -> Literal["Decimal"]: ...`,
    typeMap(`
      "decimal.Decimal" = "float | None"
      list = "collections.abc.Sequence"
      "dict[str, int]" = "shop.Stock"
      "numpy.ndarray" = "Any"`),
    `
    from collections.abc import Sequence
    from typing import Any, Literal
    from shop import Stock
    def f(
        a: float | None, b: Sequence[float | None], c: Stock, d: Any
    ) -> Literal["Decimal"]: ...`,
  ));

test("type_map replaces foreign types, however they are spaced or qualified", () =>
  check(
    `
    from typing import Annotated, Any
    class Own: ...
    a: list[Annotated[Any, "const ns::Thing &"]]
    b: Annotated[Any, "ns::Box<int,2>"]
    c: Annotated[Any, "ns::Box<char>"]
    d: Annotated[Any, "ns::Box<char>::iterator"]`,
    typeMap(`
      "ns::Thing" = "m.Own"
      "ns::Box<int, 2>" = "tuple[int, int]"
      "ns::Box" = "Own"`),
    `
    from typing import Annotated, Any
    class Own: ...
    a: list[Own]
    b: tuple[int, int]
    c: Own
    d: Annotated[Any, "ns::Box<char>::iterator"]`,
  ));

test("type_map reaches a name that the source never defines", () =>
  check(
    'def f(a: "Tensor") -> int: ...\n',
    typeMap('Tensor = "torch.Tensor"'),
    "from torch import Tensor\ndef f(a: Tensor) -> int: ...\n",
  ));

test("a replacement is not replaced again", () =>
  check("a: int\nb: str\n", typeMap('int = "str"\nstr = "list[int]"'), "a: str\nb: list[int]\n"));

test("a replacement that names nothing is left out, with a warning", () => {
  const { stub, said } = generate("a: int\n", typeMap('int = "Nowhere"'));
  expect(stub).toBe("a: int\n");
  expect(said).toContain("`m` has no `Nowhere`");
});

test("a replacement cannot be code", () => {
  const { code, said } = generate("a: int\n", typeMap('int = "str\\nimport os"'));
  expect([code, said]).toEqual([2, expect.stringContaining("malformed-type-map")]);
});

test("patterns replace, with groups, docstrings and imports", () =>
  check(
    `
    def get_a():
        """Says \\"\\"\\" and \\\\1."""
    class C:
        def get_b(self): ...`,
    {
      "p.nb": String.raw`
        # The first match wins.
        C\.get_(?P<what>\w+)$:
            \import decimal as d
            def get_\what(self) -> d.Decimal:
                \doc

        get_(.):
            \from pathlib import Path
            def get_\1(\1: Path) -> Optional[os.PathLike]:
                \doc`,
    },
    String.raw`
    import decimal as d
    import os
    from pathlib import Path
    from typing import Optional
    def get_a(a: Path) -> Optional[os.PathLike]:
        """Says \"\"\" and \\1."""
    class C:
        def get_b(self) -> d.Decimal: ...`,
  ));

test("a prefix and a suffix add text, which type_map can name", () =>
  check(
    "class C:\n    a: int\n",
    {
      ...typeMap('int = "Count"'),
      "p.nb": `
        ^m.__prefix__:
            Count = NewType("Count", int)
        m.C.__suffix__:
            b: Count`,
    },
    `
    from typing import NewType
    Count = NewType("Count", int)
    class C:
        a: Count
        b: Count`,
  ));

test("a prefix may define a name that the source only uses", () =>
  check('x: "Grams"\n', { "p.nb": "m.__prefix__:\n    Grams = int\n" }, "Grams = int\nx: Grams\n"));

test("what a pattern deletes leaves no mention behind", () =>
  check(
    `
    __all__ = ["Gone", "Kept"]
    class Gone: ...
    class Kept(Gone):
        a: list[Gone]`,
    { "p.nb": "m.Gone:\n" },
    `
    from _typeshed import Incomplete
    __all__ = ["Kept"]
    class Kept:
        a: list[Incomplete]`,
  ));

test.each([
  ["m.f:\n    def f() -> Odd: ...\n", 0, "p.nb:1:1: unknown-name `Odd`"],
  ["m.f:\nm.nothing:\n", 0, "p.nb:2:1: unused-pattern"],
  ["m.f\n", 2, "p.nb:1:1: malformed-pattern"],
  ["#\nm.(f:\n", 2, "p.nb:2:1: malformed-pattern"],
  ["m.f:\n  \\from a b\n", 2, "p.nb:2:3: malformed-pattern"],
  ["m.f:\n    def f(: ...\n", 2, "for `m.f` this block is not Python"],
])("the pattern file %j is reported", (text, code, words) => {
  const result = generate("def f(): ...\n", { "p.nb": text });
  expect(result.said).toContain(words);
  expect(result.code).toBe(code);
});

test("a type rule is asked about each type and its parts, and told where they stand", async () => {
  const folder = folderWith({
    "m.py": `
      from typing import Annotated, Any
      from decimal import Decimal
      def f(to_path: str, name: str) -> list[Decimal]: ...
      a: Annotated[Any, "ns::Id"]`,
  });
  const typeRules: TypeRule[] = [
    (_, { parameter }) => (parameter?.endsWith("_path") ? "str | os.PathLike[str]" : undefined),
    (type, { position }) =>
      `${position} ${type}` === "result decimal.Decimal" ? "float" : undefined,
    (type, { isForeign }) => (isForeign && type === "ns::Id" ? "int" : undefined),
  ];
  const project = await openProject({ from: folder.root, folder: folder.root }, { typeRules });
  const { stubs } = await project.build({ kind: PYTHON, path: folder.path("m.py") });
  expect(stubs[0].text).toContain("def f(to_path: str | PathLike[str], name: str) -> list[float]");
  expect(stubs[0].text).toContain("a: int");
});
