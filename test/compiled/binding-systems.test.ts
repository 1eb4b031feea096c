import { existsSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { afterAll, beforeAll, describe, expect, type TestContext, test } from "vitest";
import { compile } from "../support/compile";
import { dedent, Folder, folderWith } from "../support/folder";
import { need, PYTHON, pyrightErrors, runPython } from "../support/judges";
import { fixture, SAMPLES } from "./systems";

const folder = new Folder();
const available = Object.keys(SAMPLES).filter((name) => SAMPLES[name]?.needs?.[1] ?? true);
let said = "";

beforeAll(async () => {
  folder.write({
    "shop/__init__.py": "from ._capi import Error, Tally",
    "shop/stock.py": `
      from typing import TYPE_CHECKING
      if TYPE_CHECKING:
          import shop._capi as capi
      def count(items: "capi.Items") -> "capi.Tally": ...`,
  });
  for (const name of available) {
    // The test runner gives up on a worker that is silent for a minute.
    await setTimeout(20);
    SAMPLES[name]?.build(folder.root);
  }
  const packages = available.flatMap((name) => ["-p", name]);
  const done = folder.stubwright("generate", ...packages, "-o", "out", "--python", PYTHON);
  expect(done.code, done.said).toBe(0);
  said = done.said;
});
afterAll(() => folder.remove());

function needSample(context: TestContext, name: string) {
  const [what, isPresent] = SAMPLES[name]?.needs ?? ["", true];
  need(context, isPresent, what);
}

/** Each case is some lines that the stub must hold, at any indentation. */
function check(stub: string, cases: Record<string, string>) {
  const flat = (text: string) => text.replace(/^ +/gm, "").trim();
  describe(stub, () => {
    for (const [title, lines] of Object.entries(cases)) {
      test(title, (context) => {
        needSample(context, stub.split(/[/.]/)[0] ?? "");
        expect(flat(folder.read(`out/${stub}`))).toContain(flat(dedent(lines)));
      });
    }
  });
}

for (const [name, integer] of [
  ["zoo", "SupportsIndex"],
  ["old_zoo", "int"],
]) {
  check(`${name}/__init__.pyi`, {
    "overloads have their own text, and no repeats": `
      @overload
      def set(self, arg0: ${integer}, /) -> int:
          """Set the age.

          2. This is prose.
          """

      @overload
      def set(self, arg0: str, /) -> str:
          """Set the name."""

      def feed(`,
    "reprs become members, and addresses go":
      "food: Food = ..., mood: Mood = Mood.Calm, *, kind: Kind = Kind.Dog",
    "an enum's members have their text, and legal names": `
      Calm: ClassVar[Mood]
      """At rest."""
      None_: ClassVar[Mood]`,
    "a C++ name becomes the class that was bound later": "def menu() -> list[Food]: ...",
    "under any Python name": "def delivery() -> Parcel: ...",
    "but never a namesake": 'def namesake() -> Annotated[Any, "other::Food"]',
    "nested Annotated survives whole":
      'dict[int, Annotated[list[Annotated[Any, "far::Unbound"]], "FixedSize(3)"]]',
    "static properties": "count: ClassVar[int]\nlegs: Final[int]",
    exceptions: "class Escaped(RuntimeError): ...",
    "final classes": "@final\nclass Puppy(Pet):",
    constants: "CAGES: int\nNAMES: list[str]",
  });
}

check("zoo/__init__.pyi", {
  "native enums": 'class Diet(IntEnum):\nPlants = 1\n"""Greens."""\nMeat = 2',
});

check("tiny/__init__.pyi", {
  "overloads have their own text": `
    @overload
    def twice(a: int = 4) -> int:
        """Twice a number."""

    @overload
    def twice(a: str) -> str:
        """Twice a text."""`,
  "defaults are values": `mode: Mode = Mode.Safe, near: Vec = ..., tag: str = 'a, \\\\0 = "b"'`,
  "or source text": "def limit(n: int = 0x10) -> None: ...",
  "a class without a constructor gets none": "class Marker: ...",
  "array results": `Annotated[NDArray[float32], "shape=(*, 3)", "order='C'"]`,
  "array parameters": `_SupportsDLPack | Buffer, "dtype=float32", "shape=(*, 3)", "order='C'"`,
  "unbound types": 'arg0: Annotated[Any, "far::Unbound"]',
  "the module can tell that a stub is being made": "IS_LIGHT: bool",
});

check("clips.pyi", {
  "the signature leaves the text": `
    def Has(self, item: str, exact: bool = False) -> bool:
        """Whether it is there."""`,
  "optional parameters": "def Span(arg1: int, arg2: int = ..., /) -> int: ...",
  "a default whose repr raises": "def Greet(whom: Shy = ...) -> None: ...",
  "raw functions": "def Anything(*args, **kwargs): ...",
  "enum defaults": "def Play(self, speed: Speed = Speed.Quick) -> None: ...",
  "signatures that the module hides": `
    @overload
    def Quiet(text: str, loud: bool = False) -> str:
        """Says little."""`,
});

check("shop/_capi.pyi", {
  "text signatures":
    'def clinic(path, /, mode: Incomplete = 3, *, key=...):  # noqa: Y065\n"""Open it."""',
  "a name that only the sources' annotations use": "Items: TypeAlias = Incomplete",
  "optional brackets": "def brackets(start, stop=..., step=..., /) -> int:",
  "flags tell no argument from one": "def bare(): ...\ndef one(arg, /): ...",
  "a bad signature costs only its unreadable part": "def broken(a: int, b) -> int: ...",
  "an example is no signature": 'def example(*args):\n"""example(1, 2) gives three."""',
  "text after a signature": 'def add(self, item, /) -> bool:\n"""count one more"""',
  "C++ names, however marked": 'def deep(a: list[Annotated[Any, "ns::Thing"]]) -> list[Tally]:',
  Eigen: 'm: Annotated[NDArray[float64], "[m, 3]", "flags.writeable"]',
  "a class that names the public package": `
    @final
    class Tally:
        """Counts things."""

        def __new__(cls, start: int = 0) -> Self: ...`,
});

check("grid.pyi", {
  "C types": 'def at(self, row: int, path: list | None = None) -> float:\n"""One cell."""',
  "containers and enums": "rows: Iterable[int],\nother: Grid,\nedge: Edge = Edge.WRAP,",
  "functions that are not bound": 'def unbound(count: int, text: Incomplete = "a"):',
  coroutines: "async def fetch(url: str) -> bytes: ...",
});

check("ledger/__init__.pyi", {
  "names and defaults": 'def deposit(self, amount, /, *, note=None):\n"""Pays in."""',
  constructors: "def __new__(cls, owner, limit: Incomplete = 0) -> Self: ...",
});

check("ledger/audit.pyi", {
  "a submodule that cannot be imported, with a class from `builtins`": "class Report: ...",
});

check("shapes.pyi", {
  "autodoc lines": 'def factorial(n: int) -> int:\n"""Multiplies."""',
  "opaque pointers": 'def paint(name: str, handle: Annotated[Any, "geo::Opaque"]) -> None: ...',
});

test("warnings say how to mend the binding", () => {
  expect(said).toMatch(/unmapped-type `zoo.hidden` uses .*`far::Unbound`.* Bind it before/);
  expect(said).toMatch(/unmapped-type `tiny.lost` uses .*`std::vector.* Include its converter/);
  expect(said).toMatch(/malformed-signature .*`shop._capi.broken`, `\[` is never closed/);
  expect(said).not.toContain("far::Food");
});

test("pyright finds no fault in the stubs, and they allow just what the modules do", () => {
  for (const name of available) {
    const use = fixture(`use_${name.replace("old_", "")}.py`).replaceAll(/\bzoo\b/g, name);
    folder.write({ [`out/use_${name}.py`]: use });
  }
  expect(pyrightErrors(folder.path("out"))).toEqual([]);
});

test("mypy finds no fault either", () => {
  const packages = available.flatMap((name) => ["-p", name]);
  const flags = ["--cache-dir", folder.path("mypy"), "--python-version", "3.12"];
  const { said } = runPython(["-m", "mypy", ...flags, ...packages], folder.path("out"));
  expect(said).toContain("Success: no issues found");
});

test("a second run changes nothing", () => {
  const packages = available.flatMap((name) => ["-p", name]);
  const done = folder.stubwright(
    "generate",
    ...packages,
    "-o",
    "out",
    "--python",
    PYTHON,
    "--check",
  );
  expect(done.code, done.said).toBe(0);
});

describe("where stubs go", () => {
  test("a binary's path gives every submodule, beside it", () => {
    const here = folderWith();
    const binary = SAMPLES.zoo?.build(here.root) ?? "";
    expect(here.stubwright("generate", binary, "--python", PYTHON).code).toBe(0);
    expect(here.read("zoo/keepers/night.pyi")).toContain("def watch() -> Keeper");
    expect(here.read("zoo/shop.pyi")).toContain("def open() -> bool");
    expect(runPython(["-c", "import zoo; print(zoo.CAGES)"], here.root).said).toBe("12\n");
  });

  test("-m gives only the submodules that the module's types need", () => {
    const here = folderWith();
    SAMPLES.zoo?.build(here.root);
    expect(here.stubwright("generate", "-m", "zoo", "--python", PYTHON).code).toBe(0);
    expect(here.read("zoo/keepers/__init__.pyi")).toContain("class Keeper");
    expect(here.read("zoo/__init__.pyi")).not.toContain("shop");
    expect(existsSync(here.path("zoo/shop.pyi"))).toBe(false);
  });

  test("-m reaches a submodule that is only an attribute", (context) => {
    needSample(context, "ledger");
    const here = folderWith();
    SAMPLES.ledger?.build(here.root);
    here.stubwright("generate", "-m", "ledger.audit", "-o", "out", "--python", PYTHON);
    expect(here.read("out/ledger/audit.pyi")).toContain("def total(year)");
  });

  test("a walk passes over plain libraries and builds of a source", () => {
    const here = folderWith({ "libplain.so": "\x7fELF", "tool.py": "", "tool.abi3.so": "\x7fELF" });
    compile("c", "helper", "int helper(void) { return 0; }", here.root);
    expect(here.stubwright("generate", ".", "--python", "gone").code).toBe(0);
    expect(here.stubwright("generate", "libplain.so").said).toContain("no Python extension module");
  });
});
