import { LIMITS } from "../model/limits";
import type { IfStatement, ImportStatement, MatchCase, Node, Statement, TryStatement } from "./ast";
import { type Conversion, childOf, partAfter, partsOf } from "./conversion";
import { convertAll, convertArguments, convertExpression } from "./expressions";
import { convertParameters, convertTypeParameters } from "./parameters";
import type { TreeNode } from "./tree";

/** The statements of a module or a block. */
export function convertBlock(block: TreeNode, conversion: Conversion): Statement[] {
  if (conversion.blockDepth > LIMITS.blockDepth) {
    conversion.report(block, `blocks nest more than ${LIMITS.blockDepth} deep`);
    return [];
  }
  conversion.blockDepth += 1;
  const nodes = partsOf(block);
  checkIndentation(nodes, block.type === "module" ? 0 : undefined, conversion);
  const statements: Statement[] = [];
  for (const node of nodes) statements.push(convertStatement(node, conversion));
  conversion.blockDepth -= 1;
  return statements;
}

/** The grammar accepts statements of one block at different depths. */
function checkIndentation(
  nodes: TreeNode[],
  first: number | undefined,
  conversion: Conversion,
): void {
  if (conversion.isLaidOut) return;
  const { text } = conversion;
  let expected = first;
  for (const node of nodes) {
    let start = node.start;
    while (start > 0 && (text[start - 1] === " " || text[start - 1] === "\t")) start -= 1;
    if (node.start - start === expected) continue;
    const startsLine = start === 0 || "\n\r\f".includes(text[start - 1] as string);
    if (!startsLine || /\\(\r\n?|\n)$/.test(text.slice(Math.max(start - 3, 0), start))) continue;
    if (expected === undefined) expected = node.start - start;
    else conversion.report({ start, end: node.start }, "this line's indentation matches no block");
  }
}

function bodyOf(owner: TreeNode | undefined, conversion: Conversion): Statement[] {
  const block = owner && childOf(owner, "block");
  const body = block ? convertBlock(block, conversion) : [];
  if (owner && body.length === 0 && partsOf(block).length === 0) {
    conversion.report(childOf(owner, ":") ?? owner, "an indented block must follow");
  }
  return body;
}

function convertStatement(node: TreeNode, conversion: Conversion): Statement {
  const { start, end, children: parts } = node;
  switch (node.type) {
    case "expression_statement":
      return convertExpressionStatement(node, parts, conversion);
    case "return_statement":
      return {
        kind: "return",
        value: parts[1] && convertExpression(parts[1], conversion),
        start,
        end,
      };
    case "if_statement":
      return convertIf(node, conversion);
    case "function_definition":
    case "class_definition":
      return convertDefinition(node, [], start, conversion);
    case "decorated_definition":
      return convertDecorated(node, conversion);
    case "import_statement":
    case "import_from_statement":
    case "future_import_statement":
      return convertImport(node, parts, conversion);
    default:
      return convertRarer(node, conversion);
  }
}

