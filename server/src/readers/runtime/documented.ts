import type { Signature } from "../../model/declaration";
import { lastPart } from "../../model/names";
import { readLeadingLines } from "../../signatures/cpython";
import { readCython } from "../../signatures/cython";
import { readNanobind } from "../../signatures/nanobind";
import { docFrom, type WrittenOverload } from "../../signatures/overloads";
import { readPybind11 } from "../../signatures/pybind11";
import { withRequiredKept } from "../../signatures/required";
import { readSwig } from "../../signatures/swig";
import { boostSignatures } from "./boost";
import type { Dialect, RuntimeContext } from "./context";
import type { FunctionFacts, NanobindOverload } from "./facts";
import { fromStated } from "./signatures";
import { spellValue } from "./values";

/** The signatures in the text that a function has. `names` are those that a line may start with. */
export function documentedSignatures(
  facts: FunctionFacts,
  dialect: Dialect,
  context: RuntimeContext,
  names = [facts.ownName ?? "", lastPart(context.path)],
): Signature[] {
  const { doc = "", ownName = "" } = facts;
  const read = (stated: WrittenOverload[] | undefined): Signature[] =>
    stated?.map((each) => fromStated(each, dialect, context)) ?? [];
  switch (dialect) {
    case "nanobind":
      return (facts.nanobind ?? [])
        .filter(({ signature }, _, all) => all.length === 1 || !NEW_FOR_PICKLE.test(signature))
        .flatMap((overload) => nanobindSignature(overload, context));
    case "boost":
      return boostSignatures(facts, context);
    case "pybind11":
      return read(
        readPybind11(doc, ownName)?.flatMap(withRequiredKept) ?? readLeadingLines(doc, names),
      );
    case "cython":
      return read(readCython(doc, names));
    case "swig":
      return read(readSwig(doc, names));
    case "c":
      return read(readLeadingLines(doc, names));
    case "python":
      return [];
  }
}

function nanobindSignature(
  { signature, doc, defaults }: NanobindOverload,
  context: RuntimeContext,
): Signature[] {
  const read = (): Signature[] => {
    const stated = readNanobind(signature, (number) => {
      const value = spellValue(defaults?.[number], context);
      return value.kind === "string" ? value.value : undefined;
    });
    if (!stated) return [];
    return withRequiredKept(stated).map((each) => fromStated(each, "nanobind", context, defaults));
  };
  const found = defaults ? read() : context.signatures.recall(signature.replace(NAMED, "("), read);
  return doc ? found.map((each) => ({ ...each, doc: docFrom(doc) })) : found;
}

const NAMED = /^def (?:[A-Za-z_]\w*)?\(/;

/** `nb::new_` adds this overload, which makes an empty object for `pickle` to fill. */
const NEW_FOR_PICKLE = /^def __new__\(\w+(?:: \w+)?(?:, \/)?\) -> object$/;
