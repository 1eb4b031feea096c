import { legalName } from "../../model/names";
import type { ClassFacts, Entry, MethodFacts } from "./facts";

/** Every overload of a class under each name that Python has for it. */
export function entriesOf({ table, methods = [], attributes }: ClassFacts): Entry[] {
  const existing = new Set(attributes);
  const settable = new Set(
    methods.flatMap(({ synonyms }) => synonyms.filter((each) => each.isSetter).map(nameOf)),
  );
  const entries =
    table ??
    methods
      .flatMap((each) => guessEntries(each, settable))
      .filter(({ name }) => existing.has(name));
  // A getter that takes arguments is a method too, under the property's name with `_` added.
  const twins = entries
    .filter(({ role, name }) => role === "getter" && existing.has(`${name}_`))
    .map(({ name, method }): Entry => ({ name: `${name}_`, role: "method", method }));
  return [...entries, ...twins];
}

function guessEntries(method: MethodFacts, settable: ReadonlySet<string>): Entry[] {
  const count = method.parameters.length;
  return method.synonyms.flatMap((synonym): Entry[] => {
    const name = nameOf(synonym);
    if (synonym.isSetter && count === 1) return [{ name, role: "setter", method }];
    const isConstant = method.isStatic && !method.isConstructor && /^[A-Z]/.test(name);
    const isReadable = synonym.isGetter || settable.has(name) || (isConstant && count === 0);
    if (method.isSignal || isReadable) {
      return [{ name, role: "getter", method }];
    }
    const names = [name, ...(SPECIAL_NAMES.get(synonym.name) ?? [])];
    if (method.isConstructor && name === "new") names.push("__init__");
    return names.map((each) => ({ name: each, role: "method", method }));
  });
}

const nameOf = ({ name }: { name: string }): string => legalName(name);

/** The special methods that each Ruby name may also stand for. The class says which exist. */
const SPECIAL_NAMES = new Map(
  `== eq, != ne, < lt le gt ge, <= le, > gt, >= ge,
  + add, - sub, * mul rmul, *! mul, / truediv, % mod,
  & and, | or, ^ xor, << lshift, >> rshift, ~ invert, -@ neg, +@ pos, += iadd, -= isub, *= imul,
  /= itruediv, %= imod, &= iand, |= ior, ^= ixor, <<= ilshift, >>= irshift, [] getitem,
  []= setitem, () call, to_s str repr, to_i int, to_f float, hash hash, size len, each iter,
  dup copy deepcopy`
    .split(",")
    .map((row) => {
      const [ruby = "", ...python] = row.trim().split(" ");
      return [ruby, python.map((name) => `__${name}__`)];
    }),
);
