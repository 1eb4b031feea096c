import { fullName } from "../../model/expression";
import type { Span } from "../../model/lines";
import { lastPart } from "../../model/names";
import { parseType } from "../../signatures/parse";
import { TYPE_ARGUMENT_COUNTS, wellKnownName } from "../../signatures/well-known";
import {
  type Problem,
  type Written,
  type WrittenSignature,
  writtenChildren,
} from "../../signatures/written";

/** A stretch of text that spells a signature or a type, in a docstring, a comment or a stub. */
export interface Spelling extends Span {
  types: Written[];
  problems: Problem[];
  /** How much would still be wrong if it read `text`: 0 for nothing, 100 for each bracket. */
  misfit(text: string): number;
}

export const typesOf = ({ parameters, returns }: WrittenSignature): Written[] =>
  [...parameters.map(({ type }) => type), returns].filter((type) => type !== undefined);

export const isBracketProblem = ({ kind }: Problem): boolean =>
  kind === "unclosed" || kind === "unopened";

/**
 * Every node in a type's place, with its parent: inside quotes too, but not among the values of
 * `Literal`, `Annotated` or a call.
 */
export function* typeNodes(
  text: string,
  nodes: readonly Written[],
  parent?: Written,
): Generator<[node: Written, parent?: Written]> {
  for (const node of nodes) {
    yield [node, parent];
    if (node.kind === "string" && parent?.kind !== "string" && /^["'][^\\]*$/.test(node.text)) {
      const { type, problems } = parseType(text, { start: node.start + 1, end: node.end - 1 });
      if (problems.length === 0 && type.kind !== "cpp") yield* typeNodes(text, [type], node);
    } else yield* typeNodes(text, innerTypes(node), node);
  }
}

/** The least and the most arguments that a subscript's base takes, when it is well known. */
export function argumentCounts(dotted: string): readonly [number, number] | undefined {
  const known = wellKnownName(dotted);
  return known && TYPE_ARGUMENT_COUNTS.get(fullName(known).replace("typing_extensions", "typing"));
}

export function misfitOf(
  text: string,
  types: readonly Written[],
  problems: readonly Problem[],
): number {
  let misfit = problems.reduce((sum, problem) => sum + (isBracketProblem(problem) ? 100 : 1), 0);
  for (const [node] of typeNodes(text, types)) {
    if (node.kind === "pair") misfit += 1;
    if (node.kind !== "subscript" || node.base.kind !== "name") continue;
    const [least, most] = argumentCounts(node.base.text) ?? [1, Number.POSITIVE_INFINITY];
    if (node.items.length < least || node.items.length > most) misfit += 1;
  }
  return misfit;
}

/** pybind11's `numpy.float64[m, 3]`, whose brackets hold a shape. */
export function isShaped(node: Written | undefined): boolean {
  if (node?.kind !== "subscript" || node.base.kind !== "name") return false;
  return /^(?:(?:numpy|np)\.)?(?:u?int|float|complex)\d+$/.test(node.base.text);
}

function innerTypes(node: Written): readonly Written[] {
  if (node.kind === "call") return [node.base];
  if (node.kind !== "subscript" || node.base.kind !== "name") return writtenChildren(node);
  const head = lastPart(node.base.text);
  if (head === "Annotated" || isShaped(node.items[0]))
    return [node.base, ...node.items.slice(0, 1)];
  if (isShaped(node)) return node.base.text.includes(".") ? [node.base] : [];
  // `Literal` is often imported under another name, so only a known generic has types in quotes.
  const holdsTypes = head !== "Literal" && wellKnownName(node.base.text);
  return writtenChildren(node).filter((child) => holdsTypes || child.kind !== "string");
}
