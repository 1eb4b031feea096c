import { type Clue, either, typeClue, UNKNOWN } from "../../model/clue";
import { builtin, headId, NONE } from "../../model/expression";
import { firstPart } from "../../model/names";
import type { ArgumentNode, CallNode, Node } from "../../syntax/ast";
import { CALLS_WITH_TELLING_ARGUMENTS } from "../../syntax/skim/expressions";
import { dottedName } from "../../syntax/walk";
import { narrow } from "./narrowing";
import { resolveNode, type Scope } from "./scope";
import { readType } from "./types";

/** What is known of local names, and of attributes such as `self.x`, at one point in a body. */
export type Locals = Map<string, Clue>;

export interface ClueSite {
  scope: Scope;
  locals?: Locals;
}

const scalar = (name: string): Clue => typeClue(builtin(name));
export const NONE_CLUE = typeClue(NONE);
const SCALARS: Record<string, Clue> = {
  int: scalar("int"),
  float: scalar("float"),
  complex: scalar("complex"),
  bool: scalar("bool"),
  str: scalar("str"),
  format: scalar("str"),
  bytes: scalar("bytes"),
  none: NONE_CLUE,
};

/** A longer literal is judged by as many of its items, and by the kinds of the rest. */
const MOST_ITEMS = 32;

export function readClue(node: Node | undefined, site: ClueSite): Clue {
  if (!node) return UNKNOWN;
  const read = (each: Node | undefined): Clue => readClue(each, site);
  switch (node.kind) {
    case "constant":
      return SCALARS[node.type] ?? UNKNOWN;
    case "string":
      return SCALARS[node.flavour] ?? UNKNOWN;
    case "name":
    case "attribute":
      return readReference(node, site);
    case "call":
      return readCall(node, site);
    case "subscript": {
      const of = read(node.of);
      const [index] = node.args;
      const position =
        index?.kind === "constant" && index.type === "int" ? Number(index.text) : undefined;
      return of === UNKNOWN
        ? of
        : { kind: "index", of, isSlice: index?.kind === "slice", position };
    }
    case "list":
    case "set":
    case "tuple":
      return {
        kind: "collection",
        name: node.kind,
        items: readItems(node.items, site),
        isOpen: node.items.length > MOST_ITEMS || node.items.some(({ kind }) => kind === "starred"),
      };
    case "dict": {
      const keys = node.entries.map(
        ({ key, value }) => key ?? { ...value, kind: "other" as const, parts: [] },
      );
      const values = node.entries.map(({ key, value }, index) =>
        key ? value : (keys[index] as Node),
      );
      return { kind: "mapping", keys: readItems(keys, site), values: readItems(values, site) };
    }
    case "comprehension":
      if (node.result === "generator") return UNKNOWN;
      if (node.result === "dict") return { kind: "mapping", keys: [], values: [] };
      return { kind: "collection", name: node.result, items: [] };
    case "operation":
      return readOperation(node.operator, node.operands, site);
    case "conditional":
      return either([
        readClue(node.ifTrue, assuming(node.test, true, site)),
        readClue(node.ifFalse, assuming(node.test, false, site)),
      ]);
    case "await": {
      const of = read(node.value);
      return of === UNKNOWN ? of : { kind: "await", of };
    }
    case "walrus":
      return read(node.value);
    default:
      return UNKNOWN;
  }
}

function assuming(test: Node, outcome: boolean, site: ClueSite): ClueSite {
  const locals = new Map(site.locals);
  narrow(test, outcome, locals, (node) => readClue(node, { ...site, locals }));
  return { ...site, locals };
}

function readItems(nodes: Node[], site: ClueSite): Clue[] {
  const clues = nodes.map((node) => readClue(node, site));
  if (clues.length <= MOST_ITEMS) return clues;
  const distinct = [...new Set(clues)];
  return distinct.length <= MOST_ITEMS ? distinct : [UNKNOWN];
}

function readReference(node: Node & { kind: "name" | "attribute" }, site: ClueSite): Clue {
  const dotted = dottedName(node);
  const known = dotted && site.locals?.get(dotted);
  if (known) return known;
  if (dotted && !site.locals?.has(firstPart(dotted))) {
    const name = resolveNode(node, site.scope);
    return name ? { kind: "name", name } : UNKNOWN;
  }
  if (node.kind === "name") return UNKNOWN;
  const of = readClue(node.of, site);
  // A few attributes mean the same on anything that has them.
  return of === UNKNOWN && !node.name.startsWith("__")
    ? of
    : { kind: "attribute", of, name: node.name };
}

/** Methods that no common class has with another result than `str` and `bytes` give. */
const TELLING_METHODS =
  /^(startswith|endswith|is(digit|alpha|alnum|space|upper|lower|identifier|atty)|hexdigest|isoformat|strftime|__(len|hash|contains|repr|str)__)$/;

function readCall({ callee: calleeNode, args }: CallNode, site: ClueSite): Clue {
  let callee = readClue(calleeNode, site);
  const written =
    calleeNode.kind === "attribute" ? calleeNode.name : (dottedName(calleeNode) ?? "");
  const needsArguments = CALLS_WITH_TELLING_ARGUMENTS.has(written);
  const first = needsArguments ? args[0]?.value : undefined;
  if (calleeNode.kind === "attribute") {
    if (calleeNode.name === "__new__" && readClue(first, site).kind === "cls")
      return { kind: "self" };
    if (callee === UNKNOWN && TELLING_METHODS.test(calleeNode.name)) {
      callee = { kind: "attribute", of: UNKNOWN, name: calleeNode.name };
    }
  }
  if (callee === UNKNOWN) return callee;
  const id = callee.kind === "name" ? headId(callee.name) : "";
  if (id === "builtins.super") return { kind: "super" };
  if (id === "typing.cast" && first) return typeClue(readType(first, site.scope));
  const isTelling = ({ keyword }: ArgumentNode): boolean =>
    !keyword || /^(default|start|ndigits)$/.test(keyword);
  const positional = needsArguments ? args.filter(isTelling) : [];
  return {
    kind: "call",
    callee,
    args: positional.map(({ star, keyword, value }) =>
      star || keyword ? UNKNOWN : readClue(value, site),
    ),
  };
}

function readOperation(operator: string, nodes: Node[], site: ClueSite): Clue {
  if (/^(not|in|not in|is|is not)$/.test(operator)) return SCALARS.bool as Clue;
  if (operator === "and" || operator === "or") {
    let later = site;
    const operands = nodes.map((node) => {
      const clue = readClue(node, later);
      later = assuming(node, operator === "and", later);
      return clue;
    });
    return operands.includes(UNKNOWN) ? UNKNOWN : { kind: "operator", operator, operands };
  }
  return operate(
    operator,
    nodes.map((node) => readClue(node, site)),
  );
}

export function operate(operator: string, operands: Clue[]): Clue {
  if (operands.every((operand) => operand === UNKNOWN)) return UNKNOWN;
  return {
    kind: "operator",
    operator,
    operands: operands.length > MOST_ITEMS ? [...new Set(operands)] : operands,
  };
}
