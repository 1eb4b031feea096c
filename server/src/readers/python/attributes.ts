import { annotation } from "../../model/build";
import type { Annotation, ClassDeclaration, Signature } from "../../model/declaration";
import type { Span } from "../../model/lines";
import { isIdentifier, lastPart } from "../../model/names";
import { hasDecorator } from "../../model/walk";
import type {
  AssignStatement,
  CallNode,
  FunctionStatement,
  Node,
  Statement,
} from "../../syntax/ast";
import { blocksOf, dottedName, targetLeaves } from "../../syntax/walk";
import { readIgnore, readVariableDoc } from "./docstrings";
import { outermost, type Scope } from "./scope";
import { readType } from "./types";
import { writtenVariableType } from "./written-types";

/** One assignment to an attribute of an instance. */
export interface AttributeAssignment {
  name: string;
  span: Span;
  annotation?: Annotation;
  doc?: string;
  ignore?: string;
  /** It is made through `setattr` or `__dict__`, where inference does not see its value. */
  isIndirect?: boolean;
}

/** What the methods of one class assign. */
export interface Attributes {
  assignments: AttributeAssignment[];
  computed?: ClassDeclaration["setsAttributes"];
}

/** These copy or route attributes that are set elsewhere by name. */
const ROUTING = /^__(setattr|getattr|delattr|setstate|copy|deepcopy|set|get)__$|^copy$/;

/** Adds what a method assigns to its instance, with a dot or without. */
export function gatherAttributes(
  method: FunctionStatement,
  signature: Signature,
  scope: Scope,
  found: Attributes,
): void {
  const receiver = method.parameters[0];
  const isStatic = method.name.id !== "__new__" && hasDecorator(signature, "builtins.staticmethod");
  if (!receiver || receiver.kind === "args" || isStatic) return;
  const instances = new Set([receiver.name.id]);
  const dicts = new Set<string>();
  /** The names that each loop's variable runs through. */
  const loops = new Map<string, Node>();

  const isInstance = (node: Node | undefined): boolean =>
    node?.kind === "name" && instances.has(node.id);
  const isDict = (node: Node): boolean =>
    node.kind === "attribute"
      ? node.name === "__dict__" && isInstance(node.of)
      : node.kind === "call"
        ? dottedName(node.callee) === "vars" && isInstance(node.args[0]?.value)
        : dicts.has(dottedName(node) ?? "");
  const noteComputed = (subject: Node | undefined): void => {
    const text = signature.body?.text ?? "";
    if (ROUTING.test(method.name.id) || (subject && isCopy(subject))) return;
    if (subject?.kind === "call" && dottedName(subject.callee) === "dir") {
      if (method.name.id === "__init__") found.computed ??= "existing";
    } else if (!text.includes("hasattr(")) found.computed = "new";
  };
  const noteNamed = (key: Node | undefined): void => {
    const subject = key?.kind === "name" ? loops.get(key.id) : undefined;
    const names = namesOfKey(key, subject, scope);
    if (!names) noteComputed(subject);
    for (const node of names ?? [])
      if (isIdentifier(node.value))
        found.assignments.push({ name: node.value, span: node, isIndirect: true });
  };
  const noteCall = ({ callee, args }: CallNode): void => {
    const name = callee.kind === "attribute" ? callee.name : dottedName(callee);
    const [first, second] = args.map(({ value }) => value);
    if ((name === "setattr" || name === "__setattr__") && args.length === 3 && isInstance(first))
      noteNamed(second);
    else if (callee.kind === "attribute" && name === "update" && isDict(callee.of)) {
      for (const { keyword, value } of args) {
        if (keyword) found.assignments.push({ name: keyword, span: value, isIndirect: true });
        else if (value.kind === "dict") for (const { key } of value.entries) noteNamed(key);
        else noteComputed(value);
      }
    }
  };
  const noteTarget = (target: Node, statement: Statement, next?: Statement): void => {
    for (const leaf of target.kind === "name" ? [] : targetLeaves(target)) {
      if (leaf.kind === "subscript" && isDict(leaf.of)) noteNamed(leaf.args[0]);
      if (leaf.kind !== "attribute" || !isInstance(leaf.of)) continue;
      const span = { start: leaf.end - leaf.name.length, end: leaf.end };
      const details =
        statement.kind === "assign" && leaf === target ? detailsOf(statement, next, scope) : {};
      found.assignments.push({ name: leaf.name, span, ...details });
    }
  };
  const walk = (body: readonly Statement[]): void => {
    for (const [at, statement] of body.entries()) {
      if (statement.kind === "assign") {
        const { targets, value } = statement;
        const name = targets[0]?.kind === "name" ? targets[0].id : undefined;
        if (name && value?.kind === "call" && makesInstance(value, receiver.name.id))
          instances.add(name);
        else if (name && value && isDict(value)) dicts.add(name);
        for (const target of targets) noteTarget(target, statement, body[at + 1]);
      } else if (statement.kind === "expression" && statement.value.kind === "call")
        noteCall(statement.value);
      else if (statement.kind === "loop" && statement.target) {
        noteTarget(statement.target, statement);
        loops.set(dottedName(targetLeaves(statement.target)[0]) ?? "", statement.subject);
      } else if (statement.kind === "with") {
        for (const { target } of statement.items) if (target) noteTarget(target, statement);
      }
      for (const block of blocksOf(statement)) walk(block);
    }
  };
  walk(method.body);
}