function convertRarer(node: TreeNode, conversion: Conversion): Statement {
  const { start, end, children: parts } = node;
  const convert = (part: TreeNode | undefined): Node => convertExpression(part, conversion);
  switch (node.type) {
    case "try_statement":
      return convertTry(node, conversion);
    case "for_statement":
    case "while_statement": {
      const target = partAfter(parts, "for");
      return {
        kind: "loop",
        target: target && convert(target),
        subject: convert(partAfter(parts, target ? "in" : "while")),
        body: bodyOf(node, conversion),
        orElse: bodyOf(childOf(node, "else_clause"), conversion),
        start,
        end,
      };
    }
    case "with_statement": {
      const items = partsOf(childOf(node, "with_clause")).map((item) =>
        splitAs(partsOf(item)[0], conversion),
      );
      return { kind: "with", items, body: bodyOf(node, conversion), start, end };
    }
    case "match_statement": {
      const cases = partsOf(childOf(node, "block")).map((each) => convertCase(each, conversion));
      return { kind: "match", subject: convert(parts[1]), cases, start, end };
    }
    case "type_alias_statement":
      return convertAlias(node, parts, conversion);
    case "raise_statement":
    case "assert_statement":
    case "delete_statement":
    case "global_statement":
    case "nonlocal_statement": {
      const operands = parts.slice(1).filter((part) => part.type !== "from");
      return {
        kind: KEYWORD_KINDS[node.type],
        parts: convertAll(operands, conversion),
        start,
        end,
      };
    }
    case "break_statement":
      return { kind: "break", start, end };
    case "continue_statement":
      return { kind: "continue", start, end };
    case "print_statement":
    case "exec_statement":
      // `print >> file, text` and `print (text), x` are valid, if useless, in Python 3.
      if (!/^\w+\s*(>>|[([*+-])/.test(conversion.textOf(node))) {
        conversion.report(node, `\`${parts[0]?.type}\` needs parentheses in Python 3`);
      }
      return { kind: "pass", start, end };
    default:
      return { kind: "pass", start, end };
  }
}

const KEYWORD_KINDS = {
  raise_statement: "raise",
  assert_statement: "assert",
  delete_statement: "delete",
  global_statement: "global",
  nonlocal_statement: "global",
} as const;

function convertExpressionStatement(
  { start, end }: TreeNode,
  parts: TreeNode[],
  conversion: Conversion,
): Statement {
  let current = parts[0];
  if (parts.length > 1) {
    const value: Node = { kind: "tuple", items: convertAll(parts, conversion), start, end };
    return { kind: "expression", value, start, end };
  }
  if (current?.type === "augmented_assignment") {
    const [target, operator, value] = partsOf(current);
    return {
      kind: "augment",
      target: convertExpression(target, conversion),
      operator: operator?.type.slice(0, -1) ?? "",
      value: convertExpression(value, conversion),
      start,
      end,
    };
  }
  const targets: Node[] = [];
  let annotation: Node | undefined;
  while (current?.type === "assignment") {
    const sides = partsOf(current);
    targets.push(convertExpression(sides[0], conversion));
    if (sides[1]?.type === ":") annotation = convertExpression(sides[2], conversion);
    current = partAfter(sides, "=");
  }
  if (targets.length === 0) {
    return { kind: "expression", value: convertExpression(current, conversion), start, end };
  }
  const value = current && convertExpression(current, conversion);
  return { kind: "assign", targets, annotation, value, start, end };
}

function convertIf(node: TreeNode, conversion: Conversion): IfStatement {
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

function convertDecorated(node: TreeNode, conversion: Conversion): Statement {
  const decorators = node.children
    .slice(0, -1)
    .map((decorator) => convertExpression(decorator.children[1], conversion));
  return convertDefinition(node.children.at(-1) ?? node, decorators, node.start, conversion);
}

function convertDefinition(
  node: TreeNode,
  decorators: Node[],
  start: number,
  conversion: Conversion,
): Statement {
  const body = bodyOf(node, conversion);
  const name = conversion.identifier(childOf(node, "identifier") ?? node);
  const typeParameters = convertTypeParameters(childOf(node, "type_parameter"), conversion);
  const headerEnd = childOf(node, ":")?.end ?? node.end;
  // The grammar's own end takes in the comments that follow.
  const end = body.at(-1)?.end ?? headerEnd;
  if (node.type === "class_definition") {
    const args = convertArguments(childOf(node, "argument_list"), conversion);
    return { kind: "class", name, decorators, typeParameters, args, headerEnd, body, start, end };
  }
  const list = childOf(node, "parameters") ?? node;
  const returns = childOf(node, "type");
  const gap = returns && conversion.textOf({ start: list.end, end: returns.start });
  if (gap && /^[^\\]*[\r\n]/.test(gap))
    conversion.report(childOf(node, "->") ?? list, "a type must follow `->` on its line");
  return {
    kind: "function",
    name,
    decorators,
    typeParameters,
    isAsync: node.children[0]?.type === "async",
    parameters: convertParameters(list, conversion),
    parameterSpan: { start: list.start, end: list.end },
    returns: returns && convertExpression(returns, conversion),
    headerEnd,
    body,
    start,
    end,
  };
}

function convertImport(node: TreeNode, parts: TreeNode[], conversion: Conversion): ImportStatement {
  const dotted = (part: TreeNode): string => conversion.textOf(part).replace(/[\s\\]+/g, "");
  const from = partAfter(parts, "from");
  const names = parts.slice(parts.findIndex((part) => part.type === "import") + 1).map((part) => {
    const isAliased = part.type === "aliased_import";
    const name = (isAliased && part.children[0]) || part;
    const alias = isAliased ? part.children[2] : undefined;
    return { name: dotted(name), alias: alias && dotted(alias), start: part.start, end: part.end };
  });
  return { kind: "import", from: from && dotted(from), names, start: node.start, end: node.end };
}

function convertTry(node: TreeNode, conversion: Conversion): TryStatement {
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

function convertAlias(node: TreeNode, parts: TreeNode[], conversion: Conversion): Statement {
  const { start, end } = node;
  const left = partsOf(parts[1])[0];
  const isGeneric = left?.type === "generic_type";
  const name = isGeneric ? left.children[0] : left;
  const value = convertExpression(parts[3], conversion);
  // The grammar also takes `type(x).y = 1` for an alias.
  if (name?.type !== "identifier") {
    return {
      kind: "assign",
      targets: [{ kind: "other", parts: [], start, end: start }],
      value,
      start,
      end,
    };
  }
  const typeParameters = convertTypeParameters(
    isGeneric ? left.children[1] : undefined,
    conversion,
  );
  return { kind: "alias", name: conversion.identifier(name), typeParameters, value, start, end };
}
