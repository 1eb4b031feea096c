import { annotation, deleter, propertyOf } from "../../model/build";
import type { Annotation, Declaration, VariableDeclaration } from "../../model/declaration";
import {
  ELLIPSIS,
  type Expression,
  headId,
  INCOMPLETE,
  isConstant,
  someName,
} from "../../model/expression";
import { isDunder } from "../../model/names";
import { cleanDoc } from "../../model/text";
import type { CallNode, Node } from "../../syntax/ast";
import { dottedName } from "../../syntax/walk";
import { readAssignments } from "./assignments";
import type { Assignment, Binding } from "./bindings";
import { bodyOf } from "./code";
import { readDocstring, readIgnore } from "./docstrings";
import { isFieldSpecifier, readFieldValue } from "./fields";
import { placeOf, resolveNode, type Scope } from "./scope";
import { readSpecialForm } from "./special-forms";
import { definitionOf } from "./targets";
import { readType } from "./types";
import { readDefault, readValue } from "./values";
import { writtenVariableType } from "./written-types";

/** The interpreter sets or reads these, and a stub has no use for them. */
export const INTERNAL =
  /^__(doc|path|name|file|class|dict|module|qualname|weakref|metaclass|package|loader|spec|annotations)__$/;

/** A name that is assigned: a variable, or else an alias, a property or a class made by a call. */
export function readVariable(
  { name, assignments }: Binding & { kind: "variable" },
  scope: Scope,
): Declaration[] {
  const first = assignments[0] as Assignment;
  if (INTERNAL.test(name)) return [];
  const declared = assignments
    .map((each) => declaredType(each, scope))
    .find((each) => each !== undefined);
  const common = {
    place: placeOf(first.target, scope.file),
    doc: assignments.find((each) => each.doc)?.doc,
    ignore: readIgnore(first.statement, scope.file),
  };
  const { value } = assignments.find((each) => each.value) ?? first;
  if (value && headId(declared?.type) === "typing.TypeAlias") {
    return [{ kind: "alias", name, form: "explicit", target: readType(value, scope), ...common }];
  }
  if (/^__(slots|match_args)__$/.test(name)) return readNameList(name, value, scope);
  const special = !declared && value?.kind === "call" ? readCall(name, value, scope) : undefined;
  if (special?.kind === "property") return [{ ...special, place: common.place }];
  if (special?.kind === "class" || special?.kind === "variable") return [{ ...special, ...common }];
  const target =
    !declared &&
    assignments.every(({ value }) => value && couldBeType(value)) &&
    aliasTarget(name, assignments, scope);
  if (target) {
    const code = readAssignments(name, assignments, scope);
    return [{ kind: "alias", name, form: "implicit", target, assignments: code, ...common }];
  }
  const variable: VariableDeclaration = {
    kind: "variable",
    name,
    annotation: declared,
    value: value ? readDefault(value) : declared ? undefined : ELLIPSIS,
    assignments: readAssignments(name, assignments, scope),
    ...common,
  };
  const isField = scope.owner && value?.kind === "call" && isFieldSpecifier(value, scope);
  return [isField ? asField(variable, value, scope) : variable];
}

function declaredType({ statement }: Assignment, scope: Scope): Annotation | undefined {
  if (statement.kind !== "assign") return undefined;
  if (statement.annotation) return annotation(readType(statement.annotation, scope), "annotation");
  return statement.targets[0]?.kind === "name" ? writtenVariableType(statement, scope) : undefined;
}

function readNameList(name: string, node: Node | undefined, scope: Scope): Declaration[] {
  const value = node && readValue(node, scope);
  if (value?.kind === "string") return [{ kind: "variable", name, value }];
  const isPlain =
    value &&
    "items" in value &&
    value.items.length > 0 &&
    value.items.every(({ kind }) => kind === "string");
  return isPlain ? [{ kind: "variable", name, value: { kind: "tuple", items: value.items } }] : [];
}

