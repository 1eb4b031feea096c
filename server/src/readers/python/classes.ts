import { append } from "../../model/collections";
import type { ClassDeclaration, Declaration, VariableDeclaration } from "../../model/declaration";
import {
  type Argument,
  ELLIPSIS,
  type Expression,
  headId,
  headName,
  INCOMPLETE,
} from "../../model/expression";
import { isIdentifier, lastPart } from "../../model/names";
import { mapMembers, memberIndex } from "../../model/walk";
import type { ArgumentNode, CallNode, ClassStatement, Node } from "../../syntax/ast";
import { dottedName } from "../../syntax/walk";
import { type AttributeAssignment, type Attributes, namesIn } from "./attributes";
import { type Block, collectBindings } from "./bindings";
import { fillsOwnNamespace } from "./computed-names";
import { readDecorators } from "./decorators";
import { readDocstring, readIgnore } from "./docstrings";
import {
  classScope,
  outermost,
  placeOf,
  resolveNode,
  type Scope,
  withTypeParameters,
} from "./scope";
import { readTupleBase } from "./special-forms";
import { readType, readTypeParameters } from "./types";
import { readValue } from "./values";
import { INTERNAL } from "./variables";

type BlockReader = (block: Block, scope: Scope, attributes: Attributes) => Declaration[];

export function readClass(
  statement: ClassStatement,
  parent: Scope,
  readBlock: BlockReader,
): ClassDeclaration {
  const { file } = parent;
  const header = withTypeParameters(parent, statement.typeParameters);
  const block = collectBindings(statement.body, file, outermost(parent).block);
  const scope = classScope(statement, block, parent, header);
  const attributes: Attributes = { assignments: [] };
  const body = readBlock(block, scope, attributes);
  const args = [...statement.args.flatMap(expandMetaclassHelper), ...addedMetaclass(statement)];
  const bases = args
    .filter(({ keyword }) => !keyword)
    .map((argument) => readBase(argument, statement.name.id, header));
  return {
    kind: "class",
    name: statement.name.id,
    bases: bases.filter((base) => headId(base) !== "builtins.object"),
    keywords: args.flatMap((argument) => readKeyword(argument, header)),
    decorators: readDecorators(statement.decorators, parent),
    typeParameters: readTypeParameters(statement.typeParameters, header),
    body: withAttributes(body, attributes.assignments, scope),
    setsAttributes: fillsOwnNamespace(statement, file) ? "new" : attributes.computed,
    doc: readDocstring(statement.body[0]),
    ignore: readIgnore({ start: statement.start, end: statement.headerEnd }, file),
    place: placeOf(statement.name, file),
  };
}

/** `six.with_metaclass(Meta, Base)` means `Base, metaclass=Meta`. */
function expandMetaclassHelper(argument: ArgumentNode): ArgumentNode[] {
  const { value } = argument;
  if (!isCallOf(value, "with_metaclass")) return [argument];
  const [metaclass, ...bases] = value.args;
  return metaclass ? [...bases, { keyword: "metaclass", value: metaclass.value }] : [];
}

/** `@six.add_metaclass(Meta)` means `metaclass=Meta`, which a base's own might contradict in a stub. */
function addedMetaclass({ decorators, args }: ClassStatement): ArgumentNode[] {
  if (args.some(({ value }) => dottedName(value) !== "object")) return [];
  const value = decorators.find((each) => isCallOf(each, "add_metaclass"))?.args[0]?.value;
  return value ? [{ keyword: "metaclass", value }] : [];
}

const isCallOf = (node: Node, name: string): node is CallNode =>
  node.kind === "call" && lastPart(dottedName(node.callee) ?? "") === name;

function readBase({ star, value }: ArgumentNode, className: string, scope: Scope): Expression {
  if (star) return INCOMPLETE;
  if (value.kind === "call") return readTupleBase(value, scope) ?? INCOMPLETE;
  // The base of `class A(A)` is the earlier `A`, which an annotation could never mean.
  const name = resolveNode(value.kind === "subscript" ? value.of : value, scope);
  const type = readType(value, scope);
  if (!name) return headName(type)?.name === className ? INCOMPLETE : type;
  if (name.module === "typing") return type;
  return type.kind === "subscript" ? { ...type, base: name } : name;
}

function readKeyword({ keyword, value: node }: ArgumentNode, scope: Scope): Argument[] {
  const value =
    keyword && (keyword === "extra_items" ? readType(node, scope) : readValue(node, scope));
  return value ? [{ keyword, value }] : [];
}

/** Joins what the methods assign to `self`, and the names of `__slots__`, to the class's own variables. */
function withAttributes(
  body: Declaration[],
  assigned: AttributeAssignment[],
  scope: Scope,
): Declaration[] {
  const byName = new Map<string, AttributeAssignment[]>();
  for (const each of assigned) append(byName, each.name, each);
  for (const slot of slotsOf(scope)) {
    if (!byName.has(slot.name)) byName.set(slot.name, [slot]);
  }
  if (byName.size === 0) return body;
  const declared = memberIndex(body);
  const added = [...byName]
    .filter(([name]) => !declared.has(name) && !INTERNAL.test(name))
    .map(([name, own]) => {
      const place = own[0] && placeOf(own[0].span, scope.file);
      return withAssigned({ kind: "variable", name, place, isInstanceOnly: true }, own);
    });
  const merged = mapMembers(body, (member) => {
    const own = byName.get(member.name);
    if (!own || !("assignments" in member) || !member.assignments) return member;
    // What instances replace is no alias.
    if (member.kind === "alias") {
      const { name, place, doc, assignments } = member;
      return withAssigned(
        { kind: "variable", name, place, doc, assignments, value: ELLIPSIS },
        own,
      );
    }
    return withAssigned(member, own);
  });
  const firstMethod = merged.findIndex(({ kind }) => kind === "function" || kind === "property");
  return merged.toSpliced(firstMethod < 0 ? merged.length : firstMethod, 0, ...added);
}

function withAssigned(
  variable: VariableDeclaration,
  assigned: AttributeAssignment[],
): VariableDeclaration {
  const typed = assigned.find((each) => each.annotation);
  return {
    kind: "variable",
    name: variable.name,
    annotation: variable.annotation ?? typed?.annotation,
    value: variable.value,
    specifier: variable.specifier,
    assignments: {
      statements: [],
      ...variable.assignments,
      count: (variable.assignments?.count ?? 0) + assigned.length,
      isOpen: assigned.some((each) => each.isIndirect),
    },
    place: variable.place,
    doc: variable.doc ?? assigned.find((each) => each.doc)?.doc,
    ignore: variable.ignore ?? typed?.ignore,
    isInstanceOnly: variable.isInstanceOnly,
    isHidden: variable.isHidden,
  };
}

function slotsOf(scope: Scope): AttributeAssignment[] {
  const binding = scope.block.bindings.get("__slots__");
  const value = binding?.kind === "variable" ? binding.assignments[0]?.value : undefined;
  if (!value) return [];
  const nodes: (Node | undefined)[] =
    "items" in value
      ? value.items
      : value.kind === "dict"
        ? value.entries.map(({ key }) => key)
        : (namesIn(value, scope) ?? [value]);
  return nodes.flatMap((node) =>
    node?.kind === "string" && isIdentifier(node.value) ? [{ name: node.value, span: node }] : [],
  );
}
