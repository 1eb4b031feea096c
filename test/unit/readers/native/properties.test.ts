import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { printModule } from "../../../../server/src/printer/print";
import { loadCpp } from "../../../../server/src/project/io/grammars";
import { balanced } from "../../../../server/src/readers/cpp/syntax/brackets";
import { Preprocessor } from "../../../../server/src/readers/cpp/syntax/preprocess";
import { SourceFile } from "../../../../server/src/readers/cpp/syntax/tokens";
import { clinicFunctions } from "../../../../server/src/readers/native/cpython/clinic";
import {
  builtType,
  parseArgumentFormat,
} from "../../../../server/src/readers/native/cpython/formats";
import { readNative } from "../../../../server/src/readers/native/read";
import { parsePython } from "../../../../server/src/syntax/parse";
import { REPOSITORY } from "../../../support/folder";
import { hasProgram, need } from "../../../support/judges";
import { cApi, linesOf, pybind11, readSources } from "../../../support/native";

const RUNS = { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 60) };

const textOf = (pieces: string[], separator: string, maxLength = 12) =>
  fc.array(fc.constantFrom(...pieces), { maxLength }).map((each) => each.join(separator));

const wordsOf = (text: string) => new SourceFile("", text).tokens.map((token) => token.text);

function preprocessed(text: string) {
  const preprocessor = new Preprocessor(
    () => undefined,
    (_, cause) => expect.fail(cause),
  );
  return preprocessor.unit(new SourceFile("", text)).map((token) => token.text);
}

describe("the preprocessor agrees with gcc", () => {
  /** All samples go through one run of gcc, each after a word that parts them. */
  function expectAsGcc(samples: string[]) {
    const input = samples.map((each) => `SAMPLE\n${each}\n`).join("");
    const done = spawnSync("gcc", ["-E", "-P", "-w", "-"], { input, encoding: "utf8" });
    expect(done.stderr).toBe("");
    const theirs = done.stdout.split("SAMPLE").slice(1).map(wordsOf);
    for (const [at, each] of samples.entries())
      expect(preprocessed(each), each).toEqual(theirs[at]);
  }

  test("on macros that use one another and themselves", (context) => {
    need(context, hasProgram("gcc"), "gcc");
    const phrase = (names: string[]) =>
      fc.letrec<{ phrase: string; item: string }>((tie) => ({
        phrase: fc.array(tie("item"), { maxLength: 3 }).map((items) => items.join(" ")),
        item: fc.oneof(
          { maxDepth: 1 },
          fc.constantFrom("A", "B", "k", "1", "+", ...names),
          fc.tuple(tie("phrase"), tie("phrase")).map(([x, y]) => `F(${x}, ${y})`),
          fc.array(tie("phrase"), { maxLength: 2 }).map((each) => `V(${each.join(", ")})`),
        ),
      })).phrase;
    const samples = fc
      .tuple(
        phrase([]),
        phrase([]),
        phrase(["x", "y", "n ## 1"]),
        phrase(["[ (__VA_ARGS__) ]"]),
        phrase([]),
      )
      .map(
        ([a, b, f, v, use]) =>
          `#define A ${a}\n#define B ${b}\n#define F(x, y) ${f}\n#define V(...) ${v}\n${use} ; F(A, B)`,
      );
    expectAsGcc(fc.sample(samples, RUNS));
  });

  test("on conditions", (context) => {
    need(context, hasProgram("gcc"), "gcc");
    const operator = fc.constantFrom(..."+ - * & | ^ && || == != < <= > >=".split(" "));
    const { condition } = fc.letrec<{ condition: string }>((tie) => ({
      condition: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom(
          "0",
          "1",
          "07",
          "0x1F",
          "'a'",
          "TWO",
          "NONE",
          "defined TWO",
          "defined(NONE)",
        ),
        fc.tuple(tie("condition"), operator, tie("condition")).map((each) => each.join(" ")),
        fc
          .tuple(fc.constantFrom("!", "-", "~", ""), tie("condition"))
          .map(([sign, x]) => `${sign}(${x})`),
        fc
          .tuple(tie("condition"), tie("condition"), tie("condition"))
          .map(([x, y, z]) => `${x} ? ${y} : ${z}`),
      ),
    }));
    const samples = fc
      .tuple(condition, condition)
      .map(([x, y]) => `#define TWO 2\n#if ${x}\nfirst\n#elif ${y}\nsecond\n#else\nthird\n#endif`);
    expectAsGcc(fc.sample(samples, RUNS));
  });
});

