import { type Expression, optional } from "../../model/expression";
import { cleanDoc } from "../../model/text";
import type { AssignStatement, ClassStatement, Statement, SyntaxTree } from "../../syntax/ast";
import { docstringNode, dottedName, forEachStatement } from "../../syntax/walk";
import type { Resolver } from "../meaning";
import { phrasesOf } from "./prose";
import { typeFromProse } from "./prose-types";

/** The type that a class's docstring gives to the attribute that `self.name = ...` assigns. */
export function documentedAttribute(
  statement: AssignStatement,
  tree: SyntaxTree,
  resolver: Resolver,
): Expression | undefined {
  const [target] = statement.targets;
  if (target?.kind !== "attribute" || dottedName(target.of) !== "self") return undefined;
  const around = documentedClasses(tree).findLast(
    ({ start, end }) => start < statement.start && statement.end <= end,
  );
  const phrase = around?.attributes.get(target.name);
  const type = phrase ? typeFromProse(phrase, resolver) : undefined;
  const { value } = statement;
  return type && value?.kind === "constant" && value.type === "none" ? optional(type) : type;
}

type Documented = Pick<ClassStatement, "start" | "end"> & { attributes: Map<string, string> };

const known = new WeakMap<SyntaxTree, Documented[]>();

/** An outer class comes before those inside it. */
function documentedClasses(tree: SyntaxTree): Documented[] {
  const cached = known.get(tree);
  if (cached) return cached;
  const classes: Documented[] = [];
  const visit = (statement: Statement): void => {
    if (statement.kind !== "class") return;
    const { start, end, body } = statement;
    const { attributes } = phrasesOf(cleanDoc(docstringNode(body[0])?.value ?? ""));
    classes.push({ start, end, attributes });
    forEachStatement(body, visit);
  };
  forEachStatement(tree.body, visit);
  known.set(tree, classes);
  return classes;
}
