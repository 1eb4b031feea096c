import { named, subscript } from "../../model/expression";
import { lastPart } from "../../model/names";
import { wellKnownName } from "../../signatures/well-known";
import type { Written } from "../../signatures/written";
import { insert } from "../../stubs/edits";
import { targetOf } from "../../stubs/imports";
import { typeEdits } from "../editing";
import { argumentCounts, isBracketProblem, isShaped, typeNodes } from "../reading/spelling";
import { type Item, lookUp } from "../reading/stub";
import { guess, replace, safe, textAt } from "../repair";
import { quoted, type Rule, type Violation } from "../rule";

export const invalidSubscript: Rule = {
  name: "invalid-subscript",
  explanation: `A type has brackets that it cannot take: a size as in pybind11's \`List[float[4]]\`, a
    shape as in \`numpy.ndarray[numpy.float64[m, 3]]\`, or the wrong number or form of arguments for a
    well-known generic. Dropping the size inside a list is safe; the other fixes are guesses.`,
  example: {
    file: "example.pyi",
    before: "def blend(colour: list[float[4]]) -> None: ...",
    after: "def blend(colour: list[float]) -> None: ...",
  },
  *inSource({ text, notes }) {
    for (const { types, problems, scopes } of notes) {
      if (problems.some(isBracketProblem)) continue;
      const meaning = (name: string) =>
        scopes.some((scope) => scope.get(name) === "type") ? "" : name;
      for (const [node, parent] of typeNodes(text, types))
        yield* check(text, node, parent, meaning);
    }
  },
  *inStub(stub) {
    const { text } = stub;
    for (const item of stub.items) {
      if (item.problems.some(isBracketProblem)) continue;
      for (const [node, parent] of typeNodes(text, item.types)) {
        if (node.kind !== "subscript" || !isShaped(node)) {
          yield* check(text, node, parent, (name) => meaningIn(item, name));
          continue;
        }
        const scalar = textAt(text, node.base);
        const array = subscript(
          named("numpy.typing", "NDArray"),
          named(scalar.includes(".") ? "" : "numpy", scalar),
        );
        const isInArray =
          parent?.kind === "subscript" && lastPart(textAt(text, parent.base)) === "ndarray";
        yield {
          at: node,
          message: `${quoted(scalar)} takes no shape. Write ${quoted(`NDArray[${scalar}]`)}.`,
          repairs: [
            guess(
              `Change to ${quoted(`NDArray[${scalar}]`)}`,
              ...typeEdits(stub, isInArray ? parent : node, array),
            ),
          ],
        };
      }
    }
  },
};

/** The dotted name that a name of the stub stands for, and nothing for one that it declares. */
function meaningIn(item: Item, name: string): string {
  const bindings = lookUp(item, name);
  if (!bindings) return lookUp(item, "*") && /^[A-Z]/.test(name) ? "" : name;
  const imported = bindings[0]?.imports.find((each) => (each.alias ?? each.name) === name);
  return imported
    ? targetOf(imported)
    : name.includes(".") && bindings[0]?.kind === "import"
      ? name
      : "";
}

function* check(
  text: string,
  node: Written,
  parent: Written | undefined,
  meaning: (name: string) => string,
): Generator<Violation> {
  if (node.kind !== "subscript" || node.base.kind !== "name") return;
  const { base, items } = node;
  const [least, most] = argumentCounts(meaning(base.text)) ?? [0, Number.POSITIVE_INFINITY];
  if (items.some(({ kind }) => kind === "starred" || kind === "unreadable")) return;
  const isSized =
    items.length === 1 && items[0]?.kind === "constant" && /^\d+$/.test(items[0].text);
  const isInList =
    parent?.kind === "subscript" && /^(?:typing\.)?list$/i.test(textAt(text, parent.base));
  const bare = replace(node, base.text);
  const name = quoted(base.text);
  const [first, last] = [items[0], items.at(-1)];
  const isCallable = wellKnownName(meaning(base.text))?.name === "Callable";
  const isUnlisted =
    items.length > 2 || (first?.kind === "name" && !!wellKnownName(meaning(first.text)));
  const lastTaken = items.at(-2);
  if (isCallable && isUnlisted && first && first.kind !== "list" && lastTaken) {
    const repair = guess(
      "Put the parameters in a list",
      insert(first.start, "["),
      insert(lastTaken.end, "]"),
    );
    yield {
      at: node,
      message: `${name} takes its parameters in a list, as in \`Callable[[int], str]\`.`,
      repairs: [repair],
    };
  } else if (isSized && (most === 0 || isInList)) {
    const list = `list[${base.text}]`;
    const repair = isInList
      ? safe("Drop the size", bare)
      : guess(`Change to ${quoted(list)}`, replace(node, list));
    yield {
      at: node,
      message: `${name} takes no size, and no Python type can hold one. Drop it.`,
      repairs: [repair],
    };
  } else if (items.length < least || items.length > most) {
    const wanted = most === 0 ? "no" : least === most ? `${most}` : `${least} to ${most}`;
    const repairs = [guess("Drop the arguments", bare)];
    if (most === 1 && first && last) {
      const members = items.map((each) => textAt(text, each)).join(" | ");
      repairs.unshift(
        guess(
          `Change to ${quoted(members)}`,
          replace({ start: first.start, end: last.end }, members),
        ),
      );
    }
    yield {
      at: node,
      message: `${name} takes ${wanted} type argument${most === 1 ? "" : "s"}, not ${items.length}.`,
      repairs,
    };
  }
}
