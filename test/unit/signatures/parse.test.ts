import fc from "fast-check";
import { expect, test } from "vitest";
import type { Signature } from "../../../server/src/model/declaration";
import {
  type Expression,
  expressionKey,
  named,
  string,
} from "../../../server/src/model/expression";
import { isIdentifier } from "../../../server/src/model/names";
import type { Resolver } from "../../../server/src/signatures/meaning";
import { parseSignature, type SignatureOptions } from "../../../server/src/signatures/parse";
import { signatureOf } from "../../../server/src/signatures/signature";
import { wellKnownName } from "../../../server/src/signatures/well-known";
import { forEachWritten } from "../../../server/src/signatures/written";

const resolver: Resolver = {
  name: (dotted) => wellKnownName(dotted) ?? (/^m\./.test(dotted) ? named("", dotted) : undefined),
  cpp: string,
  value: (node) => (node.kind === "repr" ? string(node.text) : undefined),
};

const shown = (mark: string, value?: Expression) =>
  value
    ? mark +
      expressionKey(value).replace(
        /builtins\.|typing\.|collections\.abc\.|_typeshed\.|subscript/g,
        "",
      )
    : "";
const MARKS = {
  "positional-only": "/",
  ordinary: "",
  args: "*",
  "keyword-only": "!",
  kwargs: "**",
};

function show({ parameters, returns }: Signature) {
  const parts = parameters.map(
    (each) =>
      MARKS[each.kind] + each.name + shown(":", each.annotation?.type) + shown("=", each.default),
  );
  return parts.join(" ") + shown(" -> ", returns?.type);
}

test.for<[string, string, SignatureOptions["style"]?]>([
  ["f(a, /, b: int = 1, *, c='x,)', **d) -> None", '/a b:int=1 !c="x,)" **d -> None'],
  ["f(a: Dict[str, List[int]]) -> Optional[int]", "a:(dict,str,(list,int)) -> union(int,None)"],
  ["f(a: Callable[[int], str], b: Tuple[()])", "a:(Callable,list(int),str) b:(tuple,tuple())"],
  ["f(a: Annotated[int, m.Size(2, x=')')])", 'a:(Annotated,int,call ,x(m.Size,2,")"))'],
  ["f(a: Literal['a', -1], b: Literal[1.5])", 'a:(Literal,"a",-1) b'],
  [
    "f(a=<Mood.Calm: -1>, b=<m.Food object at 0x1>)",
    'a="<Mood.Calm: -1>" b="<m.Food object at 0x1>"',
  ],
  ["f(a=array([1., 2.], dtype=f), b=1 << 3, c=0777, d=[])", "a=... b=... c=... d=list()"],
  ["f(a[, b[, c]]) -> int or None", "a b=... c=... -> union(int,None)"],
  ["f([a,] b, ...)", "a=... b=... *args"],
  ["f[T: int, *Ts](a: T) -> T", "a:T -> T"],
  [
    "f(a: ns::T<int, 3>, b: list[`x::Y`] = 1) -> unsigned int",
    'a:"ns::T<int, 3>" b:(list,"x::Y")=1 -> "unsigned int"',
  ],
  [
    "f(a: std::function<void (int)>, b: (anonymous namespace)::X)",
    'a:"std::function<void (int)>" b:"(anonymous namespace)::X"',
  ],
  ["f(a: Foo const*, b: a::B<c>::d | None)", 'a:"Foo const*" b:union("a::B<c>::d",None)'],
  [
    "Has( (m.C)arg1, (str)item [, (bool)exact=False]) -> bool :",
    "arg1:m.C item:str exact:bool=False -> bool",
  ],
  [
    "f(int a, Foo const & b=1, c, std::map<int, int> d=x)",
    'a:int b:"Foo const &"=1 c=... d:"std::map<int, int>"=...',
    "c",
  ],
  ["(int, *str, **bytes) -> 'int'", "/arg0:int *args:str **kwargs:bytes -> int", "types"],
  ["f(a: *int, *b: *tuple[int]) -> *None", "a *b:starred((tuple,int))"],
  ["f(a=lambda x, y: x, b:: int = 1)", "a=... b=1"],
  ["f($self, from, a, a)", "self from_ a a3"],
  ["f(a: int,\n  b: str) -> int\nProse.", "a:int b:str -> int"],
  ["f(a: what it's for, b: list[no idea], c: int) -> a new list", "a b:(list,Incomplete) c:int"],
  ["f(a: int, b: List[int) -> str", "a:int b -> str"],
  ["f(a: int, b: str -> str", "a:int b:str -> str"],
  ["f(a: int[3], b: Dict[int], c: Optional)", "a:int b:dict c"],
])("%j", ([text, wanted, style]) => {
  const written = parseSignature(text, { style });
  expect(written && show(signatureOf(written, resolver, "docstring"))).toBe(wanted);
});

test.for<[string, string[]]>([
  ["(List[int, str) -> None", ["unclosed 5 ["]],
  ["(int]) -> List[int]]", ["unopened 4 ]", "unopened 19 ]"]],
  ["(int) => str", ["arrow 6 =>"]],
  ["(int) str", ["arrow 6 "]],
  ["(a b, int) -> str", ["unreadable 1 a b"]],
])("the problems of %j", ([text, wanted]) => {
  const padded = `:sig: ${text}`;
  const problems = parseSignature(padded, { start: 6, style: "types" })?.problems;
  expect(
    problems?.map(({ kind, start, end }) => `${kind} ${start - 6} ${padded.slice(start, end)}`),
  ).toEqual(wanted);
});

const PIECES = [
  ..."()[]{}<>,:=*/|'\"`\\#$&. \n\r",
  "::",
  "->",
  "...",
  "a",
  "int",
  "List",
  "1",
  "é",
  "const ",
  "[,",
  " or ",
];

test("any text gives spans inside it and a legal parameter list", () => {
  const texts = fc.array(fc.constantFrom(...PIECES), { maxLength: 40, size: "max" });
  const styles = fc.constantFrom("names", "types", "c");
  const property = fc.property(texts, styles, (pieces, style) => {
    const text = `f(${pieces.join("")}`;
    const written = parseSignature(text, { style });
    if (!written) return false;
    let isExact = written.end <= text.length;
    for (const { name, type, default: value } of written.parameters) {
      for (const part of [name, type, value]) {
        forEachWritten(part, (node) => {
          if ("text" in node && node.kind !== "cpp")
            isExact &&= text.slice(node.start, node.end) === node.text;
        });
      }
    }
    const names = signatureOf(written, resolver, "docstring").parameters.map(({ name }) => name);
    return isExact && names.every(isIdentifier) && new Set(names).size === names.length;
  });
  fc.assert(property, { seed: 3, numRuns: Number(process.env.FUZZ_RUNS ?? 3000) });
});

test.for([..."([{<'\"`*", "a,", "a[", "[,", "a<", "a|", "a::", "(a)", "a.", "\\'", " "])(
  "a long run of %j is read to its end",
  (piece) => {
    for (const style of ["names", "types", "c"] as const) {
      const text = `f(a: int, ${piece.repeat(10_000)}`;
      const written = parseSignature(text, { style });
      expect(written?.end).toBe(text.trimEnd().length);
      expect(written && show(signatureOf(written, resolver, "docstring"))).toMatch(/^\/?a:int/);
    }
  },
);
