import type { NamedDeclaration, Signature } from "../../model/declaration";
import { lastPart } from "../../model/names";
import { docOf } from "../../model/walk";
import { printExpression } from "../../printer/print";
import type { FunctionStatement } from "../../syntax/ast";
import { dottedName } from "../../syntax/walk";

/**
 * The docstring that the source has for each `def` of one name in one block of a stub. `text` is the
 * stub's.
 */
export function docsForFunctions(
  group: readonly FunctionStatement[],
  declarations: readonly NamedDeclaration[],
  text: string,
): (string | undefined)[] {
  const signatures = declarations.flatMap((each) =>
    each.kind === "function" ? each.signatures : [],
  );
  const docs = [...new Set(signatures.map(({ doc }) => doc).filter(Boolean))];
  let outlines: Outline[] | undefined;
  return group.map((statement, place) => {
    const accessor = accessorOf(statement);
    if (accessor) {
      return declarations
        .map((each) => (each.kind === "property" ? each[accessor]?.doc : undefined))
        .find(Boolean);
    }
    if (docs.length <= 1) return docs[0] ?? firstDoc(declarations);
    if (group.length === 1 && declarations.length === 1) return docs.join("\n\n");
    outlines ??= signatures.map(outlineOfSource);
    const ours = outlineOfStub(statement, text);
    const twin = group.length === signatures.length ? place : -1;
    const scores = outlines.map((theirs, at) => likeness(ours, theirs) + (at === twin ? 0.5 : 0));
    return signatures[scores.indexOf(scores.reduce((a, b) => Math.max(a, b)))]?.doc;
  });
}

export function firstDoc(declarations: readonly NamedDeclaration[]): string | undefined {
  return declarations
    .map((each) => (each.kind === "property" ? each.getter.doc : docOf(each)))
    .find(Boolean);
}

function accessorOf({ decorators, name }: FunctionStatement): "setter" | "deleter" | undefined {
  const names = decorators.map(dottedName);
  return (["setter", "deleter"] as const).find((role) =>
    names.some((each) => `.${each}`.endsWith(`.${name.id}.${role}`)),
  );
}

/** An overload's parameters, each with the words of its type. */
type Outline = { name: string; words: string[] }[];

const outlineOfSource = ({ parameters }: Signature): Outline =>
  parameters.map(({ name, annotation }) => ({
    name,
    words: annotation ? typeWords(printExpression(annotation.type)) : [],
  }));

const outlineOfStub = ({ parameters }: FunctionStatement, text: string): Outline =>
  parameters.map(({ name, annotation }) => ({
    name: name.id,
    words: annotation ? typeWords(text.slice(annotation.start, annotation.end)) : [],
  }));

/** Higher when two overloads have more names and types in common. */
function likeness(ours: Outline, theirs: Outline): number {
  return ours.reduce(
    (score, { name, words }, at) => {
      const other = theirs[at];
      if (!other) return score;
      const shared = words.filter((word) => other.words.includes(word)).length;
      const most = Math.max(words.length, other.words.length, 1);
      return score + Number(name === other.name) + (4 * shared) / most;
    },
    -3 * Math.abs(ours.length - theirs.length),
  );
}

/** Spelling aside: `typing.List` and `list` give one word, as do `SupportsInt` and `int`. */
function typeWords(type: string): string[] {
  const names = type.toLowerCase().match(/[\w.]+/g) ?? [];
  return [...new Set(names.map((name) => lastPart(name).replace(/^supports/, "")))];
}
