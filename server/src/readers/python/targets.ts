import type {
  AssignStatement,
  FunctionStatement,
  Identifier,
  Node,
  Statement,
} from "../../syntax/ast";
import { targetLeaves } from "../../syntax/walk";
import type { Block } from "./bindings";
import { bind } from "./rebinding";

// The names that an assignment, a `for` or a `with` binds in a module or a class.

/** The target of a `for` or a `with` is no part of the API, but other statements may name it. */
export function bindScratch(node: Node | undefined, statement: Statement, block: Block): void {
  for (const target of node ? targetLeaves(node) : []) {
    if (target.kind !== "name" || block.bindings.has(target.id)) continue;
    bind(block, {
      kind: "variable",
      name: target.id,
      assignments: [{ target, statement }],
      pending: target,
      isDeleted: true,
    });
  }
}

export function bindAssignment(
  statement: AssignStatement,
  doc: string | undefined,
  block: Block,
): void {
  const assign = (target: Node, value: Node | undefined): void => {
    if (
      target.kind === "name" &&
      value?.kind === "lambda" &&
      !statement.annotation &&
      !block.bindings.has(target.id)
    ) {
      const statements = [definitionOf(target, value)];
      bind(block, {
        kind: "function",
        name: target.id,
        statements,
        wrappers: [],
        pending: statement,
      });
    } else if (target.kind === "name") {
      const assignments = [{ target, statement, value, doc }];
      bind(block, { kind: "variable", name: target.id, assignments, pending: statement });
    } else if (target.kind === "tuple" || target.kind === "list") {
      const values = pairedValues(target.items, value);
      for (const [index, item] of target.items.entries())
        assign(item.kind === "starred" ? item.value : item, values?.[index]);
    }
  };
  for (const target of statement.targets) assign(target, statement.value);
}

/** `f = lambda x: ...` is a `def` in all but spelling. */
export function definitionOf(
  name: Identifier,
  { parameters, body, start, end }: Node & { kind: "lambda" },
): FunctionStatement {
  return {
    kind: "function",
    name,
    decorators: [],
    typeParameters: [],
    isAsync: false,
    parameters,
    parameterSpan: { start, end: body.start },
    headerEnd: body.start,
    body: [{ kind: "return", value: body, start: body.start, end }],
    start: name.start,
    end,
  };
}

/** The values of `a, b = 1, 2`, when they pair off with the targets. */
function pairedValues(targets: Node[], value: Node | undefined): Node[] | undefined {
  if (value?.kind !== "tuple" && value?.kind !== "list") return undefined;
  const hasStar = [...targets, ...value.items].some((item) => item.kind === "starred");
  return !hasStar && value.items.length === targets.length ? value.items : undefined;
}
