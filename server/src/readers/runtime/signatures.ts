import { annotation } from "../../model/build";
import type { Annotation, Parameter, Signature } from "../../model/declaration";
import { type Expression, INCOMPLETE, NONE } from "../../model/expression";
import { KEYWORDS, lastPart } from "../../model/names";
import { typeOf } from "../../signatures/meaning";
import { defaultNumber } from "../../signatures/nanobind";
import type { WrittenOverload } from "../../signatures/overloads";
import { legalParameters, signatureOf } from "../../signatures/signature";
import type { Written, WrittenParameter } from "../../signatures/written";
import { type Dialect, qualifiedName, type RuntimeContext } from "./context";
import type { SignatureFacts, ValueFacts } from "./facts";
import { enumValue, resolverFor, typeOfText } from "./resolver";
import { spellValue, typeOfValue } from "./values";

/**
 * The model of a stated signature. It keeps its receiver, unless that is written `$self`.
 * `defaults` are the values behind nanobind's placeholders.
 */
export function fromStated(
  stated: WrittenOverload,
  dialect: Dialect,
  context: RuntimeContext,
  defaults?: ValueFacts[],
): Signature {
  const { source, doc } = stated;
  warnIfMalformed(stated, context);
  const { returns, typeParameters } = stated.written;
  const parameters = stated.written.parameters.filter(({ prefix }) => prefix !== "$");
  const taking = resolverFor({ source, dialect, direction: "parameter", context });
  const giving = resolverFor({ source, dialect, direction: "result", context });
  const typesOfDefaults = new Map<Written, Written | undefined>();
  for (const each of parameters) if (each.default) typesOfDefaults.set(each.default, each.type);
  const value = (node: Written): Expression | undefined => {
    const number = node.kind === "repr" ? defaultNumber(node.text) : undefined;
    if (number !== undefined) return spellValue(defaults?.[number], context);
    if (node.kind !== "repr" && node.kind !== "name") return undefined;
    return enumValue(node, typeOf(typesOfDefaults.get(node), taking), context);
  };
  const written = { ...stated.written, parameters, returns: undefined };
  const signature = signatureOf(written, { ...taking, value }, "runtime");
  const result =
    typeParameters.length > 0
      ? signatureOf({ ...written, parameters: [], returns }, giving, "runtime").returns
      : annotation(typeOf(returns, giving), "runtime");
  const typed = withTypesOfConstants(signature.parameters, parameters, context);
  const whole: Signature = {
    parameters: withHiddenNames(typed, parameters, dialect),
    // SWIG shows no result for `void`.
    returns: dialect === "swig" && !returns ? annotation(NONE, "runtime") : result,
    decorators: signature.decorators,
    typeParameters: signature.typeParameters,
    doc,
  };
  return withoutUnknowns(whole);
}

/** The model of what `inspect.signature` gave, with its receiver. */
export function fromInspected(
  facts: SignatureFacts,
  dialect: Dialect,
  context: RuntimeContext,
): Signature {
  const parameters = facts.parameters.map((each) => ({
    name: each.name,
    kind: each.kind,
    annotation: annotation(typeOfText(each.annotation, dialect, "parameter", context), "runtime"),
    default: each.default && spellValue(each.default, context),
  }));
  const returns = annotation(typeOfText(facts.returns, dialect, "result", context), "runtime");
  return withoutUnknowns({ parameters: legalParameters(parameters), returns, decorators: [] });
}

/** Takes the types that `signature` lacks from another account of the same function. */
export function withTypesOf(signature: Signature, other: Signature): Signature {
  const types = new Map(other.parameters.map((each) => [each.name, each.annotation]));
  return {
    ...signature,
    parameters: signature.parameters.map((each) => ({
      ...each,
      annotation: each.annotation ?? types.get(each.name),
    })),
    returns: signature.returns ?? other.returns,
    doc: other.doc,
  };
}

/** Makes the first `count` parameters positional-only. */
export function positionalUpTo(parameters: Parameter[], count: number): Parameter[] {
  return parameters.map((each, index) =>
    index < count && each.kind === "ordinary" ? { ...each, kind: "positional-only" } : each,
  );
}

/** In `level=Z_BEST_SPEED` the default is a constant of the module, and so is any other choice. */
function withTypesOfConstants(
  parameters: Parameter[],
  written: WrittenParameter[],
  context: RuntimeContext,
): Parameter[] {
  if (!written.some((each) => each.default?.kind === "name")) return parameters;
  const defaults = new Map(written.map((each) => [each.name?.text, each.default]));
  return parameters.map((parameter) => {
    const value = defaults.get(parameter.name);
    const constant = value?.kind === "name" ? context.globals.get(lastPart(value.text)) : undefined;
    const isNumber = constant?.kind === "value" && /^-?\d/.test(constant.value.repr ?? "");
    if (parameter.annotation || !isNumber) return parameter;
    return {
      ...parameter,
      annotation: annotation(typeOfValue(constant.value, context), "inference"),
    };
  });
}

/** A made-up name such as `arg0` cannot be passed as a keyword, and neither can `from`. */
function withHiddenNames(
  parameters: Parameter[],
  written: WrittenParameter[],
  dialect: Dialect,
): Parameter[] {
  const keywords = new Set<string>();
  for (const { name } of written)
    if (name && KEYWORDS.has(name.text)) keywords.add(`${name.text}_`);
  const makesUpNames = dialect === "pybind11" || dialect === "boost" || dialect === "nanobind";
  if (!makesUpNames && keywords.size === 0) return parameters;
  const last = parameters.findLastIndex(({ name, kind, default: value }, index) => {
    if (kind !== "ordinary") return false;
    if (makesUpNames && /^arg\d+$/.test(name)) return true;
    // An optional one leaves the parameters before it free to be passed by name.
    const isFirst = index === (parameters[0]?.name === "self" ? 1 : 0);
    return (isFirst || !value) && keywords.has(name);
  });
  return positionalUpTo(parameters, last + 1);
}

/** A parameter or result of which nothing is known stays bare. */
function withoutUnknowns(signature: Signature): Signature {
  const isUnknown = (each?: Annotation): boolean => each?.type === INCOMPLETE;
  const { parameters, returns } = signature;
  if (!isUnknown(returns) && !parameters.some((each) => isUnknown(each.annotation)))
    return signature;
  return {
    ...signature,
    parameters: parameters.map((each) =>
      isUnknown(each.annotation) ? { ...each, annotation: undefined } : each,
    ),
    returns: isUnknown(returns) ? undefined : returns,
  };
}

function warnIfMalformed({ written, source }: WrittenOverload, context: RuntimeContext): void {
  const problem = written.problems.find(({ kind }) => kind === "unclosed" || kind === "unopened");
  // A default is a repr, which may hold any bracket, and is never lost.
  const isInDefault = (offset: number): boolean =>
    written.parameters.some(
      (each) => each.default && offset >= each.default.start && offset < each.end,
    );
  if (!problem || isInDefault(problem.start)) return;
  const fault = `\`${source[problem.start]}\` is never ${problem.kind === "unclosed" ? "closed" : "opened"}`;
  context.warn({
    rule: "malformed-signature",
    message: `in the signature of \`${qualifiedName(context)}\`, ${fault}, so that part has no type. Mend its docstring.`,
  });
}
