import { LIMITS } from "../model/limits";
import type { ImportStatement, Node, Statement } from "./ast";
import { convertIf, convertLoop, convertMatch, convertTry, convertWith } from "./control-flow";
import { type Conversion, childOf, partAfter, partsOf } from "./conversion";
import { convertAlias, convertDecorated, convertDefinition } from "./definitions";
import { convertAll, convertExpression } from "./expressions";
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
export function checkIndentation(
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

export function bodyOf(owner: TreeNode | undefined, conversion: Conversion): Statement[] {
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
    case "try_statement":
      return convertTry(node, conversion);
    case "for_statement":
    case "while_statement":
      return convertLoop(node, conversion);
    case "with_statement":
      return convertWith(node, conversion);
    case "match_statement":
      return convertMatch(node, conversion);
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
