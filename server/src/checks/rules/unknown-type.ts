import { closest } from "../../model/closest";
import { fullName } from "../../model/expression";
import { firstPart, isBuiltin, lastPart, parentOf } from "../../model/names";
import { SPELLED_OUT } from "../../signatures/source/names";
import { STANDARD_CLASSES, TYPING_NAMES, wellKnownName } from "../../signatures/well-known";
import type { WrittenName } from "../../signatures/written";
import { spelling } from "../../stubs/imports";
import type { Note, Source } from "../reading/source";
import { isBracketProblem, typeNodes } from "../reading/spelling";
import { guess, replace } from "../repair";
import { quoted, type Rule, type Violation } from "../rule";
import { importFor, type Suggest, typeSuggester } from "../suggestions";

export const unknownType: Rule = {
  name: "unknown-type",
  explanation: `A docstring or comment signature names a type that the module neither defines nor
    imports, or holds words that are no type, so the stub leaves it out. The names of \`typing\` and
    dotted names need no import; in a \`# type:\` comment, which type checkers read too, they get a
    warning. The fixes correct the spelling, or name the module. They are guesses.`,
  example: {
    file: "example.py",
    before: 'def price(cents):\n    """:sig: (Optinal[int]) -> Decimal"""',
    after: 'def price(cents):\n    """:sig: (Optional[int]) -> decimal.Decimal"""',
  },
  *inSource(source) {
    const suggest = typeSuggester();
    for (const note of source.notes) {
      const isWhole = note.dialect !== "leading" && !note.problems.some(isBracketProblem);
      for (const [node] of typeNodes(source.text, note.types)) {
        const report = node.kind === "name" && checkName(node, note, source, suggest);
        if (report) yield report;
        if (!isWhole || !(node.kind === "unreadable" || node.kind === "cpp")) continue;
        const message = node.text
          ? `${quoted(node.text)} is no Python type.`
          : "a type is missing here.";
        const listed = node.text.split(/\s+/).join(", ");
        const isList =
          /^\w+(?:\s+\w+)+$/.test(node.text) && listed.split(", ").every(wellKnownName);
        const commas = isList ? [guess("Add the commas", replace(node, listed))] : [];
        yield {
          at: node,
          message,
          repairs: [...commas, guess("Write `Any`", replace(node, "Any"))],
        };
      }
    }
  },
};

/** Type comments date from Python 2. */
const OLD_BUILTINS = new Set(["unicode", "basestring", "long", "NoneType"]);

function checkName(
  node: WrittenName,
  note: Note,
  { importer }: Source,
  suggest: Suggest,
): Violation | undefined {
  const { text: name } = node;
  if (/^typing(?:_extensions)?$/.test(parentOf(name)) && !wellKnownName(name)) {
    const meant = closest(lastPart(name), TYPING_NAMES.keys());
    return meant ? misspelt(node, `${parentOf(name)}.${meant}`) : undefined;
  }
  const head = firstPart(name);
  const isOwn = note.signature?.typeParameters.some((each) => each.name === head);
  if (isOwn || isBuiltin(head) || OLD_BUILTINS.has(head)) return undefined;
  if (note.dialect === "leading" && SPELLED_OUT.has(name)) return undefined;
  if (note.scopes.some((scope) => scope.has(head) || scope.has("*"))) return undefined;

  const imported = importFor(name)?.imported;
  const adding = imported
    ? [guess(`Add ${quoted(spelling(imported))}`, ...importer.add(imported))]
    : [];
  if (wellKnownName(name) || (head !== name && /^[a-z_]/.test(head))) {
    if (note.dialect !== "type") return undefined;
    const message = `${quoted(head)} is not imported, so type checkers cannot read this comment.`;
    return { at: node, message, repairs: adding, isWarning: true };
  }
  const standard = STANDARD_CLASSES.get(name);
  if (standard) {
    const dotted = fullName(standard);
    const qualifying =
      note.dialect === "type" ? [] : [guess(`Write ${quoted(dotted)}`, replace(node, dotted))];
    const message = `${quoted(name)} is not imported. Did you mean ${quoted(dotted)}?`;
    return { at: node, message, repairs: [...qualifying, ...adding] };
  }
  const inSight = () =>
    note.scopes.flatMap((scope) =>
      [...scope].flatMap(([each, kind]) => (kind === "type" || kind === "import" ? each : [])),
    );
  const meant = suggest(head, inSight);
  if (meant) return misspelt(node, meant + name.slice(head.length));
  // A lone small word is as likely prose: `# type: fruit`, `f(x: int) -> result`.
  const mayBeProse = note.dialect === "leading" || (!note.signature && note.types[0] === node);
  if (mayBeProse && /^[a-z]/.test(name)) return undefined;
  return {
    at: node,
    message: `${quoted(name)} is not defined. Import it, or write it with its module.`,
  };
}

function misspelt(node: WrittenName, meant: string): Violation {
  return {
    at: node,
    message: `${quoted(node.text)} is not defined. Did you mean ${quoted(meant)}?`,
    repairs: [guess(`Change to ${quoted(meant)}`, replace(node, meant))],
  };
}
