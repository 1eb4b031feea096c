import { annotation } from "../../model/build";
import type { Signature } from "../../model/declaration";
import {
  abc,
  builtin,
  type Expression,
  headId,
  INCOMPLETE,
  isConstant,
  NONE,
  optional,
  subscript,
  unionMembers,
} from "../../model/expression";
import { isVariadic } from "../../model/parameters";
import { type Returned, returnedBy } from "../../semantic/flow/returned";
import type { Node } from "../../syntax/ast";
import type { Resolver } from "../meaning";
import { readGoogleSections, summaryType } from "./google";
import { readNumpySections } from "./numpy";
import type { Phrases } from "./phrases";
import { typeFromProse } from "./prose-types";
import { readSphinxFields } from "./sphinx";

/** Fills a signature's gaps from the sections of a docstring, where its code does not disagree. */
export function withProse(signature: Signature, doc: string, resolver: Resolver): Signature {
  const phrases = phrasesOf(doc);
  const isSummarised = phrases.returns.length === 0 && signature.decorators.some(isProperty);
  const summary = isSummarised ? summaryType(doc.split("\n", 1)) : undefined;
  if (summary) phrases.returns = [summary];
  const parameters = signature.parameters.map((parameter) => {
    const phrase = parameter.annotation ? undefined : phrases.parameters.get(parameter.name);
    const type = phrase ? typeFromProse(phrase, resolver) : undefined;
    // `**kwargs : dict` describes the whole and not each argument.
    if (!type || (isVariadic(parameter) && isContainer(type))) return parameter;
    if (!admits(type, parameter.default)) return parameter;
    return { ...parameter, annotation: annotation(type, "prose") };
  });
  const returns =
    signature.returns ?? annotation(resultOf(signature, phrases, resolver), "docstring");
  return { ...signature, parameters, returns };
}

export function phrasesOf(doc: string): Phrases {
  const lines = doc.split("\n");
  const phrases: Phrases = {
    parameters: new Map(),
    attributes: new Map(),
    returns: [],
    yields: [],
  };
  for (const read of [readGoogleSections, readNumpySections, readSphinxFields])
    read(lines, phrases);
  return phrases;
}

/** False when the default is plainly not of the type, as `"auto"` is not an `int`. */
export function admits(type: Expression, value: Expression | undefined): boolean {
  const classes = value && classesOf(value);
  if (!value || !classes) return true;
  return unionMembers(type).some((member) => {
    const id = headId(member);
    if (id === "typing.Literal" && member.kind === "subscript") {
      return member.args.some((choice) => JSON.stringify(choice) === JSON.stringify(value));
    }
    if (id === "collections.abc.Callable" || isConstant(member, "None")) return false;
    if (id.startsWith("builtins."))
      return id === "builtins.object" || classes.includes(id.slice(9));
    if (id.startsWith("collections.abc."))
      return id.endsWith("Hashable") || !classes.includes("complex");
    return /^(?:typing|numpy\.typing|numbers|os)\./.test(id);
  });
}

/** The builtin classes that a checker lets a literal stand for. */
function classesOf(value: Expression): string[] | undefined {
  if (value.kind === "string") return ["str"];
  if (["list", "tuple", "set", "dict"].includes(value.kind)) return [value.kind];
  if (value.kind === "operation" && value.operands[0]) return classesOf(value.operands[0]);
  if (value.kind !== "constant" || value.text === "None" || value.text === "...") return undefined;
  if (/["']/.test(value.text)) return ["bytes"];
  const tower = ["bool", "int", "float", "complex"];
  if (/^[TF]/.test(value.text)) return tower;
  return tower.slice(/^-?(?:0x|[\d_ob]+$)/i.test(value.text) ? 1 : /j$/i.test(value.text) ? 3 : 2);
}

const isProperty = (decorator: Expression): boolean => /property$/.test(headId(decorator));

const isContainer = (type: Expression): boolean =>
  unionMembers(type).some((member) =>
    /\.(?:dict|list|tuple|Mapping|Sequence|Iterable)$/.test(headId(member)),
  );

function resultOf(
  { body, isAsync }: Signature,
  phrases: Phrases,
  resolver: Resolver,
): Expression | undefined {
  const read = (texts: string[]): Expression | undefined => {
    const types = texts.map((text) => typeFromProse(text, resolver));
    if (types.length < 2) return types[0];
    // Several entries are as often alternatives as the parts of a tuple.
    const values = body && !body.isGenerator ? returnedBy(body).values : [];
    const isTuple = values.length > 0 && values.every((value) => isTupleOf(value, types.length));
    return isTuple && types.some(Boolean)
      ? subscript(builtin("tuple"), ...types.map((type) => type ?? INCOMPLETE))
      : undefined;
  };
  const yielded = read(phrases.yields);
  const returned =
    phrases.returns.length > 1 && body?.isGenerator ? undefined : read(phrases.returns);
  if (body?.isGenerator) {
    // Under `Yields`, people describe the generator as often as its items.
    const whole = [yielded, returned].find((type) => type && ITERATES.test(headId(type)));
    const item = whole ? (whole.kind === "subscript" ? whole.args[0] : undefined) : yielded;
    if (!item) return undefined;
    return isAsync
      ? subscript(abc("AsyncGenerator"), item, NONE)
      : subscript(abc("Generator"), item, NONE, NONE);
  }
  return (
    returned && (body && !body.isPlaceholder ? checkedResult(returned, returnedBy(body)) : returned)
  );
}

const ITERATES = /^collections\.abc\.(?:Async)?(?:Iterator|Iterable|Generator)$/;

const isTupleOf = (value: Node, length: number): boolean =>
  value.kind === "tuple" && value.items.length === length;

/** Adds the `None` that the prose forgot, and gives up where the body returns another builtin. */
function checkedResult(
  type: Expression,
  { values, givesNone, endsInCall }: Returned,
): Expression | undefined {
  if (values.some((value) => !admits(type, sampleOf(value)))) return undefined;
  if (values.length === 0) return endsInCall ? undefined : type;
  if (isConstant(type, "None")) return undefined;
  return givesNone && !endsInCall ? optional(type) : type;
}

/** A literal of the class that an expression is sure to have. */
function sampleOf(node: Node): Expression | undefined {
  const kind = node.kind === "comprehension" ? node.result : node.kind;
  if (kind === "list" || kind === "set" || kind === "tuple") return { kind, items: [] };
  if (kind === "dict") return { kind, entries: [] };
  if (node.kind === "operation" && /^(not|(not )?in|is( not)?)$/.test(node.operator))
    return { kind: "constant", text: "True" };
  return node.kind === "constant" ? { kind: "constant", text: node.text } : undefined;
}
