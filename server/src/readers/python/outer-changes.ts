import { append } from "../../model/collections";
import type { Declaration } from "../../model/declaration";
import { joinDotted } from "../../model/names";
import { mapMembers, memberIndex } from "../../model/walk";
import type { FunctionStatement } from "../../syntax/ast";
import { dottedName, forEachStatement, targetLeaves } from "../../syntax/walk";
import { type Changes, changedBy, changesIn, codesOf } from "./assignments";
import { outermost, placeOf, type Scope } from "./scope";
import { INTERNAL } from "./variables";

// Finds the code that assigns to a variable from outside the scope that declares it.

/** Notes the variables of the module that a function assigns or fills, and the attributes that it sets. */
export function noteOuterChanges(
  { name, parameters, body }: FunctionStatement,
  scope: Scope,
): void {
  const { globalChanges, outsideStores } = scope.file;
  const { bindings } = outermost(scope).block;
  const path = joinDotted(scope.path, name.id);
  const receiver = scope.owner && parameters[0]?.name.id;
  let unbound: Set<string> | undefined;
  forEachStatement(body, (statement) => {
    for (const each of changedBy(statement))
      if (bindings.get(each)?.kind === "variable") append(globalChanges, each, { path });
    if (statement.kind === "global") {
      for (const part of statement.parts) {
        const id = dottedName(part) ?? "";
        if (bindings.get(id)?.kind === "variable")
          append(globalChanges, id, { path, global: part });
        else if (!bindings.has(id)) unbound = (unbound ?? new Set()).add(id);
      }
    } else if (statement.kind === "assign") {
      for (const target of statement.targets.flatMap(targetLeaves)) {
        if (target.kind === "name" && unbound?.has(target.id))
          append(globalChanges, target.id, { path, global: target });
        else if (target.kind === "attribute" && dottedName(target.of) !== (receiver ?? ""))
          append(outsideStores, target.name, path);
      }
    }
  });
}

/** Adds what functions do to the variables of the module and its classes, and what it assigns to its classes. */
export function withOuterChanges(body: Declaration[], scope: Scope): Declaration[] {
  const { globalChanges, outsideStores } = scope.file;
  const { attributes } = changesIn(scope);
  if (globalChanges.size + outsideStores.size + attributes.size === 0) return body;
  return mapMembers([...body, ...madeByFunctions(scope)], (member) => {
    if (member.kind === "class") {
      const stores = attributes.get(member.name);
      const own = stores ? withStores(member.body, stores, scope) : member.body;
      return { ...member, body: withOutsideStores(own, scope) };
    }
    const changes = globalChanges.get(member.name);
    if (!changes || !("assignments" in member) || !member.assignments) return member;
    const functions = [...new Set(changes.map(({ path }) => path))];
    const count = member.assignments.count + changes.filter(({ global }) => global).length;
    return { ...member, assignments: { ...member.assignments, functions, count } };
  });
}

/** The variables that the module gets only through `global`. */
function madeByFunctions({ block, file }: Scope): Declaration[] {
  return [...file.globalChanges].flatMap(([name, [first]]): Declaration[] => {
    if (block.bindings.has(name) || !first?.global || INTERNAL.test(name)) return [];
    const place = placeOf(first.global, file);
    return [{ kind: "variable", name, place, assignments: { statements: [], count: 0 } }];
  });
}

function withOutsideStores(body: Declaration[], { file: { outsideStores } }: Scope): Declaration[] {
  if (outsideStores.size === 0) return body;
  return mapMembers(body, (member) => {
    const paths = member.kind === "variable" && outsideStores.get(member.name);
    if (!paths || !member.assignments || member.annotation) return member;
    return { ...member, assignments: { ...member.assignments, functions: [...new Set(paths)] } };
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
