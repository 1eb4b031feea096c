import { words } from "../../model/names";
import type { Node } from "../../syntax/ast";
import { nodesAround, nodesOf } from "../../syntax/walk";
import type { Evaluator } from "../evaluator";
import type { Definition, Use } from "../flow/definition";
import { agreed, matchOverloads, type Passed, passing } from "../types/calls";
import { withFreeVariables } from "../types/constructors";
import { attributeOf, classIdOf } from "../types/members";
import { type Instance, instanceOf, type Type, UNFILLED, UNKNOWN } from "../types/type";
import { mapType, mapUnion } from "../types/unions";
import { itemType } from "./displays";
import type { Frame } from "./frame";

// A container has the items that are put into it after it is made.

const CONTAINERS =
  /^(builtins\.(list|set|dict)|collections\.(deque|defaultdict|OrderedDict|Counter)|queue\.\w*Queue|weakref\.Weak\w+|_weakrefset\.WeakSet)$/;

/** The methods of those classes that add items. */
const FILLERS = words(
  "append appendleft extend extendleft insert add update setdefault put put_nowait",
);

/** One read of a variable that holds a container. */
export interface Read {
  use: Use;
  frame: Frame;
}

export const isContainer = (type: Type): type is Instance =>
  type.kind === "instance" && type.of.module.isLibrary === true && CONTAINERS.test(classIdOf(type));

export function isNewContainer(node: Node, frame: Frame): boolean {
  if (node.kind === "list" || node.kind === "dict" || node.kind === "set") return true;
  if (node.kind === "comprehension") return node.result !== "generator";
  if (node.kind === "operation") return node.operator === "*" && node.operands[0]?.kind === "list";
  if (node.kind !== "call") return false;
  const callee = frame.typeOf(node.callee);
  return callee.kind === "class" && isContainer(callee.instance);
}

export function filledLocal(
  definition: Definition & { kind: "value" },
  name: string,
  frame: Frame,
): Type {
  const uses = (frame.index.uses.get(name) ?? []).filter((use) =>
    reaches(definition, use.definition),
  );
  return withFills(
    frame.typeOf(definition.node),
    uses.map((use) => ({ use, frame })),
  );
}

export function reaches(source: Definition, seen: Definition | undefined): boolean {
  const met = new Set(seen && [seen]);
  for (const each of met) {
    if (each === source) return true;
    if (each.kind === "narrowed") met.add(each.of);
    else if (each.kind === "join") for (const option of each.options) met.add(option);
  }
  return false;
}

export function withFills(type: Type, reads: readonly Read[]): Type {
  return mapUnion(type, (member) => {
    let container = member;
    let isShared = false;
    for (const { use, frame } of isContainer(member) ? reads : []) {
      const around = nodesAround(nodesOf(use.statement), use.node.start, use.node).reverse();
      container = filled(container, around, frame);
      isShared ||= isHandedOut(around, use, frame);
    }
    return isShared
      ? mapType(container, (part) => (part === UNFILLED ? UNKNOWN : undefined))
      : container;
  });
}

/** `around` starts with the expression that is the container, and goes outward. */
function filled(container: Type, around: readonly Node[], frame: Frame): Type {
  const [node, parent, call] = around;
  if (!isContainer(container) || !parent) return container;
  const { evaluator } = frame;
  /** As in `table[key].append(item)`, which fills what the container holds. */
  const inside = (outer: Instance, rest: readonly Node[]): Type => {
    const held = outer.args.at(-1) ?? UNKNOWN;
    return instanceOf(
      outer.of,
      outer.args.with(
        -1,
        mapUnion(held, (each) => filled(each, rest, frame)),
      ),
    );
  };
  if (parent.kind === "subscript" && parent.of === node) {
    const stored = frame.index.bound.get(parent);
    const key = passing(frame.indexType(parent.args));
    if (stored && stored.kind !== "updated") {
      const isPosition = key.type().kind === "unknown" && container.args.length === 1;
      const at = isPosition ? passing(evaluator.annotations.instance("int")) : key;
      return withItems(
        container,
        "__setitem__",
        [at, passing(frame.valueOf(stored, ""))],
        evaluator,
      );
    }
    const makesKeys = /defaultdict|Counter/.test(classIdOf(container));
    return inside(
      makesKeys ? withItems(container, "__getitem__", [key], evaluator) : container,
      around.slice(1),
    );
  }
  const isCalled = parent.kind === "attribute" && call?.kind === "call" && call.callee === parent;
  if (parent.kind !== "attribute" || !FILLERS.has(parent.name)) return container;
  if (!isCalled)
    return joinedWith(
      container,
      container.args.map(() => UNKNOWN),
      evaluator,
    );
  const result = withItems(container, parent.name, frame.argumentsOf(call.args), evaluator);
  return parent.name === "setdefault" ? inside(result, around.slice(2)) : result;
}

/** Solves the container's type arguments as if this call were the first to fill it. */
function withItems(
  container: Instance,
  name: string,
  args: readonly Passed[],
  evaluator: Evaluator,
): Instance {
  const open = withFreeVariables(container.of, evaluator);
  const method = attributeOf(open, name, evaluator);
  if (method?.kind !== "function") return container;
  const matches = matchOverloads(method, args, evaluator);
  const added = matches.map(({ solution }) => solution.apply(open, UNFILLED));
  const sure = added.length > 0 ? added.reduce(agreed) : UNKNOWN;
  const keywords = args.some(({ keyword }) => keyword) && name === "update";
  const items =
    sure.kind === "instance" && !keywords ? sure.args : container.args.map(() => UNKNOWN);
  return joinedWith(container, items, evaluator);
}

function joinedWith(container: Instance, items: readonly Type[], evaluator: Evaluator): Instance {
  return instanceOf(
    container.of,
    container.args.map((arg, at) => itemType([arg, items[at] ?? UNKNOWN], evaluator)),
  );
}

/** Whether code that is out of sight may fill it. */
function isHandedOut([node, parent]: readonly Node[], { statement }: Use, frame: Frame): boolean {
  if (!parent) return statement.kind === "assign" && statement.value === node;
  return parent.kind === "call" && parent.callee !== node && !frame.isBuiltin(parent.callee, "len");
}
