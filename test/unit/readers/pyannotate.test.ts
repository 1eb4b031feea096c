import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Failure } from "../../../server/src/model/finding";
import { printModule } from "../../../server/src/printer/print";
import { applyRecords, recordedSignatures } from "../../../server/src/readers/pyannotate/apply";
import { readRecords } from "../../../server/src/readers/pyannotate/records";
import { readPython } from "../../../server/src/readers/python/read";
import { writeSignatures } from "../../../server/src/stubs/merging/signature-edits";
import { parsePython } from "../../../server/src/syntax/parse";
import { stubsOf } from "../../support/engine";
import { dedent } from "../../support/folder";

const seen = (func_name: string, line: number, ...type_comments: string[]) => ({
  func_name,
  line,
  type_comments,
});
const overloaded = (func_name: string, ...pairs: [string, string][]) => ({
  func_name,
  overloads: pairs.map(([type, return_type]) => ({ arg_types: [type], return_type })),
  signature: { arg_types: ["object"], return_type: "object" },
});
const recordsOf = (entries: object[]) =>
  readRecords(JSON.stringify(entries.map((entry) => ({ path: "m.py", ...entry }))), "t.json");

function read(text: string) {
  const tree = parsePython(dedent(text));
  const options = { name: "m", isPackage: false, file: "m.py", readsProse: false };
  return { tree, module: readPython(tree, options).module };
}

function generated(source: string, ...entries: object[]) {
  return printModule(applyRecords(read(source).module, recordsOf(entries), { hasLines: true }));
}

function merged(stub: string, entries: object[], update = false) {
  const { tree, module } = read(stub);
  const changes = recordedSignatures(module, recordsOf(entries), { hasLines: false, update });
  return writeSignatures(tree, module, changes, "modern");
}

describe("samples", () => {
  const NO_RETURN = "pyannotate_runtime.collect_types.NoReturnType";

  test.each([
    ["a", ["(None) -> int", "(str) -> None"], "(a: str | None) -> int | None"],
    ["a", ["(List) -> Dict", "(List[int]) -> Dict[str, int]"], "(a: list[int]) -> dict[str, int]"],
    ["a", ["(None) -> None"], "(a) -> None"],
    ["a", [`(int) -> ${NO_RETURN}`, "(int) -> str"], "(a: int) -> str"],
    ["a", [`(int) -> ${NO_RETURN}`], "(a: int)"],
    ["a", ["(int) -> int", "(mock.mock.Mock) -> m:g.<locals>.A"], "(a)"],
    ["a: bytes, b", ["(int, function) -> generator"], "(a: bytes, b: Callable) -> Iterator"],
    ["a=0, b=0", ["(str, float) -> None"], "(a: str | int = 0, b: float = 0) -> None"],
    ["a, *b, c, **d", ["(int, str, *bytes) -> None"], "(a: int, *b: bytes, c: str, **d) -> None"],
    ["a, b", ["(pathlib.PosixPath, x.y:A.B) -> _io.BytesIO"], "(a: Path, b: A.B) -> BytesIO"],
    ["a", ["(int) -> *None"], "(a: int)"],
    ["a, b", ["(int) -> int"], "(a, b)"],
  ])("f(%s) called as %j", (parameters, comments, want) => {
    expect(generated(`def f(${parameters}): ...`, seen("f", 1, ...comments))).toContain(
      `def f${want}: ...`,
    );
  });

  test("lines tell apart a function, a nested function, a class method and accessors", () => {
    const source = `
      def x(a):
          def x(b): ...
      ${"\n".repeat(9)}
      class A:
          @classmethod
          def x(cls, a): ...
          def m(self, a): ...
          @property
          def p(self): ...
          @p.setter
          def p(self, value): ...`;
    const stub = generated(
      source,
      seen("x", 1, "(int) -> m.A"),
      seen("x", 40, "(bytes) -> bytes"),
      seen("x", 14, "(str) -> __main__.A"),
      seen("A.m", 90, "(float) -> None"),
      seen("p", 17, "() -> int"),
      seen("p", 19, "(str) -> None"),
    );
    expect(stub.match(/def .*:/g)).toEqual([
      "def x(a: int) -> A:",
      "def x(cls, a: str) -> A:",
      "def m(self, a: float) -> None:",
      "def p(self) -> int:",
      "def p(self, value: str) -> None:",
    ]);
  });

  test("a way out that the run never took still counts", () => {
    const source = "def f(a):\n  if a: return a.b\n";
    expect(generated(source, seen("f", 1, "(str) -> int"))).toContain("f(a: str) -> int | None:");
    expect(generated(source, seen("f", 1, "(str) -> None"))).toContain("f(a: str):");
  });

  test("a nested function is not taken for the one around it", () => {
    const entries = [seen("f", 1, "(int) -> int"), seen("f", 2, "(str) -> str")];
    expect(generated("def f(a):\n  def f(b): ...\n  return a", ...entries)).toContain(
      "f(a: int) -> int",
    );
  });
});

