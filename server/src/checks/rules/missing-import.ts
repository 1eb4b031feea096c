import { firstPart, isBuiltin, isDunder, KEYWORDS } from "../../model/names";
import { forEachWritten, type Written, type WrittenName } from "../../signatures/written";
import { spelling } from "../../stubs/imports";
import { isBracketProblem, typeNodes } from "../reading/spelling";
import { type Item, lookUp, type Stub } from "../reading/stub";
import { guess, replace } from "../repair";
import { quoted, type Rule, type Violation } from "../rule";
import { importFor, typeSuggester } from "../suggestions";
import { cppSpelling } from "./cpp-type";

export const missingImport: Rule = {
  name: "missing-import",
  explanation: `A stub uses a name that it neither declares nor imports. Importing a name of \`typing\` or
    \`collections.abc\`, or a module of the standard library, is safe. Any other import, or another
    spelling, is a guess. A stub with a star import is not checked.`,
  example: {
    file: "example.pyi",
    before: "from typing import Any\ndef rows(key: Optional[Any]) -> Iterator[int]: ...",
    after:
      "from typing import Any, Optional\nfrom collections.abc import Iterator\ndef rows(key: Optional[Any]) -> Iterator[int]: ...",
  },
  *inStub(stub) {
    if (stub.module.bindings.has("*")) return;
    const suggest = typeSuggester();
    for (const item of stub.items) {
      if (item.problems.some(isBracketProblem)) continue;
      const types = [...typeNodes(stub.text, item.types)]
        .map(([node]) => node)
        .filter((node) => !cppSpelling(node, item));
      for (const node of [...types, ...item.values.flatMap(valueNames)]) {
        if (node.kind !== "name" || isKnown(firstPart(node.text), item)) continue;
        yield report(
          stub,
          item,
          node,
          suggest(firstPart(node.text), () => stub.module.bindings.keys()),
        );
      }
    }
  },
};

/** Checkers know these without an import. */
const IMPLICIT = new Set([
  "ellipsis",
  "function",
  "WindowsError",
  "copyright",
  "credits",
  "license",
]);

function isKnown(name: string, item: Item): boolean {
  return (
    isBuiltin(name) ||
    isDunder(name) ||
    KEYWORDS.has(name) ||
    IMPLICIT.has(name) ||
    !!lookUp(item, name)
  );
}

function valueNames(value: Written): Written[] {
  const names: Written[] = [];
  const visit = (node: Written): boolean => {
    if (node.kind === "name") names.push(node);
    if (node.kind === "pair") forEachWritten(node.value, visit);
    return node.kind !== "pair";
  };
  forEachWritten(value, visit);
  return names;
}

function report(
  { importer }: Stub,
  item: Item,
  node: WrittenName,
  meant: string | undefined,
): Violation {
  const head = firstPart(node.text);
  const found = importFor(node.text);
  const repairs = [];
  let advice = "Import it, or declare it.";
  if (meant && !found?.isSure && (head === node.text || !KEYWORDS.has(meant))) {
    repairs.push(
      guess(
        `Change to ${quoted(meant)}`,
        replace({ start: node.start, end: node.start + head.length }, meant),
      ),
    );
    advice = `Did you mean ${quoted(meant)}?`;
  }
  if (found) {
    const statement = quoted(spelling(found.imported));
    repairs.unshift({
      title: `Add ${statement}`,
      isSafe: found.isSure,
      edits: importer.add(found.imported),
    });
    advice = `Add ${statement}.`;
  }
  const around =
    item.kind === "function" &&
    item.values.find(({ start, end }) => start <= node.start && node.end <= end);
  if (around)
    repairs.splice(found ? 1 : 0, 0, guess("Change the default to `...`", replace(around, "...")));
  return { at: node, message: `${quoted(head)} is not defined. ${advice}`, repairs };
}
