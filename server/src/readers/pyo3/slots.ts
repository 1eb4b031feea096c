import { annotation, bind, functionOf } from "../../model/build";
import type { FunctionDeclaration, Parameter, Signature } from "../../model/declaration";
import { ANY, abc, builtin, type Expression, NONE, SELF, subscript } from "../../model/expression";
import type { Reading } from "./reading";
import type { Item } from "./rust/scope";
import { argumentsOf, resultOf, signatureOf } from "./signature";
import { optionContent } from "./types";

const BINARY = "add|sub|mul|matmul|truediv|floordiv|mod|pow|lshift|rshift|and|xor|or";
const IN_PLACE = new RegExp(`^__i(?:${BINARY})__$`);
const SLOT = new RegExp(
  `^__(?:[ri]?(?:${BINARY})|r?divmod|str|repr|hash|richcmp|lt|le|eq|ne|gt|ge|bool|int|float|index|pos|neg|abs|invert|a?iter|a?next|await|len|contains|(?:get|set|del)(?:item|attr)|getattribute|get|set|delete|(?:inplace_)?(?:concat|repeat)|traverse|clear|(?:get|release)buffer)__$`,
);

/** Python has no such methods: they fill the slots that these operators use. */
const SEQUENCE_SLOTS = new Map([
  ["__concat__", "__add__"],
  ["__repeat__", "__mul__"],
  ["__inplace_concat__", "__iadd__"],
  ["__inplace_repeat__", "__imul__"],
]);

export const EQUALITY = ["__eq__", "__ne__"];
export const ORDERING = ["__lt__", "__le__", "__gt__", "__ge__"];

/** Whether PyO3 puts a method of this name in a slot of the type, where it takes no keywords. */
export const isSlot = (name: string): boolean => SLOT.test(name);

/** A method whose parameters are all positional, as a slot's are. */
export function slotMethod(
  name: string,
  result: Expression,
  types: Record<string, Expression> = {},
): FunctionDeclaration {
  const parameters = Object.entries(types).map(
    ([each, type]): Parameter => ({
      name: each,
      kind: "positional-only",
      annotation: annotation(type, "binding"),
    }),
  );
  return functionOf(
    name,
    bind({ parameters, returns: annotation(result, "binding"), decorators: [] }, "instance"),
  );
}

/** What Python sees of a slot that is written in Rust. */
export function slotMethods(name: string, item: Item, reading: Reading): FunctionDeclaration[] {
  if (name === "__traverse__" || name === "__clear__") return [];
  if (name === "__getbuffer__")
    return [slotMethod("__buffer__", builtin("memoryview"), { flags: builtin("int") })];
  if (name === "__releasebuffer__")
    return [slotMethod("__release_buffer__", NONE, { buffer: builtin("memoryview") })];

  const isComparison = name === "__richcmp__";
  const names = isComparison ? comparisonsIn(item) : [SEQUENCE_SLOTS.get(name) ?? name];
  const args = argumentsOf(item, true).slice(0, isComparison ? 1 : undefined);
  return names.map((each) => {
    // An operand of another type gives `NotImplemented`, so `==` takes anything.
    const isEquality = EQUALITY.includes(each);
    const written = signatureOf(
      item,
      isEquality ? [] : args,
      reading,
      resultOfSlot(name, item, reading),
    );
    const parameters = isEquality
      ? [{ name: args[0]?.name ?? "other", annotation: annotation(builtin("object"), "binding") }]
      : written.parameters;
    const signature: Signature = {
      ...written,
      parameters: parameters.map((parameter, index) => ({
        ...parameter,
        kind: "positional-only",
        default: index === 1 && /pow|get__/.test(name) ? NONE : undefined,
      })),
    };
    if (name === "__ipow__") signature.parameters.length = Math.min(signature.parameters.length, 1);
    if (isEquality && signature.returns?.type === ANY)
      signature.returns = annotation(builtin("bool"), "binding");
    return { ...functionOf(each, bind(signature, "instance")), place: item.place };
  });
}

function resultOfSlot(name: string, item: Item, { types }: Reading): Expression | undefined {
  if (IN_PLACE.test(name)) return SELF;
  if (name === "__str__" || name === "__repr__") return builtin("str");
  if (name !== "__next__" && name !== "__anext__" && name !== "__await__") return undefined;
  if (name === "__await__") return subscript(abc("Generator"), ANY, ANY, ANY);
  // `None` ends the iteration.
  const result = resultOf(item);
  return types.map(optionContent(result) ?? result, "result", item.place);
}

/** A `__richcmp__` that names `Eq` or `Ne` and no other operator supports only those two. */
function comparisonsIn(item: Item): string[] {
  const body = item.node.child("block")?.text ?? "";
  const isEqualityOnly =
    /::(?:Eq|Ne)\b/.test(body) && !/::(?:Lt|Le|Gt|Ge)\b|\.matches\(/.test(body);
  return isEqualityOnly ? EQUALITY : [...EQUALITY, ...ORDERING];
}
