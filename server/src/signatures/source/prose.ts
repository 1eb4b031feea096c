import { annotation } from "../../model/build";
import type { BodyFacts, Clue } from "../../model/clue";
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
import type { Resolver } from "../meaning";
import { readGoogleSections, summaryType } from "./google";
import { readNumpySections } from "./numpy";
import type { Phrases } from "./phrases";
import { typeFromProse } from "./prose-types";
import { readSphinxFields } from "./sphinx";
import { isVariadic } from "./type-lists";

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
    return { ...parameter, annotation: annotation(type, "docstring") };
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
  { facts, isAsync }: Signature,
  phrases: Phrases,
  resolver: Resolver,
): Expression | undefined {
  const read = (texts: string[]): Expression | undefined => {
    const types = texts.map((text) => typeFromProse(text, resolver));
    if (types.length < 2) return types[0];
    // Several entries are as often alternatives as the parts of a tuple.
    const clues = facts?.yields ? [] : (facts?.results ?? []);
    const isTuple = clues.length > 0 && clues.every((clue) => isTupleOf(clue, types.length));
    return isTuple && types.some(Boolean)
      ? subscript(builtin("tuple"), ...types.map((type) => type ?? INCOMPLETE))
      : undefined;
  };
  const yielded = read(phrases.yields);
  const returned = phrases.returns.length > 1 && facts?.yields ? undefined : read(phrases.returns);
  if (facts?.yields) {
    // Under `Yields`, people describe the generator as often as its items.
    const whole = [yielded, returned].find((type) => type && ITERATES.test(headId(type)));
    const item = whole ? (whole.kind === "subscript" ? whole.args[0] : undefined) : yielded;
    if (!item) return undefined;
    return isAsync
      ? subscript(abc("AsyncGenerator"), item, NONE)
      : subscript(abc("Generator"), item, NONE, NONE);
  }
  return returned && (facts ? checkedResult(returned, facts) : returned);
}

const ITERATES = /^collections\.abc\.(?:Async)?(?:Iterator|Iterable|Generator)$/;

const isTupleOf = (clue: Clue, length: number): boolean =>
  clue.kind === "collection" && clue.name === "tuple" && clue.items.length === length;

/** Adds the `None` that the prose forgot, and gives up where the body returns another builtin. */
function checkedResult(type: Expression, facts: BodyFacts): Expression | undefined {
  if (facts.isPlaceholder) return type;
  const clues = facts.results.flatMap((clue) => (clue.kind === "either" ? clue.options : clue));
  const isNone = (clue: Clue): boolean => clue.kind === "type" && isConstant(clue.type, "None");
  const others = clues.filter((clue) => !isNone(clue));
  if (others.some((clue) => !admits(type, sampleOf(clue)))) return undefined;
  if (others.length === 0) return facts.lastCalls?.length ? undefined : type;
  if (isConstant(type, "None")) return undefined;
  return others.length < clues.length && !facts.lastCalls?.length ? optional(type) : type;
}

/** A literal of the class that a clue is sure of. */
function sampleOf(clue: Clue): Expression | undefined {
  if (clue.kind === "collection") return { kind: clue.name, items: [] };
  if (clue.kind === "mapping") return { kind: "dict", entries: [] };
  const text = clue.kind === "type" ? SAMPLES[headId(clue.type)] : undefined;
  return text ? { kind: "constant", text } : undefined;
}

const SAMPLES: Record<string, string> = {
  "builtins.bool": "True",
  "builtins.int": "0",
  "builtins.float": "0.0",
};
