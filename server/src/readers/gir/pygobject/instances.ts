import { annotation, functionOf } from "../../../model/build";
import type { FunctionDeclaration, NamedDeclaration, Parameter } from "../../../model/declaration";
import { ELLIPSIS, NONE } from "../../../model/expression";
import { parentOf } from "../../../model/names";
import { legalParameters } from "../../../signatures/signature";
import type { Statement } from "../../../syntax/ast";
import { dottedName, forEachNode, forEachStatement, nodesOf } from "../../../syntax/walk";
import { withoutRepeats } from "../../descriptions/declarations";
import { isOpaque } from "./functions";
import type { Changes } from "./modules";
import { isOldInit, type OldInit, type Values } from "./values";

// How the instances of an overridden class are made, and what they then hold.

/** What calling the class takes, when the statements of its override change that. */
export function constructorOf(
  statements: Statement[],
  changes: Changes,
  original: NamedDeclaration | undefined,
  values: Values,
): FunctionDeclaration | undefined {
  const old = oldInitIn(statements, values);
  const [allocator, initializer] = ["__new__", "__init__"].map((name) =>
    parametersOf(changes.get(name)),
  );
  const parameters = old
    ? withOldArguments(parametersOf(original) ?? [], old)
    : ([allocator, initializer].find((each) => each && !isOpaque(each)) ?? allocator);
  if (!parameters) return undefined;
  return functionOf("__init__", {
    parameters: legalParameters([{ name: "self", kind: "ordinary" }, ...parameters]),
    returns: annotation(NONE, "inference"),
    decorators: [],
  });
}

/** The names that `__init__` assigns through `self`. */
export function instanceAttributes(statements: Statement[]): string[] {
  const names: string[] = [];
  const body = statements.flatMap((each) =>
    each.kind === "function" && each.name.id === "__init__" ? each.body : [],
  );
  forEachStatement(body, (statement) => {
    for (const name of boundNames(statement)) {
      if (name && parentOf(name) === "self") names.push(name.slice("self.".length));
    }
  });
  return names;
}

export function boundNames(statement: Statement): (string | undefined)[] {
  if (statement.kind === "function") return [statement.name.id];
  return statement.kind === "assign" ? statement.targets.map(dottedName) : [];
}

const parametersOf = (method: NamedDeclaration | undefined): Parameter[] | undefined =>
  method?.kind === "function" ? method.signatures[0]?.parameters.slice(1) : undefined;

function oldInitIn(statements: Statement[], values: Values): OldInit | undefined {
  let found: OldInit | undefined;
  const inside = statements.flatMap((each) => (each.kind === "function" ? each.body : [each]));
  for (const root of inside.flatMap(nodesOf)) {
    forEachNode(root, (node) => {
      const value = node.kind === "call" ? (values.of(node) ?? values.of(node.callee)) : undefined;
      if (isOldInit(value)) found = value;
    });
  }
  return found;
}

function withOldArguments(keywords: Parameter[], { positional, aliases }: OldInit): Parameter[] {
  const parameter = (name: string, kind: Parameter["kind"]): Parameter => ({
    ...keywords.find((each) => each.name === name),
    name,
    kind,
    default: ELLIPSIS,
  });
  return withoutRepeats([
    ...positional.map((name) => parameter(name, "ordinary")),
    ...keywords,
    ...aliases.map((name) => parameter(name, "keyword-only")),
  ]);
}