function readCall(name: string, call: CallNode, scope: Scope): Declaration | undefined {
  if (!scope.owner || headId(resolveNode(call.callee, scope)) !== "builtins.property") {
    return readSpecialForm(name, call, scope);
  }
  const argument = (index: number, keyword: string): Node | undefined => {
    const found = call.args.find((each, at) =>
      each.keyword ? each.keyword === keyword : at === index,
    )?.value;
    return found?.kind === "constant" ? undefined : found;
  };
  const [getter, doc] = [argument(0, "fget"), argument(3, "doc")];
  const method = getter?.kind === "name" ? scope.block.bindings.get(getter.id) : undefined;
  const written =
    getter?.kind === "lambda"
      ? definitionOf({ ...getter, kind: "name", id: name }, getter)
      : undefined;
  const statement = method?.kind === "function" ? method.statements.at(-1) : written;
  const type = annotation(statement?.returns && readType(statement.returns, scope), "annotation");
  const property = propertyOf(name, {
    type,
    doc: doc?.kind === "string" ? cleanDoc(doc.value) : readDocstring(statement?.body[0]),
    setter: argument(1, "fset") && { type },
  });
  const [receiver] = property.getter.parameters;
  if (receiver && statement?.parameters.length === 1) {
    receiver.name = statement.parameters[0]?.name.id ?? receiver.name;
    property.getter.body = bodyOf(statement, scope);
  }
  if (argument(2, "fdel")) property.deleter = deleter();
  return property;
}

function asField(variable: VariableDeclaration, call: CallNode, scope: Scope): VariableDeclaration {
  const hasDefaultMethod = scope.owner?.body.some(
    (each) =>
      each.kind === "function" &&
      each.decorators.some((node) => dottedName(node) === `${variable.name}.default`),
  );
  const typeArgument = call.args.find(({ keyword }) => keyword === "type")?.value;
  const type = typeArgument ? readType(typeArgument, scope) : INCOMPLETE;
  return {
    ...variable,
    annotation: variable.annotation ?? annotation(type, "annotation"),
    value: readFieldValue(call, scope, hasDefaultMethod ?? false),
  };
}

/** Only by its shape; linking checks that its names really are types. */
function couldBeType(node: Node): boolean {
  if (node.kind === "operation") {
    return (
      node.operator === "|" &&
      node.operands.every(
        (each) => couldBeType(each) || (each.kind === "constant" && each.type === "none"),
      )
    );
  }
  return dottedName(node.kind === "subscript" ? node.of : node) !== undefined;
}

function aliasTarget(
  name: string,
  assignments: Assignment[],
  scope: Scope,
): Expression | undefined {
  const node = assignments[0]?.value as Node;
  const isInEnum = scope.owner?.args.some(({ value }) =>
    /(Enum|Flag)$/.test(dottedName(value) ?? ""),
  );
  if (
    isInEnum &&
    !isDunder(name) &&
    scope.block.bindings.get(dottedName(node) ?? "")?.kind !== "function"
  )
    return undefined;
  // Of several alternatives the first stands, but only when the name reads as a type's.
  if (assignments.length > 1 && !/^_*[A-Z][A-Za-z0-9]*[a-z]|_types?$/.test(name)) return undefined;
  const head = resolveNode(node.kind === "subscript" ? node.of : node, scope);
  if (node.kind === "name" || node.kind === "attribute") return head;
  const isTypingForm = /^(typing|builtins|collections)\./.test(headId(head));
  const hasValueIndex =
    node.kind === "subscript" &&
    node.args.some((each) => each.kind === "string" && !/^[A-Z_]/.test(each.value));
  if (hasValueIndex && !isTypingForm) return undefined;
  const type = readType(node, scope);
  const isUnread = someName(type, (each) => each === INCOMPLETE) && !isTypingForm;
  return isUnread || type === INCOMPLETE || isConstant(type, "None") ? undefined : type;
}
