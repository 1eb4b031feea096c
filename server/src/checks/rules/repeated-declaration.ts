import { typing } from "../../model/expression";
import { importEdits, isSameText, linesAbove, removal } from "../editing";
import { decoratorName, findDecorator, type Item, namesakes, type Stub } from "../reading/stub";
import { guess, type Repair, safe } from "../repair";
import { quoted, type Rule } from "../rule";

export const repeatedDeclaration: Rule = {
  name: "repeated-declaration",
  explanation: `One block declares a name twice, and not as overloads or as the parts of a property.
    Removing an exact copy is safe. Marking different functions \`@overload\`, or removing the later
    declaration, is a guess.`,
  example: {
    file: "example.pyi",
    before: "limit: int\nname: str\nlimit: int",
    after: "limit: int\nname: str",
  },
  *inStub(stub) {
    for (const group of namesakes(stub)) {
      const declared = group.filter((item, index) => !continues(item, group[index - 1]));
      const [first, ...later] = declared;
      if (!first?.name || ["_", "__all__"].includes(first.name.text)) continue;
      for (const item of later) {
        if (findDecorator(item, "overload") && findDecorator(first, "overload")) continue;
        yield {
          at: item.name ?? item,
          message: `${quoted(first.name.text)} is already declared in this block. Remove one${item.kind === "function" && first.kind === "function" ? ", or mark both `@overload`" : ""}.`,
          repairs: repairs(stub, item, first),
        };
      }
    }
  },
};

/** An accessor of a property, or the value of a variable that was only annotated. */
function continues(item: Item, previous: Item | undefined): boolean {
  if (item.decorators.some((each) => /\.(?:[gs]etter|deleter|register)$/.test(decoratorName(each))))
    return true;
  return (
    item.kind === "variable" &&
    !item.isAnnotated &&
    !!previous?.isAnnotated &&
    previous.values.length === 0
  );
}

function repairs(stub: Stub, item: Item, first: Item): Repair[] {
  // Statements that share a line cannot be removed by the line.
  if (item.line.tokens.some(({ text }) => text === ";")) return [];
  if (isSameText(stub, item, first)) return [safe("Remove the copy", removal(stub, item))];
  const removing = guess("Remove this declaration", removal(stub, item));
  const pair = [first, item];
  if (pair.some((each) => each.kind !== "function" || findDecorator(each, "property")))
    return [removing];
  const marks = pair
    .filter((each) => !findDecorator(each, "overload"))
    .map((each) => linesAbove(stub, each, "@overload"));
  const marking = guess(
    "Mark both `@overload`",
    ...importEdits(stub, typing("overload")),
    ...marks,
  );
  // An untyped function after overloads is their implementation, which a stub leaves out.
  return findDecorator(first, "overload") && item.types.length === 0
    ? [removing, marking]
    : [marking, removing];
}