function makesInstance({ callee, args }: CallNode, receiver: string): boolean {
  if (callee.kind !== "attribute") return false;
  return callee.name === "__new__" && dottedName(args[0]?.value) === receiver;
}

/** Another instance's `__dict__` brings no new names. */
function isCopy(node: Node): boolean {
  if (node.kind === "call") return dottedName(node.callee) === "vars" || isCopy(node.callee);
  return node.kind === "attribute" && (node.name === "__dict__" || isCopy(node.of));
}

function detailsOf(
  statement: AssignStatement,
  next: Statement | undefined,
  scope: Scope,
): Partial<AttributeAssignment> {
  return {
    annotation: statement.annotation
      ? annotation(readType(statement.annotation, scope), "annotation")
      : writtenVariableType(statement, scope),
    doc: readVariableDoc(statement, next, scope.file),
    ignore: readIgnore(statement, scope.file),
  };
}

/** The names that a key stands for: its own text, or those of `subject`, the loop that it runs through. */
export const namesOfKey = (
  key: Node | undefined,
  subject: Node | undefined,
  scope: Scope,
): ReturnType<typeof namesIn> =>
  key?.kind === "string" && key.flavour === "str" ? [key] : subject && namesIn(subject, scope);

/** The strings that a loop runs through: a display or a split text, or a constant of the class or the module that is one. */
export function namesIn(
  subject: Node,
  scope: Scope,
  depth = 0,
): (Node & { kind: "string" })[] | undefined {
  if (
    subject.kind === "call" &&
    subject.callee.kind === "attribute" &&
    /^(items|keys)$/.test(subject.callee.name)
  )
    return namesIn(subject.callee.of, scope, depth);
  if (subject.kind === "call" && subject.callee.kind === "attribute") {
    const { of: text, name } = subject.callee;
    if (text.kind !== "string" || name !== "split" || subject.args.length > 0) return undefined;
    return (text.value.match(/\S+/g) ?? []).map((value) => ({ ...text, value }));
  }
  const dotted = dottedName(subject);
  if (dotted) {
    const { block } = subject.kind === "name" ? outermost(scope) : scope;
    const binding = block.bindings.get(lastPart(dotted));
    const value =
      binding?.kind === "variable" &&
      binding.assignments.length === 1 &&
      binding.assignments[0]?.value;
    const grows = new RegExp(`\\b${lastPart(dotted)}(\\.(update|append|extend)\\(| \\+=)`).test(
      scope.file.tree.text,
    );
    return value && !grows && depth < 3 ? namesIn(value, scope, depth + 1) : undefined;
  }
  const nodes =
    subject.kind === "dict"
      ? subject.entries.map(({ key }) => key)
      : "items" in subject
        ? subject.items.map((item) => ("items" in item ? item.items[0] : item))
        : [undefined];
  return nodes.every((node) => node?.kind === "string") && nodes.length > 0 ? nodes : undefined;
}