describe("any text", () => {
  const MARKS = [
    ..."(){}[];\"'\\\n#<>",
    "/*",
    "*/",
    "//",
    'R"(',
    ')"',
    "for",
    "a",
    "1'0",
    " ",
    "é",
  ];

  test("is cut into tokens that are where they say, and whose brackets can be paired", () =>
    fc.assert(
      fc.property(textOf(MARKS, "", 30), (text) => {
        const { tokens } = new SourceFile("", text);
        for (const [at, { start, end, text: own }] of tokens.entries()) {
          expect(text.slice(start, end)).toBe(own);
          expect(start).toBeGreaterThanOrEqual(tokens[at - 1]?.end ?? 0);
        }
        const once = balanced(tokens, () => {});
        expect(balanced(once, () => expect.fail("a bracket has no partner"))).toEqual(once);
      }),
      { ...RUNS, numRuns: RUNS.numRuns * 10 },
    ));

  test("as a format is refused, or gives types that Python can parse", () =>
    fc.assert(
      fc.property(textOf([..."isyzOwe#*!&|$():[]{}N, "], ""), (format) => {
        const types = [
          builtType(format, () => "int"),
          ...(parseArgumentFormat(format) ?? []).map(({ type }) => type),
        ];
        for (const type of types) expect(parsePython(`x: ${type ?? "None"}`).errors).toEqual([]);
      }),
      { ...RUNS, numRuns: RUNS.numRuns * 10 },
    ));

  test("as an Argument Clinic block gives only parameters that it names", () => {
    const lines = [
      "m.f",
      "m.g = m.f",
      "@classmethod",
      "",
      "    /",
      "    *",
      "    [",
      "    a: int = 1",
      "    *b: object",
      "    c: str(accept={",
      "Text \\",
    ];
    fc.assert(
      fc.property(textOf(lines, "\n"), (block) => {
        for (const { parameters } of clinicFunctions(`/*[clinic input]\n${block}\n[clinic start`))
          for (const { name } of parameters) expect(block).toContain(`${name}:`);
      }),
      RUNS,
    );
  });
});

test.each(["zoo.cpp", "tiny.cpp", "capi.c"])(
  "%s gives valid stubs however it is damaged",
  async (name) => {
    const grammar = await loadCpp();
    const whole = readFileSync(join(REPOSITORY, "test/compiled/fixtures/systems", name), "utf8");
    const words = whole.split(/(\W)/).filter(Boolean);
    const place = fc.integer({ min: 0, max: words.length - 1 });
    const damage = fc.tuple(place, fc.nat(6), fc.array(place, { maxLength: 3 }));
    let read = 0;
    fc.assert(
      fc.property(fc.array(damage, { maxLength: 6 }), (damages) => {
        const changed = [...words];
        for (const [at, length, added] of damages)
          changed.splice(at, length, ...added.map((index) => words[index]));
        const { extensions } = readNative(new SourceFile(name, changed.join("")), {
          open: () => undefined,
          mentioning: () => [],
          parse: (text) => grammar.parse(text),
          definitions: "",
          importName: () => "m",
        });
        for (const module of extensions.flatMap(({ modules }) => modules)) {
          expect(parsePython(printModule(module)).errors).toEqual([]);
          read += 1;
        }
      }),
      { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 3) },
    );
    expect(read).toBeGreaterThan(0);
  },
);

describe("nothing loops, and the rest of the module is kept", () => {
  const doubling = Array.from({ length: 40 }, (_, n) => `#define M${n + 1} M${n} M${n}`).join("\n");
  const KEPT = 'm.def("kept", [] { return 1; });';
  const long = (piece: string) => piece.repeat(5000);

  test.each([
    ["an include of itself, twice", '#include "self.h"', "", true],
    ["a macro that doubles", `#define M0 ;\n${doubling}`, "M40", true],
    [
      "a helper that calls itself twice",
      "void again(py::module_ &m) { again(m); again(m); }",
      "again(m);",
      true,
    ],
    [
      "loops with no end",
      "",
      "for (int i = 0; i >= 0; i++) for (int j = 0; j >= 0; j++) m.doc() = 1;",
      true,
    ],
    [
      "a text that doubles",
      "",
      'std::string s = "a"; for (int i = 0; i < 99; i++) s = s + s; m.def(s.c_str(), [] {});',
      true,
    ],
    [
      "classes that are their own bases",
      "struct B; struct A : B {}; struct B : A {};",
      'm.def("f", &A::f);',
      false,
    ],
    [
      "a template that grows",
      "template <class T> struct G : G<std::pair<T, T>> {};",
      'm.def("f", &G<int>::f);',
      false,
    ],
    ["deep brackets", "", `int a = ${long("(")}1${long(")")};`, false],
    ["deep blocks", "", `${long("{")}m.def("deep", [] {});${long("}")}`, true],
    ["a long sum", "", `int a = ${long("1 + ")}1;`, false],
    ["a long chain of else", "", `${long("if (a) b(); else ")};`, false],
    ["deep templates", `using T = ${long("V<")}int${long(">")};`, 'm.def("f", [](T) {});', false],
  ])("%s", async (_, before, body, isReported) => {
    const { stubs, findings } = await readSources({
      "m.cpp": pybind11(before, `${KEPT}\n${body}`),
      "self.h": '#include "self.h"\n#include "self.h"\n',
    });
    expect(stubs["m.pyi"]).toMatch(/^def kept\(/m);
    if (isReported) expect(findings.join()).toContain("unread-source");
    if (isReported) expect(stubs["m.pyi"]).toContain("def __getattr__");
  });

  test("a chain of thousands of bindings is within the limits", async () => {
    const chain = Array.from({ length: 3000 }, (_, n) => `.def("f${n}", f)`).join("\n");
    const { stubs, findings } = await readSources({ "m.cpp": pybind11("int f();", `m${chain};`) });
    expect([stubs["m.pyi"]?.match(/^def f\d+\(\) -> int/gm)?.length, findings]).toEqual([3000, []]);
  });

  test("C functions that call each other with ever other numbers", async () => {
    const source = cApi(
      `static PyObject *count(int n) { if (n == -1) Py_RETURN_NONE; count(n + 2); return count(n + 1); }
       static PyObject *f(PyObject *self, PyObject *unused) { return count(0); }`,
      '{"f", f, METH_NOARGS},',
    );
    const { stubs } = await readSources({ "m.c": source });
    expect(linesOf(stubs["m.pyi"])).toContain("def f() -> None: ...");
  });
});
