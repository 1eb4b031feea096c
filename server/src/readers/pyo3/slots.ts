import { annotation, bind, functionOf } from "../../model/build";
import type { FunctionDeclaration, Signature } from "../../model/declaration";
import { ANY, abc, builtin, type Expression, NONE, SELF, subscript } from "../../model/expression";
import { isInPlace } from "../../model/special-methods";
import { bufferMethod, EQUALITY, isSlot, ORDERING } from "../slots";
import type { Reading } from "./reading";
import type { Item } from "./rust/scope";
import { argumentsOf, resultOf, signatureOf } from "./signature";
import { optionContent } from "./types";

const RUST_ONLY = /^__(?:(?:inplace_)?(?:concat|repeat)|traverse|clear)__$/;

/** Python has no such methods: each fills the slot of another. */
const RENAMED = new Map([
  ["__getattr__", ["__getattribute__"]],
  ["__concat__", ["__add__"]],
  ["__repeat__", ["__mul__", "__rmul__"]],
  ["__inplace_concat__", ["__iadd__"]],
  ["__inplace_repeat__", ["__imul__"]],
]);

/** Before 0.30, PyO3 put the in-place methods of a sequence into the plain ones' slots. */
function shownNames(name: string, { scope }: Item): string[] {
  const isMisplaced = scope.crate.description.pyo3Version < 30;
  return RENAMED.get(isMisplaced ? name.replace("inplace_", "") : name) ?? [name];
}

export const isPyo3Slot = (name: string): boolean => isSlot(name) || RUST_ONLY.test(name);

/** What Python sees of a slot that is written in Rust. */
export function slotMethods(name: string, item: Item, reading: Reading): FunctionDeclaration[] {
  if (name === "__traverse__" || name === "__clear__") return [];
  const buffer = bufferMethod(name);
  if (buffer) return [buffer];

  const isComparison = name === "__richcmp__";
  const names = isComparison ? comparisonsIn(item) : shownNames(name, item);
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
  if (isInPlace(name)) return SELF;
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
