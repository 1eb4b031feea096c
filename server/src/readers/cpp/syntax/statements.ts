import type { Expr, Statement } from "./ast";
import { declarationsOf } from "./declarations";
import { expressionOf } from "./expressions";
import type { Node } from "./node";
import { declaratorOf, specifiersOf } from "./types";

export function statementOf(node: Node | undefined): Statement | undefined {
  if (!node) return undefined;
  const { parts } = node;
  const last = (): Statement | undefined => statementOf(node.children.at(-1));
  switch (node.type) {
    case "expression_statement":
      return parts[0] && { kind: "expression", value: expressionOf(parts[0]) };
    case "compound_statement":
      return node.body && { kind: "block", body: node.body };
    case "if_statement": {
      const clause = node.child("condition_clause");
      const yes = statementOf(node.after("condition_clause"));
      const no = statementOf(node.child("else_clause")?.children[1]);
      return (
        clause && {
          kind: "if",
          ...conditionOf(clause),
          isConstant: !!node.child("constexpr"),
          yes,
          no,
        }
      );
    }
    case "while_statement":
      return parts[1] && { kind: "loop", ...conditionOf(parts[1]), body: last() };
    case "do_statement": {
      const body = statementOf(parts[1]);
      const condition = expressionOf(parts.at(-1) ?? node);
      const isOnce = condition.kind === "number" && condition.value === 0;
      return isOnce ? body : { kind: "loop", start: body, condition, body };
    }
    case "for_statement":
      return { kind: "loop", ...loopHeadOf(node), body: last() };
    case "for_range_loop": {
      const { base, rest } = specifiersOf(node);
      const { name, type } = declaratorOf(rest[0], base);
      const bound =
        name?.type === "structured_binding_declarator" ? name.parts : name ? [name] : [];
      const names = bound.map(({ first }) => first.text);
      const items = expressionOf(node.after(":") ?? node);
      return { kind: "each", names, type, items, body: last() };
    }
    case "switch_statement":
      return parts[1] && { kind: "switch", value: conditionOf(parts[1]).condition, body: last() };
    case "try_statement":
      return statementOf(parts[1]);
    case "return_statement":
      return { kind: "return", value: parts[1] && expressionOf(parts[1]) };
    case "goto_statement":
      return { kind: "goto", name: parts[1]?.first.text ?? "" };
    case "break_statement":
      return { kind: "break" };
    case "continue_statement":
      return { kind: "continue" };
    case "throw_statement":
      return { kind: "throw" };
    default:
      if (/_expression$/.test(node.type)) return { kind: "expression", value: expressionOf(node) };
      return { kind: "declaration", declarations: declarationsOf(node, true) };
  }
}

function conditionOf(clause: Node): { start?: Statement; condition: Expr } {
  const tested = clause.parts.at(-1) ?? clause;
  const start = tested.type === "declaration" ? tested : clause.child("init_statement")?.parts[0];
  return { start: statementOf(start), condition: expressionOf(tested) };
}

function loopHeadOf(node: Node): { start?: Statement; condition?: Expr; step?: Expr } {
  const clauses: (Node | undefined)[] = [undefined];
  for (const child of node.children.slice(2, -2)) {
    if (child.type !== ";") clauses[clauses.length - 1] = child;
    if (child.type === ";" || child.type === "declaration") clauses.push(undefined);
  }
  const [start, condition, step] = clauses;
  return {
    start: statementOf(start),
    condition: condition && expressionOf(condition),
    step: step && expressionOf(step),
  };
}
