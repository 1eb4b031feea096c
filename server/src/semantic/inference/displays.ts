import type { ComprehensionNode, Node } from "../../syntax/ast";
import type { Evaluator } from "../evaluator";
import { commonBase } from "../types/join";
import { itemsOf, upcast } from "../types/members";
import { elementOf } from "../types/operators";
import { hasUnknown, membersOf, NONE_TYPE, type Type, UNFILLED, UNKNOWN } from "../types/type";
import { widened } from "../types/unions";
import type { Frame } from "./frame";

/** A longer tuple is a sequence, and no record. */
const LONGEST_RECORD = 9;

/** Lists, sets, tuples and dicts, written out or by comprehension. Any other node is unknown. */
export function displayType(node: Node, frame: Frame): Type {
  const { annotations } = frame.evaluator;
  switch (node.kind) {
    case "tuple":
      if (node.items.length <= LONGEST_RECORD && !node.items.some(({ kind }) => kind === "starred"))
        return annotations.tuple(node.items.map((item) => widened(frame.typeOf(item))));
      return annotations.instance("tuple", commonType(node.items, frame));
    case "list":
    case "set":
      return annotations.instance(node.kind, commonType(node.items, frame));
    case "dict":
      return dictType(node.entries, frame);
    case "comprehension":
      return comprehensionType(node, frame);
    default:
      return UNKNOWN;
  }
}

/**
 * The one type of a container's items. Siblings are their base. Items of several kinds make a record,
 * of which callers know more than a union would let them use.
 */
export function itemType(types: readonly Type[], evaluator: Evaluator): Type {
  const joined = evaluator.join(types);
  const kinds = membersOf(joined).filter(({ kind }) => kind !== "none" && kind !== "unknown");
  if (kinds.length < 2 || (joined.kind === "union" && joined.alias)) return joined;
  const base = commonBase(kinds, evaluator.hierarchy);
  return base ? evaluator.join([base, joined]) : UNKNOWN;
}

/** `version[:2]`, where both ends are written out. */
export function slicedTuple(
  type: Type,
  [slice, other]: readonly Node[],
  frame: Frame,
): Type | undefined {
  const items = slice?.kind === "slice" && !other ? itemsOf(type, frame.evaluator) : undefined;
  const ends =
    items &&
    slice &&
    /^(-?\d*):(-?\d*)$/.exec(frame.scope.code?.text.slice(slice.start, slice.end) ?? "");
  return ends
    ? frame.evaluator.annotations.tuple(
        items.slice(Number(ends[1]), ends[2] ? Number(ends[2]) : undefined),
      )
    : undefined;
}

function commonType(nodes: readonly Node[], frame: Frame, more: readonly Type[] = []): Type {
  const { evaluator } = frame;
  const types = new Map(more.map((type) => [type.key, type]));
  for (const node of nodes) {
    const type =
      node.kind === "starred"
        ? (elementOf(frame.typeOf(node.value), evaluator) ?? UNKNOWN)
        : widened(frame.typeOf(node));
    if (type === UNKNOWN) return type;
    types.set(type.key, type);
  }
  return types.size > 0 ? itemType([...types.values()], evaluator) : UNFILLED;
}

function dictType(entries: (Node & { kind: "dict" })["entries"], frame: Frame): Type {
  const { evaluator } = frame;
  const mapping = evaluator.annotations.instance("typing.Mapping");
  const spread = entries.flatMap(({ key, value }) => {
    const type = key ? undefined : frame.typeOf(value);
    return type ? (type.kind === "instance" && upcast(type, mapping.of, evaluator)) || mapping : [];
  });
  const column = (at: 0 | 1): Type =>
    commonType(
      entries.flatMap(({ key, value }) => (key ? ([key, value][at] ?? []) : [])),
      frame,
      spread.map(({ args }) => args[at] ?? UNKNOWN),
    );
  const values = column(1);
  // The fields of a record need not be alike, so those that are known say nothing of the others.
  const isRecord = hasUnknown(values) && values.kind === "union";
  return evaluator.annotations.instance("dict", column(0), isRecord ? UNKNOWN : values);
}

function comprehensionType({ result, elements, clauses }: ComprehensionNode, frame: Frame): Type {
  const { annotations } = frame.evaluator;
  const [first = UNKNOWN, second = UNKNOWN] = elements.map((each) => commonType([each], frame));
  if (result === "dict") return annotations.instance("dict", first, second);
  if (result !== "generator") return annotations.instance(result, first);
  return clauses.some(({ isAsync }) => isAsync)
    ? annotations.instance("typing.AsyncGenerator", first, NONE_TYPE)
    : annotations.instance("typing.Generator", first, NONE_TYPE, NONE_TYPE);
}
