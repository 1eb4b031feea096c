import { type Clue, containerClue, either, typeClue, UNKNOWN } from "../../model/clue";
import { builtin, headId, NONE } from "../../model/expression";
import { firstPart, words } from "../../model/names";
import type { ArgumentNode, CallNode, Node } from "../../syntax/ast";
import { dottedName } from "../../syntax/walk";
import { mayNarrow, narrow } from "./narrowing";
import { resolveValue, type Scope } from "./scope";
import { readType } from "./types";

/** What is known of local names, and of attributes such as `self.x`, at one point in a body. */
export type Locals = Map<string, Clue>;

export interface ClueSite {
  scope: Scope;
  locals?: Locals;
}

const MOST_ITEMS = 20;
const CALLS_WITH_TELLING_ARGUMENTS = words(`
  __new__ cast isinstance issubclass callable abs round min max sum list sorted set frozenset tuple
  iter reversed type copy deepcopy abspath basename dirname expanduser expandvars join normcase
  normpath realpath relpath splitext fspath compile sub escape match search fullmatch get pop`);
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

export function readClue(node: Node | undefined, site: ClueSite): Clue {
  switch (node?.kind) {
    case "name":
    case "attribute":
      return readReference(node, site);
    case "call":
      return readCall(node, site);
    case "operation":
      return readOperation(node.operator, node.operands, site);
    case "constant":
      return SCALARS[node.type] ?? UNKNOWN;
    case "string":
      return SCALARS[node.flavour] ?? UNKNOWN;
    case "subscript": {
      const of = readClue(node.of, site);
      const index = node.args[0];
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
      const keys = node.entries.map(({ key }) => key);
      const values = node.entries.map(({ key, value }) => key && value);
      return { kind: "mapping", keys: readItems(keys, site), values: readItems(values, site) };
    }
    case "comprehension":
      return node.result === "generator" ? UNKNOWN : containerClue(node.result);
    case "conditional":
      return either([
        readClue(node.ifTrue, assuming(node.test, true, site)),
        readClue(node.ifFalse, assuming(node.test, false, site)),
      ]);
    case "await": {
      const of = readClue(node.value, site);
      return of === UNKNOWN ? of : { kind: "await", of };
    }
    case "walrus":
      return readClue(node.value, site);
    default:
      return UNKNOWN;
  }
}

function assuming(test: Node, outcome: boolean, site: ClueSite): ClueSite {
  if (!mayNarrow(test)) return site;
  const inner = { scope: site.scope, locals: new Map(site.locals) };
  narrow(test, outcome, inner.locals, (node) => readClue(node, inner));
  return inner;
}

function readItems(nodes: (Node | undefined)[], site: ClueSite): Clue[] {
  const clues = nodes.map((node) => readClue(node, site));
  if (clues.length <= MOST_ITEMS) return clues;
  const distinct = [...new Set(clues)];
  return distinct.length <= MOST_ITEMS && !distinct.includes(UNKNOWN) ? distinct : [UNKNOWN];
}

function readReference(node: Node & { kind: "name" | "attribute" }, site: ClueSite): Clue {
  const dotted = dottedName(node);
  const known = dotted && site.locals?.get(dotted);
  if (known) return known;
  if (dotted && !site.locals?.has(firstPart(dotted)))
    return outerName(dotted, node.start, site.scope);
  if (node.kind === "name") return UNKNOWN;
  const of = readClue(node.of, site);
  // A few attributes mean the same on anything that has them.
  return of === UNKNOWN && !node.name.startsWith("__")
    ? of
    : { kind: "attribute", of, name: node.name };
}

function outerName(dotted: string, at: number, scope: Scope): Clue {
  const isSameEverywhere = scope.isDeferred && scope.typeParameters.length === 0;
  const known = isSameEverywhere ? scope.file.globalNames.get(dotted) : undefined;
  if (known) return known;
  const name = resolveValue(dotted, scope, at);
  const clue: Clue = name ? { kind: "name", name } : UNKNOWN;
  if (isSameEverywhere) scope.file.globalNames.set(dotted, clue);
  return clue;
}

/** Methods that no common class has with another result than `str` and `bytes` give. */
const TELLING_METHODS = words(`
  startswith endswith isdigit isalpha isalnum isspace isupper islower isidentifier isatty hexdigest
  isoformat strftime __len__ __hash__ __contains__ __repr__ __str__`);

function readCall({ callee: calleeNode, args }: CallNode, site: ClueSite): Clue {
  let callee = readClue(calleeNode, site);
  const written =
    calleeNode.kind === "attribute" ? calleeNode.name : (dottedName(calleeNode) ?? "");
  const needsArguments = CALLS_WITH_TELLING_ARGUMENTS.has(written);
  const first = needsArguments ? args[0]?.value : undefined;
  if (calleeNode.kind === "attribute") {
    if (calleeNode.name === "__new__" && readClue(first, site).kind === "cls")
      return { kind: "self" };
    if (callee === UNKNOWN && TELLING_METHODS.has(calleeNode.name)) {
      callee = { kind: "attribute", of: UNKNOWN, name: calleeNode.name };
    }
  }
  if (callee === UNKNOWN) return callee;
  const name = callee.kind === "name" ? callee.name : undefined;
  if (name?.name === "super" && name.module === "builtins") return { kind: "super" };
  if (first && headId(name) === "typing.cast") return typeClue(readType(first, site.scope));
  return { kind: "call", callee, args: needsArguments ? readArguments(args, site) : NO_CLUES };
}

const NO_CLUES: Clue[] = [];

function readArguments(args: ArgumentNode[], site: ClueSite): Clue[] {
  return args
    .filter(({ keyword }) => !keyword || /^(default|start|ndigits)$/.test(keyword))
    .map(({ star, keyword, value }) => (star || keyword ? UNKNOWN : readClue(value, site)));
}

const ALWAYS_BOOLEAN = new Set(["not", "in", "not in", "is", "is not"]);

function readOperation(operator: string, nodes: Node[], site: ClueSite): Clue {
  if (ALWAYS_BOOLEAN.has(operator)) return SCALARS.bool as Clue;
  const only = nodes[0];
  if (nodes.length === 1 && only?.kind === "constant" && only.type === "int")
    return readClue(only, site);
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
