import { type Expression, isConstant, type Name, subscript, typing } from "../model/expression";
import { legalName } from "../model/names";
import {
  exploding,
  flatText,
  group,
  hugging,
  joined,
  type Layout,
  lineBreak,
  parenthesizedIfBroken,
  parenthesizedIfThatFits,
} from "./layout";
import { constantLiteral, stringLiteral } from "./literals";

/** How names and unions are written at one place in a stub. */
export interface Spelling {
  name(name: Name): string;
  unionStyle: "modern" | "legacy";
}

export function expressionLayout(expression: Expression, spelling: Spelling): Layout {
  if (expression.kind === "name") return spelling.name(expression);
  const layout = (each: Expression): Layout => expressionLayout(each, spelling);
  switch (expression.kind) {
    case "constant":
      return constantLiteral(expression.text);
    case "string":
      return stringLiteral(expression.value);
    case "subscript": {
      const args = expression.args.length > 0 ? expression.args.map(layout) : ["()"];
      return [layout(expression.base), group(hugging("[", args, "]"))];
    }
    case "union":
      if (spelling.unionStyle === "legacy") return layout(legacyUnion(expression.members));
      return group(joined(expression.members.map(layout), lineBreak(" | ", { after: "| " })));
    case "list":
      return group(exploding("[", expression.items.map(layout), "]"));
    case "set":
      return group(exploding("{", expression.items.map(layout), "}"));
    case "tuple": {
      const items = expression.items.map(layout);
      return group(
        items.length === 1 ? hugging("(", [[items, ","]], ")") : exploding("(", items, ")"),
      );
    }
    case "dict": {
      const entries = expression.entries.map(({ key, value }) => [
        layout(key),
        ": ",
        layout(value),
      ]);
      return group(exploding("{", entries, "}"));
    }
    case "starred":
      return ["*", layout(expression.value)];
    case "call":
      return [layout(expression.callee), argumentsLayout(expression.args, spelling)];
    case "operation":
      return operationLayout(expression.operator, expression.operands, spelling);
  }
}

export function argumentsLayout(
  args: readonly { keyword?: string; value: Expression }[],
  spelling: Spelling,
): Layout {
  const items = args.map(({ keyword, value }) => [
    keyword ? `${legalName(keyword)}=` : "",
    expressionLayout(value, spelling),
  ]);
  return group(hugging("(", items, ")"));
}

/** For an expression that no bracket surrounds, so that breaking it may take parentheses. */
export function exposedLayout(expression: Expression, spelling: Spelling): Layout {
  const layout = expressionLayout(expression, spelling);
  if (hasBareBreaks(expression, spelling)) return parenthesizedIfBroken(layout);
  const isAtom =
    expression.kind === "name" ||
    expression.kind === "string" ||
    (expression.kind === "constant" && expression.text !== "...");
  return isAtom ? parenthesizedIfThatFits(flatText(layout)) : layout;
}

export function hasBareBreaks({ kind }: Expression, spelling: Spelling): boolean {
  return kind === "operation" || (kind === "union" && spelling.unionStyle === "modern");
}

function legacyUnion(members: Expression[]): Expression {
  const others = members.filter((member) => !isConstant(member, "None"));
  const isOptional = others.length === 1;
  return isOptional
    ? subscript(typing("Optional"), ...others)
    : subscript(typing("Union"), ...members);
}

const PRECEDENCE: Record<string, number> = { or: 1, and: 2, not: 3 };

function operationLayout(operator: string, operands: Expression[], spelling: Spelling): Layout {
  const items = operands.map((operand) => {
    const layout = expressionLayout(operand, spelling);
    const inner = operand.kind === "operation" ? (PRECEDENCE[operand.operator] ?? 4) : 5;
    return inner <= (PRECEDENCE[operator] ?? 4) ? group(hugging("(", [layout], ")")) : layout;
  });
  if (items.length === 1) return [operator === "not" ? "not " : operator, items];
  return group(joined(items, lineBreak(` ${operator} `, { after: `${operator} ` })));
}
