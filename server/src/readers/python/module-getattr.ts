import { absoluteModule, isIdentifier } from "../../model/names";
import type { CallNode, FunctionStatement, Node, Statement } from "../../syntax/ast";
import { dottedName } from "../../syntax/walk";
import type { ConditionNames } from "./conditions";
import type { SourceFile } from "./scope";

// Works out what a module's `__getattr__` imports, by following its body for each name that it or
// its tables spell. It knows strings, literal tables and imports, and gives up at any other test.

/** A module, or a name in it. */
export interface Loaded {
  module: string;
  member?: string;
}

/** `null` is `None`, and `undefined` is not known. */
type Value = string | boolean | null | undefined | Value[] | Map<Value, Value> | Loaded;

/** The way out of a block: what it returns, or nothing known. */
type Exit = { value: Value } | undefined;

export function loadedByGetattr(
  getattr: FunctionStatement,
  names: ConditionNames,
  file: SourceFile,
): Map<string, Loaded> {
  const globals = new Map<string, Value>([
    ["__name__", file.name],
    ["__package__", absoluteModule(".", file)],
    ["__spec__.parent", absoluteModule(".", file)],
  ]);
  const candidates = new Set([""]);
  const loaded = new Map<string, Loaded>();
  // The iterator also visits the strings that are met on the way.
  for (const name of candidates) {
    const locals = new Map<string, Value>([[getattr.parameters[0]?.name.id ?? "", name]]);
    const { value } = run(getattr.body, { names, file, globals, locals, candidates }) ?? {};
    if (name && isLoaded(value)) loaded.set(name, value);
  }
  return loaded;
}

interface Frame {
  names: ConditionNames;
  file: SourceFile;
  globals: Map<string, Value>;
  locals: Map<string, Value>;
  candidates: Set<string>;
}

const UNKNOWN_EXIT = { value: undefined };

const isLoaded = (value: Value): value is Loaded =>
  typeof value === "object" && value !== null && "module" in value;

const isText = (value: Value): value is string => typeof value === "string";

function run(body: readonly Statement[], frame: Frame): Exit {
  for (const statement of body) {
    const exit = step(statement, frame);
    if (exit) return exit;
  }
  return undefined;
}

function step(statement: Statement, frame: Frame): Exit {
  switch (statement.kind) {
    case "return":
      return { value: evaluate(statement.value, frame) };
    case "assign": {
      const value = evaluate(statement.value, frame);
      for (const target of statement.targets) assign(target, value, frame);
      return undefined;
    }
    case "import":
      for (const { name, alias } of statement.names) {
        const module = absoluteModule(statement.from ?? name, frame.file);
        const member = statement.from === undefined ? undefined : name;
        frame.locals.set(alias ?? name, module && { module, member });
      }
      return undefined;
    case "if":
      for (const { test, body } of statement.arms) {
        const answer = test ? evaluate(test, frame) : true;
        if (answer === undefined) return UNKNOWN_EXIT;
        if (answer) return run(body, frame);
      }
      return undefined;
    case "try":
      return run([...statement.body, ...statement.orElse], frame);
    case "loop": {
      const items = statement.target && itemsOf(evaluate(statement.subject, frame));
      for (const item of items ?? []) {
        assign(statement.target, item, frame);
        const exit = run(statement.body, frame);
        if (exit) return exit;
      }
      return items ? undefined : UNKNOWN_EXIT;
    }
    case "expression":
    case "global":
    case "pass":
      return undefined;
    default:
      return UNKNOWN_EXIT;
  }
}

function assign(target: Node | undefined, value: Value, frame: Frame): void {
  if (target?.kind === "name") frame.locals.set(target.id, value);
  for (const [index, item] of (target && "items" in target ? target.items : []).entries())
    assign(item, Array.isArray(value) ? value[index] : undefined, frame);
}

const itemsOf = (value: Value): Value[] | undefined =>
  value instanceof Map ? [...value.keys()] : Array.isArray(value) ? value : undefined;

