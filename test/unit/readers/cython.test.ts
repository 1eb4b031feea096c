import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { descendants } from "../../../server/src/model/walk";
import { printModule } from "../../../server/src/printer/print";
import { openProject } from "../../../server/src/project/project";
import { readCython } from "../../../server/src/readers/cython/read";
import { parsePython } from "../../../server/src/syntax/parse";
import { dedent, folderWith } from "../../support/folder";

function read(source: string, others: Record<string, string> = {}) {
  const file = (path: string) =>
    Object.hasOwn(others, path) ? { path, text: dedent(others[path]) } : undefined;
  const { module, findings } = readCython(dedent(source), {
    name: "m",
    isPackage: false,
    file: "m.pyx",
    readsProse: false,
    files: {
      ownDeclarations: () => file("m.pxd"),
      included: file,
      declarationsOf(name) {
        const found = file(`${name}.pxd`);
        return found && { ...found, module: name, isPackage: false };
      },
    },
  });
  const stub = printModule(module);
  expect(parsePython(stub).errors, stub).toEqual([]);
  return { module, findings, stub };
}

test("each declaration's place is its name in its own file", () => {
  const { module } = read('include "a.pxi"\ncdef class A:\n    cpdef long  step(self): pass', {
    "a.pxi": 'x = "😀"; y = 1',
    "m.pxd": "cdef class A:\n    cdef readonly int size",
  });
  const places = [...descendants(module.body)]
    .filter(([, { kind }]) => kind !== "import")
    .map(([path, { place }]) => [
      path,
      place.file,
      place.range.start.line,
      place.range.start.character,
      place.range.end.character,
    ]);
  expect(places).toEqual([
    ["x", "a.pxi", 0, 0, 1],
    ["y", "a.pxi", 0, 10, 11],
    ["A", "m.pyx", 1, 11, 12],
    ["A.size", "m.pxd", 1, 22, 26],
    ["A.step", "m.pyx", 2, 16, 20],
  ]);
});

test("a finding of the Python reader points into the included file", () => {
  const { findings } = read('include "a.pxi"', {
    "a.pxi": 'cdef int x\n\ndef f(int a, b):\n  """\n  :sig: (int, List[str) -> None\n  """',
  });
  expect(findings.map(({ file, range }) => [file, range.start.line])).toEqual([["a.pxi", 2]]);
});

test("saving a .pxd, a .pxi or a cimported .pxd builds the module again", async () => {
  const folder = folderWith({
    "a.pyx": 'from other cimport real\ninclude "part.pxi"\ndef f(real x): pass',
    "part.pxi": "",
    "other.pxd": "ctypedef double real",
  });
  const project = await openProject(
    { from: folder.root, folder: folder.root },
    { isTrusted: false, typeRules: [], isLive: true },
  );
  const [input] = await project.inputsFor(folder.path("a.pyx"));
  await project.build(input);
  folder.write({ "a.pxd": "" });
  for (const name of ["a.pxd", "part.pxi", "other.pxd"]) {
    expect(await project.changed(folder.path(name)), name).toMatchObject([{ path: input.path }]);
  }
});

test.each<[string, string, Record<string, string>]>([
  ["a file that includes itself", 'include "a.pxi"', { "a.pxi": 'include "a.pxi"' }],
  [
    "includes that double",
    'include "0"',
    Object.fromEntries(
      Array.from({ length: 40 }, (_, at) => [at, `include "${at + 1}"\n`.repeat(2)]),
    ),
  ],
  [
    "typedefs in a circle",
    "from a cimport t\ndef f(t x): pass",
    { "a.pxd": "from b cimport t", "b.pxd": "from a cimport t" },
  ],
  ["deep brackets", `x = ${"(".repeat(20_000)}`, {}],
  [
    "deep blocks",
    Array.from({ length: 300 }, (_, at) => `${" ".repeat(at)}class A:`).join("\n"),
    {},
  ],
])("%s ends with a finding", (_, source, others) => {
  const { findings, stub } = read(`${source}\ndef last(): pass`, others);
  expect(findings).not.toEqual([]);
  expect(stub).toContain("def last()");
});

test("damage anywhere leaves a stub that parses, and a lost declaration is reported", () => {
  const fixture = (name: string) =>
    readFileSync(join(__dirname, "../../compiled/fixtures/cython", name), "utf8");
  const whole = `${fixture("ring.pyx")}\ndef sentinel(): pass\n`;
  const others = { "m.pxd": fixture("ring.pxd"), "extra.pxi": fixture("extra.pxi") };
  const marks = [
    ..."()[]{}<>&*\"',:;=@\t\n é",
    '"""',
    "cdef ",
    "cpdef ",
    "def ",
    "lambda ",
    "else:",
    "not None",
    "",
  ];
  const edit = fc.tuple(
    fc.integer({ min: 0, max: whole.length - 120 }),
    fc.nat(12),
    fc.constantFrom(...marks),
  );
  fc.assert(
    fc.property(fc.array(edit, { maxLength: 5 }), (edits) => {
      const damaged = edits.reduce(
        (text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut),
        whole,
      );
      const { stub, findings } = read(damaged, others);
      if (!stub.includes("def sentinel"))
        expect(findings.map(({ rule }) => rule)).toContain("unread-source");
    }),
    { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 60) },
  );
});