describe("into a stub", () => {
  test("only open types are filled, and the layout stays", () => {
    const stub =
      "from _typeshed import Incomplete as I\r\ndef f(\r\n  a, # A.\r\n  b: I, c: bytes, d=None): ...\r\n";
    const entries = [seen("f", 1, "(decimal.Decimal, int, str, str) -> List[str]")];
    const want =
      "from _typeshed import Incomplete as I\r\nfrom decimal import Decimal\r\ndef f(\r\n  a: Decimal, # A.\r\n  b: int, c: bytes, d: str | None = None) -> list[str]: ...\r\n";
    expect(merged(stub, entries)).toBe(want);
    expect(merged(want, entries)).toBe(want);
  });

  test("Any gives way only on request", () => {
    const stub = "from typing import Any\ndef f(a: Any) -> int: ...\n";
    const entries = [seen("f", 1, "(str) -> str")];
    expect(merged(stub, entries)).toBe(stub);
    expect(merged(stub, entries, true)).toContain("f(a: str) -> int");
  });

  test("overloads replace the function, and older ones only on request", () => {
    const stub = 'class A:\n\tdef int(self, a: object = 0):  # Why.\n\t\t"""Doc."""\n';
    const entries = [overloaded("A.int", ["str", "str"], ["int", "None"])];
    const want = [
      "import builtins\nfrom typing import overload\n\nclass A:\n",
      '\t@overload\n\tdef int(self, a: str = ...) -> str:  # Why.\n\t\t"""Doc."""\n',
      '\t@overload\n\tdef int(self, a: builtins.int = 0) -> None:  # Why.\n\t\t"""Doc."""\n',
    ].join("");
    expect(merged(stub, entries)).toBe(want);
    expect(merged(want, entries, true)).toBe(want);
    const newer = [overloaded("A.int", ["str", "bytes"], ["int", "None"])];
    expect(merged(want, newer)).toBe(want);
    expect(merged(want, newer, true)).toBe(want.replace("-> str", "-> bytes"));
  });

  test("a name that could be two functions adds nothing", () => {
    const stub = "def f(a): ...\nclass A:\n    @staticmethod\n    def f(a): ...\n";
    expect(merged(stub, [seen("f", 1, "(int) -> int")])).toBe(stub);
  });
});

test.each([
  ['[\n{"path": "m.py",}]', "not valid JSON"],
  ['[\n{"path": "m.py"}]', "func_name"],
  ['[\n{"path": "m.py", "func_name": "f"}]', "has no `type_comments`"],
  [
    '[{"path": "m.py", "func_name": "f", "type_comments":\n["(List[int) -> int"]}]',
    "not of the form",
  ],
])("a mistake is named at its place: %s", (text, cause) => {
  const finding = {
    file: "t.json",
    message: expect.stringContaining(cause),
    range: expect.objectContaining({ start: expect.objectContaining({ line: 1 }) }),
  };
  expect(() => readRecords(text, "t.json")).toThrow(
    expect.objectContaining({ finding: expect.objectContaining(finding) }),
  );
});

test.for(["NFC", "NFD"])("names are the same in %s as in the other form", async (form) => {
  const other = (text: string) => text.normalize(form === "NFC" ? "NFD" : "NFC");
  const entry = { path: "café.py", ...seen("Thé.goûte", 2, "(café.Thé) -> café:Thé") };
  const files = {
    ["café.py".normalize(form)]: "class Thé:\n    def goûte(self, x): return x.y\n".normalize(form),
    "t.json": other(JSON.stringify([entry])),
  };
  expect(Object.values(await stubsOf(files, { type_info: ["t.json"] }))).toEqual([
    "class Thé:\n    def goûte(self, x: Thé) -> Thé: ...\n".normalize("NFC"),
  ]);
});

test("any recorded type is refused or gives a stub that parses and declares nothing else", () => {
  const piece = fc.constantFrom(
    ..."int List m a.b class None <locals> : . , [ ] ( ) * - ' \n é ; 1".split(" "),
    " ",
  );
  const type = fc.string({ unit: piece, maxLength: 6 });
  const property = fc.property(type, type, (taken, given) => {
    try {
      const tree = parsePython(merged("def f(a): ...\n", [seen("f", 1, `(${taken}) -> ${given}`)]));
      expect(tree.errors).toEqual([]);
      expect(tree.body.filter(({ kind }) => kind !== "import")).toHaveLength(1);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
    }
  });
  fc.assert(property, { seed: 5, numRuns: Number(process.env.FUZZ_RUNS ?? 500) });
});
