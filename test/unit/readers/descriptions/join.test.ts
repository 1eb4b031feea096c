import { expect, test } from "vitest";
import { functionOf } from "../../../../server/src/model/build";
import { named } from "../../../../server/src/model/expression";
import { printDeclaration } from "../../../../server/src/printer/print";
import { joinFunction } from "../../../../server/src/readers/descriptions/join";
import { parseSignature } from "../../../../server/src/signatures/parse";
import { signatureOf } from "../../../../server/src/signatures/signature";
import { wellKnownName } from "../../../../server/src/signatures/well-known";

const resolver = {
  name: (name: string) =>
    wellKnownName(name) ?? named(name === "Incomplete" ? "_typeshed" : "m", name),
};

function signature(written: string) {
  const [text = "", doc] = written.split(" # ");
  const parsed = parseSignature(`f${text}`);
  if (!parsed) throw new Error(`${text} is no signature`);
  return { ...signatureOf(parsed, resolver, "runtime"), doc };
}

function joined(known: string[], described: string[], describesPython = false) {
  const declaration = functionOf("f", ...known.map(signature));
  const options = { isMember: known[0]?.startsWith("(self") ?? false, describesPython };
  return joinFunction(declaration, described.map(signature), options).signatures.map((each) => {
    const text = printDeclaration(functionOf("f", { ...each, doc: undefined }));
    return text.replace(/^def f|: \.\.\.$/g, "") + (each.doc ? ` # ${each.doc}` : "");
  });
}

test.each<[string, string[], string[], string[]?]>([
  [
    "numbered parameters get names, and stay positional",
    ["(self, arg2: str, /) -> list"],
    ["(name: str) -> list[int] # Text."],
    ["(self, name: str, /) -> list[int] # Text."],
  ],
  ["a keyword keeps its name", ["(arg0: int)"], ["(count: int)"]],
  ["the module's types and text win", ["(a: int) -> bool # Mine."], ["(a: int) -> int # Theirs."]],
  ["another length is no match", ["(arg0, /)"], ["(a: int, b: int) # Text."]],
  ["another type is no match", ["(arg0: str, /)"], ["(a: int) # Text."]],
  ["another order is no match", ["(b, a)"], ["(a: int, b: str)"]],
  ["parameters with defaults may be left off", ["(a)"], ["(a: int, b: str = ...)"], ["(a: int)"]],
  [
    "each overload gets its own text",
    ["(arg0: int, /)", "(arg0: str, /)"],
    ["(name: str) # By name.", "(index: int) # By index."],
    ["(index: int, /) # By index.", "(name: str, /) # By name."],
  ],
  [
    "pybind11's wide spellings still tell overloads apart",
    ["(arg0: SupportsInt | SupportsIndex, /)", "(arg0: SupportsFloat | SupportsIndex, /)"],
    ["(ratio: float)", "(count: int)"],
    ["(count: SupportsInt | SupportsIndex, /)", "(ratio: SupportsFloat | SupportsIndex, /)"],
  ],
  [
    "a tie adds only what is shared",
    ["(arg0, /)"],
    ["(key: int) -> bool # One.", "(key: str) -> bool # Two."],
    ["(key, /) -> bool"],
  ],
  [
    "a signature goes only to the overload that fits it best",
    ["(arg0, /)", "(arg0: int, /)"],
    ["(index: int)"],
    ["(arg0, /)", "(index: int, /)"],
  ],
  [
    "the module's container keeps its kind",
    ["(a: list, b: dict) -> tuple"],
    ["(a: Sequence[int], b: Mapping[str, int]) -> list[str]"],
    ["(a: list[int], b: dict[str, int]) -> tuple[str, ...]"],
  ],
  [
    "unknown parts are filled in",
    ["(a: Path | Incomplete) -> Sequence[Incomplete]"],
    ["(a: Path) -> list[Path]"],
    ["(a: Path) -> Sequence[Path]"],
  ],
  [
    "C++ overloads do not replace a catch-all",
    ["(*args, **kwargs)"],
    ["(a: int) # Text."],
    ["(*args, **kwargs) # Text."],
  ],
])("%s", (_, known, described, wanted = known) => {
  expect(joined(known, described)).toEqual(wanted);
});

test("a description of the Python function replaces a catch-all", () => {
  expect(joined(["(self, *args, **kwargs)"], ["(a)", "(a, b)"], true)).toEqual([
    "(self, a)",
    "(self, a, b)",
  ]);
});
