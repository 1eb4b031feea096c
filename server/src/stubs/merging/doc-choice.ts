import type { NamedDeclaration, Signature } from "../../model/declaration";
import { docOf } from "../../model/walk";
import { printExpression } from "../../printer/print";
import type { FunctionStatement } from "../../syntax/ast";
import { dottedName } from "../../syntax/walk";

/**
 * The docstring that the source has for one `def` of a stub. `group` is all the `def`s of that name
 * in its block, and `text` is the stub's.
 */
export function docForFunction(
  statement: FunctionStatement,
  group: readonly FunctionStatement[],
  declarations: readonly NamedDeclaration[],
  text: string,
): string | undefined {
  const accessor = accessorOf(statement);
  if (accessor) {
    return (
      declarations.map((each) => each.kind === "property" && each[accessor]?.doc).find(Boolean) ||
      undefined
    );
  }
  const signatures = declarations.flatMap((each) =>
    each.kind === "function" ? each.signatures : [],
  );
  const docs = [...new Set(signatures.map(({ doc }) => doc).filter(Boolean))];
  if (docs.length <= 1) return docs[0] ?? firstDoc(declarations);
  const [only] = declarations;
  if (group.length === 1 && declarations.length === 1 && only) return docs.join("\n\n");
  const twin =
    group.length === signatures.length ? signatures[group.indexOf(statement)] : undefined;
  const scores = signatures.map(
    (each) => likeness(statement, each, text) + (each === twin ? 0.5 : 0),
  );
  return signatures[scores.indexOf(scores.reduce((a, b) => Math.max(a, b)))]?.doc;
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

/** Higher when an overload of the stub has more of the names and types of one in the source. */
function likeness(statement: FunctionStatement, signature: Signature, text: string): number {
  let score = -3 * Math.abs(statement.parameters.length - signature.parameters.length);
  for (const [at, written] of statement.parameters.entries()) {
    const parameter = signature.parameters[at];
    if (parameter?.name === written.name.id) score += 1;
    if (!parameter?.annotation || !written.annotation) continue;
    const ours = typeWords(text.slice(written.annotation.start, written.annotation.end));
    const theirs = typeWords(printExpression(parameter.annotation.type));
    const shared = [...ours].filter((word) => theirs.has(word)).length;
    score += (4 * shared) / Math.max(ours.size, theirs.size, 1);
  }
  return score;
}

/** Spelling aside: `typing.List` and `list` give one word, as do `SupportsInt` and `int`. */
function typeWords(type: string): Set<string> {
  const names = type.toLowerCase().match(/[\w.]+/g) ?? [];
  return new Set(
    names.map((name) => name.slice(name.lastIndexOf(".") + 1).replace(/^supports/, "")),
  );
}
