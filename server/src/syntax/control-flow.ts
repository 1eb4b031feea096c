import type { IfStatement, MatchCase, Node, Statement, TryStatement } from "./ast";
import { type Conversion, childOf, partAfter, partsOf } from "./conversion";
import { convertExpression } from "./expressions";
import { bodyOf, checkIndentation } from "./statements";
import type { TreeNode } from "./tree";

export function convertIf(node: TreeNode, conversion: Conversion): IfStatement {
  const clauses = [node];
  for (const part of node.children) {
    if (part.type === "elif_clause" || part.type === "else_clause") clauses.push(part);
  }
  checkIndentation(clauses, undefined, conversion);
  const arms: IfStatement["arms"] = [];
  let { end } = node;
  for (const clause of clauses) {
    const test =
      clause.type === "else_clause" ? undefined : convertExpression(clause.children[1], conversion);
    const body = bodyOf(clause, conversion);
    arms.push({ test, body });
    end = body[body.length - 1]?.end ?? node.end;
  }
  return { kind: "if", arms, start: node.start, end };
}

export function convertTry(node: TreeNode, conversion: Conversion): TryStatement {
  const handlers = node.children
    .filter((child) => child.type === "except_clause")
    .map((clause) => {
      const items = partsOf(clause)
        .filter((part) => !/^(except|\*|:|as|block)$/.test(part.type))
        .map((part) => splitAs(part, conversion));
      const target = items.at(-1)?.target;
      return {
        caught: items.map((item) => item.value),
        alias: target?.kind === "name" ? target.id : undefined,
        body: bodyOf(clause, conversion),
      };
    });
  const final = childOf(node, "finally_clause");
  if (handlers.length === 0 && !final) {
    conversion.report(node.children[0] ?? node, "`try` needs an `except` or a `finally`");
  }
  return {
    kind: "try",
    body: bodyOf(node, conversion),
    handlers,
    orElse: bodyOf(childOf(node, "else_clause"), conversion),
    final: bodyOf(final, conversion),
    start: node.start,
    end: node.end,
  };
}

export function convertLoop(node: TreeNode, conversion: Conversion): Statement {
  const { start, end, children } = node;
  const target = partAfter(children, "for");
  return {
    kind: "loop",
    target: target && convertExpression(target, conversion),
    subject: convertExpression(partAfter(children, target ? "in" : "while"), conversion),
    body: bodyOf(node, conversion),
    orElse: bodyOf(childOf(node, "else_clause"), conversion),
    start,
    end,
  };
}

export function convertWith(node: TreeNode, conversion: Conversion): Statement {
  const items = partsOf(childOf(node, "with_clause")).map((item) =>
    splitAs(item.children[0], conversion),
  );
  return { kind: "with", items, body: bodyOf(node, conversion), start: node.start, end: node.end };
}

export function convertMatch(node: TreeNode, conversion: Conversion): Statement {
  const subject = convertExpression(node.children[1], conversion);
  const cases = partsOf(childOf(node, "block")).map((each) => convertCase(each, conversion));
  return { kind: "match", subject, cases, start: node.start, end: node.end };
}

function splitAs(
  node: TreeNode | undefined,
  conversion: Conversion,
): { value: Node; target?: Node } {
  if (node?.type === "parenthesized_expression") return splitAs(partsOf(node)[0], conversion);
  const [value, , target] = node?.type === "as_pattern" ? partsOf(node) : [node];
  return {
    value: convertExpression(value, conversion),
    target: target && convertExpression(target, conversion),
  };
}

function convertCase(clause: TreeNode, conversion: Conversion): MatchCase {
  const patterns = clause.children.filter((child) => child.type === "case_pattern");
  const text = patterns.map((pattern) => conversion.textOf(pattern)).join();
  const guard = partsOf(childOf(clause, "if_clause"))[1];
  return {
    names: text.match(/[\p{L}_][\p{L}\p{N}_]*/gu) ?? [],
    guard: guard && convertExpression(guard, conversion),
    isCatchAll: !guard && /^(?!None$|True$|False$)[A-Za-z_]\w*$/.test(text),
    body: bodyOf(clause, conversion),
  };
}
