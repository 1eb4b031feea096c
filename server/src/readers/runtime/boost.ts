import { annotation, anyParameters } from "../../model/build";
import type { Annotation, Signature } from "../../model/declaration";
import {
  abc,
  type Expression,
  headId,
  INCOMPLETE,
  NONE,
  subscript,
  union,
} from "../../model/expression";
import { type BoostOverload, readBoost } from "../../signatures/boost";
import { parseSignature } from "../../signatures/parse";
import { type CppHooks, type Direction, mapCppSpelling, mapCppType } from "../cpp/map";
import { containerOf } from "../cpp/standard";
import { type CppName, unqualified } from "../cpp/type";
import { FRAMEWORKS } from "../frameworks";
import type { RuntimeContext } from "./context";
import { ANY_OBJECT, boundClass, withoutUnmapped } from "./cpp-types";
import type { FunctionFacts } from "./facts";
import { fromStated } from "./signatures";

/** The overloads in a Boost.Python docstring, be it the function's own or one that was hidden. */
export function boostSignatures(facts: FunctionFacts, context: RuntimeContext): Signature[] {
  const { doc = "", ownName = "", boostSignatures: hidden } = facts;
  const overloads = readBoost(hidden ?? doc, ownName.startsWith("<") ? "None" : ownName) ?? [];
  return overloads.flatMap((overload) => {
    const { line, isRaw } = overload;
    if (isRaw) return { parameters: anyParameters(), decorators: [], doc: overload.doc };
    const stated = context.signatures.recall(`boost ${line}`, () => {
      const written = parseSignature(line);
      return written ? [fromStated({ written, source: line }, "boost", context)] : [];
    });
    return stated.map((signature) => withCppTypes(signature, overload, context));
  });
}

/** Boost.Python writes `object` for every type whose converter does not name it. */
function withCppTypes(
  signature: Signature,
  { cpp, doc }: BoostOverload,
  context: RuntimeContext,
): Signature {
  const spellings = cpp?.parameters.length === signature.parameters.length ? cpp.parameters : [];
  const better = (
    old: Annotation | undefined,
    spelling: string | undefined,
    direction: Direction,
  ) =>
    old && headId(old.type) !== "builtins.object"
      ? old
      : annotation(spelling ? boostType(spelling, direction, context) : undefined, "runtime");
  return {
    parameters: signature.parameters.map((each, index) => ({
      ...each,
      annotation: better(each.annotation, spellings[index], "parameter"),
    })),
    returns: better(signature.returns, cpp?.returns, "result"),
    decorators: [],
    doc,
  };
}

/**
 * The type for what Boost.Python calls `object`, from its C++ signature. A module can register
 * any converter, so a parameter of a class type stays open to other values.
 */
function boostType(
  spelling: string,
  direction: Direction,
  context: RuntimeContext,
): Expression | undefined {
  // Some builds show `void` so.
  if (spelling === "void*") return direction === "result" ? NONE : undefined;
  return context.types.recall(`${direction} ${spelling}`, () => {
    const hooks: CppHooks = { known: (type) => boostName(type, direction, hooks, context) };
    const plain = FRAMEWORKS.reduce((text, each) => each.plainSpelling(text), spelling);
    return withoutUnmapped(mapCppSpelling(plain, direction, hooks));
  });
}

function boostName(
  type: CppName,
  direction: Direction,
  hooks: CppHooks,
  context: RuntimeContext,
): Expression | undefined {
  const last = unqualified(type.name);
  const [first] = type.args;
  if (ANY_OBJECT.test(type.name)) return INCOMPLETE;
  const container = containerOf(type.name);
  if (container === "holder") return undefined;
  if (container) {
    // Boost.Python converts no container itself, but a framework may.
    const framework = FRAMEWORKS.find(({ coreModule }) => context.catalog.loaded.has(coreModule));
    const base = framework?.collectionFor(container, last);
    if (!first || !base) return INCOMPLETE;
    const type = subscript(abc(base), mapCppType(first, direction, hooks));
    return direction === "result" ? type : union(type, INCOMPLETE);
  }
  const bound = boundClass(type, context, true);
  return bound && direction === "parameter" ? union(bound, INCOMPLETE) : bound;
}
