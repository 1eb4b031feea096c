import { builtin, type Expression, NONE, named } from "../../model/expression";
import { FRAMEWORKS } from "../frameworks";

/** How a standard template converts. */
export type Container =
  "sequence" | "set" | "mapping" | "tuple" | "optional" | "variant" | "function" | "holder";

/** `vector` of `std::__1::vector`. A name in any other namespace is left as it is. */
export const standardName = (name: string): string => name.replace(STANDARD_NAMESPACES, "");

export const containerOf = (name: string): Container | undefined =>
  CONTAINERS.get(standardName(name));

/** The Python type of an arithmetic or other standard type that holds no others. */
export function scalarOf(name: string): Expression | undefined {
  const standard = standardName(name);
  const known = SCALARS.get(standard);
  if (known) return known;
  const wrapped = PYTHON_WRAPPER.exec(standard)?.[1];
  if (wrapped) return builtin(wrapped === "handle" ? "object" : wrapped);
  if (SIZED_INTEGER.test(standard)) return builtin("int");
  const parts = standard.split(" ");
  if (parts.includes("_Complex")) return builtin("complex");
  if (parts.includes("double") || parts.includes("float")) return builtin("float");
  return parts.every((part) => INTEGER_WORD.test(part)) ? builtin("int") : undefined;
}

const STANDARD_NAMESPACES =
  /^(?:std|boost|absl)::(?:(?:__cxx11|__1|__ndk1|__fs|_V2|tr1|experimental|pmr|container)::)*/;
const PYTHON_WRAPPER =
  /^(?:python(?:::api)?|bp|pybind11|py|nanobind|nb)::(object|handle|list|dict|tuple|str|bytes)$/;
const SIZED_INTEGER = /^u?int(?:(?:_fast|_least)?(?:8|16|32|64)|ptr|max)_t$/;
const INTEGER_WORD = /^(?:signed|unsigned|short|long|int|char|__int64|__int128)$/;

function table<T>(rows: [value: T, names: string][]): ReadonlyMap<string, T> {
  return new Map(rows.flatMap(([value, names]) => names.split(" ").map((name) => [name, value])));
}

const SCALARS = table<Expression>([
  [NONE, "void nullptr_t monostate nullopt_t"],
  [builtin("bool"), "bool _Bool"],
  [builtin("int"), "size_t ssize_t ptrdiff_t off_t time_t Py_ssize_t Py_hash_t"],
  [builtin("complex"), "complex"],
  [builtin("object"), "PyObject _object"],
  [builtin("str"), "char wchar_t char8_t char16_t char32_t basic_string basic_string_view"],
  [builtin("str"), "string wstring u8string u16string u32string"],
  [builtin("str"), "string_view wstring_view u8string_view u16string_view u32string_view"],
  [builtin("str"), FRAMEWORKS.flatMap(({ strings }) => strings).join(" ")],
  [named("pathlib", "Path"), "filesystem::path"],
  [named("datetime", "datetime"), "chrono::system_clock::time_point"],
  [named("datetime", "timedelta"), "chrono::duration chrono::hours chrono::minutes"],
  [named("datetime", "timedelta"), "chrono::seconds chrono::milliseconds"],
  [named("datetime", "timedelta"), "chrono::microseconds chrono::nanoseconds"],
]);

const CONTAINERS = table<Container>([
  ["sequence", "vector list forward_list deque array valarray span initializer_list"],
  ["set", "set unordered_set flat_set flat_hash_set"],
  ["mapping", "map unordered_map flat_map flat_hash_map"],
  ["tuple", "pair tuple"],
  ["optional", "optional"],
  ["variant", "variant"],
  ["function", "function"],
  ["holder", "shared_ptr unique_ptr weak_ptr auto_ptr intrusive_ptr reference_wrapper"],
  ["holder", FRAMEWORKS.flatMap(({ holders }) => holders).join(" ")],
]);
