import type { Assignments, Code } from "../../model/code";
import { append } from "../../model/collections";
import type { Expression } from "../../model/expression";
import type { Node, Statement } from "../../syntax/ast";
import { blocksOf, targetLeaves } from "../../syntax/walk";
import type { Assignment } from "./bindings";
import { codeOf } from "./code";
import { resolveNode, type Scope } from "./scope";

// Finds the code that assigns to a variable or fills it, for inference to evaluate.

/** One scope's statements by the names that they change. A loop or a `with` counts as a whole. */
export interface Changes {
  byName: Map<string, Statement[]>;
  /** Assignments to attributes, by the name that holds them. */
  attributes: Map<string, { target: Node & { kind: "attribute" }; statement: Statement }[]>;
  /** The statement that stands for each assignment. */
  wholes: Map<Statement, Statement>;
  /** Those that are in no branch. */
  topLevel: Set<Statement>;
  codes: Map<Statement, Code>;
}

export function changesIn(scope: Scope): Changes {
  if (scope.changes) return scope.changes;
  const body = scope.owner?.body ?? scope.file.tree.body;
  const changes: Changes = {
    byName: new Map(),
    attributes: new Map(),
    wholes: new Map(),
    topLevel: new Set(body),
    codes: new Map(),
  };
  const walk = (statements: readonly Statement[], loop: Statement | undefined): void => {
    for (const statement of statements) {
      const whole =
        loop ?? (statement.kind === "loop" || statement.kind === "with" ? statement : undefined);
      if (whole) changes.wholes.set(statement, whole);
      for (const name of changedBy(statement)) append(changes.byName, name, whole ?? statement);
      for (const target of statement.kind === "assign"
        ? statement.targets.flatMap(targetLeaves)
        : []) {
        if (target.kind === "attribute" && target.of.kind === "name")
          append(changes.attributes, target.of.id, { target, statement: whole ?? statement });
      }
      for (const block of blocksOf(statement)) walk(block, whole);
    }
  };
  walk(body, undefined);
  scope.changes = changes;
  return changes;
}

/** The names whose value a statement updates or may put items into. */
export function changedBy(statement: Statement): string[] {
  if (statement.kind === "augment") return rootOf(statement.target);
  if (statement.kind === "assign")
    return statement.targets.flatMap((target) =>
      target.kind === "subscript" ? rootOf(target) : [],
    );
  const isCall = statement.kind === "expression" && statement.value.kind === "call";
  return isCall && statement.value.kind === "call" && statement.value.callee.kind === "attribute"
    ? rootOf(statement.value)
    : [];
}

function rootOf(node: Node): string[] {
  if (node.kind === "name") return [node.id];
  if (node.kind === "call") return node.callee.kind === "attribute" ? rootOf(node.callee.of) : [];
  return node.kind === "subscript" ? rootOf(node.of) : [];
}

export function codesOf(statements: readonly Statement[], scope: Scope): Code[] {
  const { wholes, codes } = changesIn(scope);
  return Array.from(new Set(statements.map((each) => wholes.get(each) ?? each)), (statement) => {
    const code = codes.get(statement) ?? codeOf(statement, scope);
    codes.set(statement, code);
    return code;
  });
}

export function readAssignments(
  name: string,
  assignments: readonly Assignment[],
  scope: Scope,
): Assignments {
  const changing = changesIn(scope).byName.get(name) ?? [];
  const own = assignments.map(({ statement }) => statement);
  const value = assignments[0]?.value;
  const [imported] = (!scope.owner && scope.block.bindings.get(name)?.replaced) || [];
  const hasEarlier = assignments.length > 1 || imported?.member !== undefined;
  const all = [...own, ...changing];
  const replaced = hasEarlier ? replacedIn(all, own.at(-1), scope) : [];
  const earlier = new Set(replaced);
  const others = all.filter((each) => !earlier.has(each));
  const joined = codesOf(replaced, scope).map(({ text }) => text);
  if (imported?.member && joined.length > 0)
    joined.unshift(`from ${imported.module} import ${imported.member} as ${name}`);
  return {
    statements: [
      ...(joined.length > 0 ? [{ text: joined.join("\n") }] : []),
      ...codesOf(others, scope),
    ],
    isReplaced: joined.length > 0 || undefined,
    first: value && outlineOf(value, scope),
    count: own.length + changing.filter(({ kind }) => kind === "augment").length,
  };
}

/** The module's statements about a variable up to its last assignment, when they all run, in order. */
function replacedIn(
  statements: readonly Statement[],
  last: Statement | undefined,
  scope: Scope,
): Statement[] {
  if (scope.owner || last?.kind !== "assign" || !last.value) return [];
  const earlier = statements.filter(({ start }) => start <= last.start);
  const { wholes, topLevel } = changesIn(scope);
  const allRun =
    topLevel.has(last) && earlier.every((each) => topLevel.has(wholes.get(each) ?? each));
  return allRun ? earlier.sort((left, right) => left.start - right.start) : [];
}

function outlineOf(node: Node, scope: Scope): Expression | undefined {
  if (node.kind !== "call") return resolveNode(node, scope);
  const callee = resolveNode(node.callee, scope);
  const value = resolveNode(node.args[0]?.value, scope);
  return callee && { kind: "call", callee, args: value ? [{ value }] : [] };
}
