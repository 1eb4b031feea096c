import fc from "fast-check";
import { expect, test } from "vitest";
import { type Expression, named } from "../../../../server/src/model/expression";
import { mapCppSpelling } from "../../../../server/src/readers/cpp/map";
import { parseCppType } from "../../../../server/src/readers/cpp/parse";
import { spellCppType } from "../../../../server/src/readers/cpp/type";

function show(type: Expression): string {
  if (type.kind === "name") return type.name;
  if (type.kind === "constant") return type.text;
  if (type.kind === "string") return JSON.stringify(type.value);
  if (type.kind === "union") return type.members.map(show).join(" | ");
  if (type.kind === "list") return `[${type.items.map(show).join(", ")}]`;
  if (type.kind === "subscript") return `${show(type.base)}[${type.args.map(show).join(", ")}]`;
  throw new Error(`no type holds a ${type.kind}`);
}

const TYPEDEFS = new Map([
  ["Names", "std::vector<Name>"],
  ["Name", "std::string"],
  ["Handle", "detail::Slot"],
  ["Loop", "Loop"],
  ["Twice", "std::pair<Twice, Twice>"],
]);

const hooks = {
  known: ({ name }) => (name === "geo::Point" ? named("geo", "Point") : undefined),
  typedef: ({ name }) => parseCppType(TYPEDEFS.get(name) ?? ""),
};

test.each([
  ["unsigned long long int", "int"],
  ["long double", "float"],
  ["const uint8_t", "int"],
  ["unsigned char", "int"],
  ["void", "None"],
  ["char const *", "str"],
  ["char[16]", "str"],
  ["std::__cxx11::basic_string<char, std::char_traits<char>, std::allocator<char> >", "str"],
  ["std::vector< int,std::allocator< int > > const &", "list[int]", "Sequence[int]"],
  ["class std::array<double, 3ul>", "list[float]", "Sequence[float]"],
  ["std::unordered_set<std::string>", "set[str]", "Set[str]"],
  ["std::map<int, std::vector<bool>>", "dict[int, list[bool]]", "Mapping[int, Sequence[bool]]"],
  ["boost::optional<std::pair<int, float>>", "tuple[int, float] | None"],
  ["std::variant<std::monostate, int, long>", "None | int"],
  ["std::shared_ptr<const geo::Point>", "Point"],
  ["::geo::Point *const", "Point"],
  ["std::filesystem::path", "Path", "StrPath"],
  ["int (*)(const char *format, ...)", "Callable[..., int]"],
  ["void (*)(void)", "Callable[[], None]"],
  [
    "std::function<void(const Names &names)>",
    "Callable[[Sequence[str]], None]",
    "Callable[[list[str]], None]",
  ],
  ["const ns::Thing &", 'Annotated[Any, "ns::Thing"]'],
  ["std::unique_ptr<ns::Thing>", 'Annotated[Any, "ns::Thing"]'],
  ["std::optional<ns::Box<int,2> >", 'Annotated[Any, "ns::Box<int, 2>"] | None'],
  ["std::vector<int>::iterator", 'Annotated[Any, "std::vector<int>::iterator"]'],
  ["(anonymous namespace)::Hidden", 'Annotated[Any, "(anonymous namespace)::Hidden"]'],
  ["mine::vector<int>", 'Annotated[Any, "mine::vector<int>"]'],
  ["int *", 'Annotated[Any, "int*"]'],
  ["void *", 'Annotated[Any, "void*"]'],
  ["Handle", 'Annotated[Any, "Handle"]'],
  ["Loop", 'Annotated[Any, "Loop"]'],
  ["std::vector<int", 'Annotated[Any, "std::vector<int"]'],
])("%s", (spelling, result, parameter = result) => {
  expect(show(mapCppSpelling(spelling, "result", hooks))).toBe(result);
  expect(show(mapCppSpelling(spelling, "parameter", hooks))).toBe(parameter);
});

test("a typedef that doubles itself stays small", () => {
  expect(show(mapCppSpelling("Twice", "result", hooks)).length).toBeLessThan(5000);
});

test.each(["a<", "int *", "int(*", "f(", "a[1]"])("endless `%s` is refused", (piece) => {
  expect(parseCppType(piece.repeat(100_000))).toBeUndefined();
});

test("any text maps without throwing, and a spelling that parses spells itself again", () => {
  const pieces = "int ,const ,a,std::map,::,<,>,*,&,(,),[,],3,..., ,void,é".split(",");
  const texts = fc.array(fc.constantFrom(...pieces, ","), { maxLength: 12 });
  const property = fc.property(texts, (parts) => {
    const text = parts.join("");
    show(mapCppSpelling(text, "parameter"));
    const type = parseCppType(text);
    if (type?.kind !== "name" || /[([]/.test(text)) return;
    const spelled = spellCppType(type);
    expect(spellCppType(parseCppType(spelled) ?? { kind: "value", text: "" })).toBe(spelled);
  });
  fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 2000) });
});