function evaluate(node: Node | undefined, frame: Frame): Value {
  const value = (inner: Node | undefined): Value => evaluate(inner, frame);
  switch (node?.kind) {
    case "string":
      if (node.flavour === "format") return formatted(node, frame);
      if (isIdentifier(node.value)) frame.candidates.add(node.value);
      return node.value;
    case "constant":
      return node.type === "none" ? null : undefined;
    case "name":
      return variable(node.id, frame);
    case "attribute": {
      const known = variable(dottedName(node) ?? "", frame);
      return known ?? memberOf(value(node.of), node.name);
    }
    case "list":
    case "tuple":
    case "set":
      return node.items.map(value);
    case "dict":
      return new Map(node.entries.map((entry) => [value(entry.key), value(entry.value)]));
    case "walrus":
      assign(node.target, value(node.value), frame);
      return value(node.target);
    case "subscript": {
      const [table, [index]] = [value(node.of), node.args];
      if (table instanceof Map) return table.get(value(index));
      return Array.isArray(table) && index?.kind === "constant"
        ? table[Number(index.text)]
        : undefined;
    }
    case "operation":
      return operate(node.operator, node.operands.map(value));
    case "call":
      return call(node, frame);
    default:
      return undefined;
  }
}

function variable(name: string, frame: Frame): Value {
  const { locals, globals, names } = frame;
  if (locals.has(name)) return locals.get(name);
  if (!globals.has(name)) {
    globals.set(name, undefined);
    globals.set(name, evaluate(names.valueOf(name), { ...frame, locals: new Map() }));
  }
  return globals.get(name);
}

/** An f-string whose fields are plain names. */
function formatted({ start, end }: Node, frame: Frame): Value {
  const text = /^f(["'])(.*)\1$/.exec(frame.file.tree.text.slice(start, end))?.[2];
  const parts = text?.split(/[{}]/).map((part, at) => (at % 2 ? variable(part, frame) : part));
  return parts?.every(isText) ? parts.join("") : undefined;
}

const memberOf = (owner: Value, member: Value): Value =>
  isLoaded(owner) && !owner.member && isText(member) ? { ...owner, member } : undefined;

function operate(operator: string, operands: Value[]): Value {
  const [left, right] = operands;
  if (operands.includes(undefined)) return undefined;
  switch (operator) {
    case "+":
      return operands.every(isText) ? operands.join("") : undefined;
    case "not":
      return !left;
    case "or":
      return operands.find(Boolean) ?? false;
    case "==":
    case "is":
      return left === right;
    case "!=":
    case "is not":
      return left !== right;
    case "in":
    case "not in": {
      const isIn = right instanceof Map ? right.has(left) : itemsOf(right)?.includes(left);
      return isIn === undefined ? undefined : isIn === (operator === "in");
    }
    default:
      return undefined;
  }
}

function call({ callee, args }: CallNode, frame: Frame): Value {
  const [first, second] = args.map(({ value }) => evaluate(value, frame));
  const dotted = dottedName(callee) ?? "";
  if (/(^|\.)import_module$/.test(dotted) && isText(first)) {
    const home = { name: isText(second) ? second : "", isPackage: true };
    const module = absoluteModule(first, home);
    return module && { module };
  }
  if (dotted === "getattr") return memberOf(first, second);
  if (/^(frozenset|set|list|tuple|sorted)$/.test(dotted)) return itemsOf(first);
  if (callee.kind !== "attribute") return undefined;
  const owner = evaluate(callee.of, frame);
  if (owner instanceof Map) {
    if (callee.name === "get") return owner.has(first) ? owner.get(first) : (second ?? null);
    return callee.name === "items" ? [...owner] : callee.name === "keys" ? owner : undefined;
  }
  if (!isText(owner) || !isText(first)) return undefined;
  if (callee.name === "split") return owner.split(first);
  const at = owner.lastIndexOf(first);
  const [before, after] = [owner.slice(0, at), owner.slice(at + first.length)];
  if (callee.name === "rsplit") return [before, after];
  return callee.name === "rpartition" ? [before, first, after] : undefined;
}
