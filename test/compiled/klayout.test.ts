import { join } from "node:path";
import { expect, test } from "vitest";
import type { ClassFacts, MethodFacts } from "../../server/src/readers/klayout/facts";
import { entriesOf } from "../../server/src/readers/klayout/python-names";
import { docstringOf } from "../../server/src/readers/klayout/text";
import { folderWith, REPOSITORY } from "../support/folder";
import { PYTHON, pyrightErrors, runPython } from "../support/judges";

test("the wheel's stubs are made from its reflection API", () => {
  const folder = folderWith({
    "out/use.py": `
      from collections.abc import Iterator
      from typing import assert_type
      from klayout import dbcore as db
      box = db.Box(0, 0, 10, 20)
      box.left = 1
      assert_type(box.contains(db.Point(x=1, y=2)), bool)
      assert_type(box.p1 - box.p2, db.Vector)
      assert_type(box.transformed(db.CplxTrans()), db.DBox)
      assert_type(db.Region(box).each(), Iterator[db.PolygonWithProperties])
      assert_type(db.Edges.OrthoEdges, db.Edges.EdgeType)
      assert_type(db.Box.from_s("(0,0;1,1)")._destroyed(), bool)
      box.contains("a")  # pyright: ignore`,
  });
  const modules = ["db", "tl", "lay", "rdb"].flatMap((part) => ["-m", `klayout.${part}core`]);
  const { code, said } = folder.stubwright("generate", ...modules, "-o", "out", "--python", PYTHON);
  expect(code, said).toBe(0);
  folder.write({ "out/klayout/__init__.pyi": "" });
  expect(pyrightErrors(folder.path("out"))).toEqual([]);

  const wheel = runPython(["-c", "import klayout; print(klayout.__path__[0])"]).stdout.trim();
  const script = join(REPOSITORY, "test/bench/klayout_overloads.py");
  const stubs = [join(wheel, "dbcore.pyi"), folder.path("out/klayout/dbcore.pyi")];
  const { methods, absent, different } = JSON.parse(runPython([script, ...stubs]).stdout);
  expect((absent.length + different.length) / methods).toBeLessThan(0.02);
});

test("without KLayout's own table, Python names follow from the synonyms", () => {
  const method = (names: string, count: number, rest: Partial<MethodFacts> = {}): MethodFacts => ({
    synonyms: names.split(" ").map((name) => ({
      name: name.replace(/(?<=\w)=$/, ""),
      isGetter: false,
      isSetter: /\w=$/.test(name),
    })),
    doc: "",
    isStatic: false,
    isConstructor: false,
    isSignal: false,
    result: { kind: "Int" },
    parameters: Array(count).fill({ name: "a", type: { kind: "Int" } }),
    ...rest,
  });
  const facts: ClassFacts = {
    name: "Box",
    doc: "",
    self: { part: "db", path: "Box" },
    attributes: "new __init__ left __add__ in_ size on_move".split(" "),
    methods: [
      method("new", 0, { isStatic: true, isConstructor: true }),
      method("left", 0),
      method("left=", 1),
      method("+ in", 1),
      method("size", 0),
      method("on_move", 0, { isSignal: true }),
    ],
    children: [],
  };
  expect(entriesOf(facts).map(({ role, name }) => `${role} ${name}`)).toEqual([
    "method new",
    "method __init__",
    "getter left",
    "setter left",
    "method __add__",
    "method in_",
    "method size",
    "getter on_move",
  ]);
});

test("KLayout's markup becomes reST", () => {
  const markup =
    "@brief Tests @b one @/b\n\n\n@param p See \\Box#empty?\n@return @tt true @/tt\n@code\nb.x\n@/code";
  expect(docstringOf(markup)).toBe(
    "Tests **one**\n\n:param p: See `Box.empty`\n:return: `true`\n\n::\n\n    b.x",
  );
});
