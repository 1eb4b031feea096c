import { annotation, functionOf } from "../../model/build";
import { append } from "../../model/collections";
import type { Declaration } from "../../model/declaration";
import { builtin, INCOMPLETE } from "../../model/expression";
import { isDunder, isIdentifier } from "../../model/names";
import { mapMembers, memberIndex } from "../../model/walk";
import type { ClassStatement, Node, Statement } from "../../syntax/ast";
import { dottedName, forEachStatement, targetLeaves } from "../../syntax/walk";
import { namesOfKey } from "./attributes";
import { placeOf, type Scope, type SourceFile } from "./scope";

// Names that a module or a class gets from no statement that spells them as a target.

/** A `__getattr__` for a module that makes names as it is imported, and lists them in no `__all__`. */
export function computedNames({ file: { tree, mayFillNamespace }, block }: Scope): Declaration[] {
  if (!mayFillNamespace || block.bindings.has("__getattr__")) return [];
  if ([...block.items].some(({ kind }) => kind === "exports")) return [];
  let isOpen = false;
  forEachStatement(tree.body, (statement) => {
    const called = block.bindings.get(dottedName(callIn(statement)?.callee) ?? "");
    const body = called?.kind === "function" ? called.statements.at(-1)?.body : undefined;
    isOpen ||= setsComputedName(statement, /^(globals|vars|locals)$/);
    forEachStatement(body ?? [], (inner) => {
      isOpen ||= setsComputedName(inner, /^globals$/);
    });
  });
  if (!isOpen) return [];
  const name = annotation(builtin("str"), "inference");
  return [
    functionOf("__getattr__", {
      parameters: [{ name: "name", kind: "ordinary", annotation: name }],
      returns: annotation(INCOMPLETE, "inference"),
      decorators: [],
    }),
  ];
}

/** Whether a class's body assigns to its `locals()` by a computed name. */
export function fillsOwnNamespace(
  { body }: ClassStatement,
  { mayFillNamespace }: SourceFile,
): boolean {
  let fills = false;
  forEachStatement(mayFillNamespace ? body : [], (statement) => {
    fills ||= setsComputedName(statement, /^(vars|locals)$/);
  });
  return fills;
}

/** Adds to each class what the module gives it through `setattr`. */
export function withSetAttributes(body: Declaration[], scope: Scope): Declaration[] {
  const { tree } = scope.file;
  if (!tree.text.includes("setattr(")) return body;
  const loops = new Map<string, Node>();
  const byClass = new Map<string, ReturnType<typeof namesOfKey>[]>();
  forEachStatement(tree.body, (statement) => {
    if (statement.kind === "loop" && statement.target)
      loops.set(dottedName(targetLeaves(statement.target)[0]) ?? "", statement.subject);
    const call = callIn(statement);
    const [holder, key] = call?.args.map(({ value }) => value) ?? [];
    if (dottedName(call?.callee) !== "setattr" || holder?.kind !== "name" || !key) return;
    const subject = key.kind === "name" ? loops.get(key.id) : undefined;
    append(byClass, holder.id, namesOfKey(key, subject, scope));
  });
  return mapMembers(body, (member) => {
    const all = byClass.get(member.name);
    if (!all || member.kind !== "class") return member;
    // A base may have these names, and say more of them.
    if (member.bases.length > 0) return { ...member, setsAttributes: "new" };
    const nodes = new Map(all.flatMap((each) => each ?? []).map((node) => [node.value, node]));
    const added = [...nodes]
      .filter(
        ([name]) => isIdentifier(name) && !isDunder(name) && !memberIndex(member.body).has(name),
      )
      .map(([name, node]): Declaration => {
        const assignments = { statements: [], count: 1, isOpen: true };
        return { kind: "variable", name, place: placeOf(node, scope.file), assignments };
      });
    const setsAttributes = all.includes(undefined) ? "new" : member.setsAttributes;
    return { ...member, body: [...member.body, ...added], setsAttributes };
  });
}

const callIn = (statement: Statement): (Node & { kind: "call" }) | undefined =>
  statement.kind === "expression" && statement.value.kind === "call" ? statement.value : undefined;

/** `namespaces` are the builtins that give the module's own dict at that place. */
function setsComputedName(statement: Statement, namespaces: RegExp): boolean {
  const isNamespace = (node: Node): boolean =>
    node.kind === "call" &&
    node.args.length === 0 &&
    namespaces.test(dottedName(node.callee) ?? "");
  if (statement.kind === "assign")
    return statement.targets.some(
      (each) =>
        each.kind === "subscript" && isNamespace(each.of) && each.args[0]?.kind !== "string",
    );
  const { callee, args = [] } = callIn(statement) ?? {};
  if (callee?.kind === "attribute") return callee.name === "update" && isNamespace(callee.of);
  const holder = dottedName(callee) === "setattr" ? args[0]?.value : undefined;
  return holder?.kind === "subscript" && dottedName(holder.args[0]) === "__name__";
}
