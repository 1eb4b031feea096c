import type { Assignments, Code } from "../../model/code";
import { append } from "../../model/collections";
import type { Declaration } from "../../model/declaration";
import type { Expression } from "../../model/expression";
import { joinDotted } from "../../model/names";
import { mapMembers, memberIndex } from "../../model/walk";
import type { FunctionStatement, Node, Statement } from "../../syntax/ast";
import { blocksOf, dottedName, forEachStatement, targetLeaves } from "../../syntax/walk";
import type { Assignment, Block } from "./bindings";
import { codeOf } from "./code";
import { placeOf, resolveNode, type Scope } from "./scope";
import { INTERNAL } from "./variables";

// Finds the code that assigns to a variable or fills it, for inference to evaluate.

/** One scope's statements by the names that they change. A loop or a `with` counts as a whole. */
export interface Changes {
  byName: Map<string, Statement[]>;
  /** Assignments to attributes, by the name that holds them. */
  attributes: Map<string, { target: Node & { kind: "attribute" }; statement: Statement }[]>;
  /** The statement that stands for each assignment. */
  wholes: Map<Statement, Statement>;
  codes: Map<Statement, Code>;
}

function changesIn(scope: Scope): Changes {
  if (scope.changes) return scope.changes;
  const changes: Changes = {
    byName: new Map(),
    attributes: new Map(),
    wholes: new Map(),
    codes: new Map(),
  };
  const walk = (body: readonly Statement[], loop: Statement | undefined): void => {
    for (const statement of body) {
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
  walk(scope.owner?.body ?? scope.file.tree.body, undefined);
  scope.changes = changes;
  return changes;
}

/** The names whose value a statement updates or may put items into. */
function changedBy(statement: Statement): string[] {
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

function codesOf(statements: readonly Statement[], scope: Scope): Code[] {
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
  return {
    statements: codesOf([...own, ...changing], scope),
    first: value && outlineOf(value, scope),
    count: own.length + changing.filter(({ kind }) => kind === "augment").length,
  };
}

function outlineOf(node: Node, scope: Scope): Expression | undefined {
  if (node.kind !== "call") return resolveNode(node, scope);
  const callee = resolveNode(node.callee, scope);
  const value = resolveNode(node.args[0]?.value, scope);
  return callee && { kind: "call", callee, args: value ? [{ value }] : [] };
}

/** Notes the variables of the module that a function assigns or fills. */
export function noteGlobalChanges(
  { name, body }: FunctionStatement,
  scope: Scope,
  module: Block,
): void {
  const { globalChanges } = scope.file;
  forEachStatement(body, (statement) => {
    const isGlobal = statement.kind === "global";
    const names = isGlobal
      ? statement.parts.map((part) => dottedName(part) ?? "")
      : changedBy(statement);
    for (const each of names) {
      if (module.bindings.get(each)?.kind === "variable")
        append(globalChanges, each, { path: joinDotted(scope.path, name.id), isGlobal });
    }
  });
}

/** Adds what functions do to the module's variables, and what the module assigns to its classes. */
export function withOuterChanges(body: Declaration[], scope: Scope): Declaration[] {
  const { globalChanges } = scope.file;
  const { attributes } = changesIn(scope);
  if (globalChanges.size + attributes.size === 0) return body;
  return mapMembers(body, (member) => {
    const stores = member.kind === "class" && attributes.get(member.name);
    if (stores) return { ...member, body: withStores(member.body, stores, scope) };
    const changes = globalChanges.get(member.name);
    if (!changes || !("assignments" in member) || !member.assignments) return member;
    const functions = [...new Set(changes.map(({ path }) => path))];
    const count = member.assignments.count + changes.filter(({ isGlobal }) => isGlobal).length;
    return { ...member, assignments: { ...member.assignments, functions, count } };
  });
}

function withStores(
  body: Declaration[],
  stores: NonNullable<ReturnType<Changes["attributes"]["get"]>>,
  scope: Scope,
): Declaration[] {
  const byName = new Map<string, typeof stores>();
  for (const store of stores)
    if (!INTERNAL.test(store.target.name)) append(byName, store.target.name, store);
  const added = [...byName]
    .filter(([name]) => !memberIndex(body).has(name) && !name.startsWith("__"))
    .map(([name, [first]]): Declaration => {
      const end = first?.target.end ?? 0;
      const place = placeOf({ start: end - name.length, end }, scope.file);
      return { kind: "variable", name, place, assignments: { statements: [], count: 0 } };
    });
  return mapMembers([...body, ...added], (member) => {
    const own = byName.get(member.name);
    if (!own || member.kind !== "variable" || !member.assignments) return member;
    const outerStatements = codesOf(
      own.map(({ statement }) => statement),
      scope,
    );
    const count = member.assignments.count + own.length;
    return { ...member, assignments: { ...member.assignments, outerStatements, count } };
  });
}
