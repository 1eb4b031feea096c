import { withParts } from "../../model/build";
import type { Signature } from "../../model/declaration";
import { abc, type Expression, INCOMPLETE, subscript } from "../../model/expression";
import type { Exits, FlowIndex } from "../../semantic/flow/definition";
import { convertedArguments, nestedOf, onlyNested } from "../../semantic/flow/wrappers";
import { receiverType } from "../../semantic/inference/definitions";
import type { FunctionScope } from "../../semantic/inference/scope";
import type { Node } from "../../syntax/ast";
import { dottedName, forEachNode } from "../../syntax/walk";
import type { Toolkit } from "../toolkit";
import { madeVariable } from "./type-variables";

/**
 * The signature of a function that returns a function of its own making. pyright takes a decorator
 * with no result for one that changes nothing, so what is not known is `Incomplete` here.
 */
export function asDecorator(
  signature: Signature,
  scope: FunctionScope,
  { evaluator }: Toolkit,
): Signature | undefined {
  const text = scope.code?.text ?? "";
  if (text.indexOf("def ") === text.lastIndexOf("def ") || signature.body?.isGenerator)
    return undefined;
  const index = evaluator.bodies.indexOf(scope);
  const giving = (type: Expression, parameters = signature.parameters): Signature =>
    withParts(signature, parameters, { type, origin: "inference" }, signature.decorators);
  const variable = madeVariable("F");
  const at = receiverType(scope, evaluator) ? 1 : 0;
  const taken = scope.signature.parameters[at];
  const first = signature.parameters[at];
  if (
    taken &&
    first &&
    !taken.annotation &&
    !taken.default &&
    taken.kind !== "args" &&
    keepsSignature(index.exits, taken.name, index)
  ) {
    const annotation = {
      type: variable,
      origin: "inference",
      reason: { text: "its wrapper takes and gives the same" },
    } as const;
    return giving(
      variable,
      signature.parameters.with(at, { ...first, annotation, suggestion: undefined }),
    );
  }
  const inner = onlyNested(index.exits, index);
  const [parameter, other] = inner?.statement.parameters ?? [];
  if (
    inner &&
    parameter &&
    !other &&
    inner.statement.decorators.length === 0 &&
    keepsSignature(inner.exits, parameter.name.id, index)
  )
    return giving(subscript(abc("Callable"), { kind: "list", items: [variable] }, variable));
  const isUnknown = evaluator.resultOf(scope).kind === "unknown";
  return isUnknown && index.exits.returns.some(({ value }) => handsOutNested(value, index))
    ? giving(INCOMPLETE)
    : undefined;
}

function handsOutNested(value: Node | undefined, index: FlowIndex): boolean {
  let found = false;
  forEachNode(value, (node) => {
    found ||= nestedOf(node, index) !== undefined;
    return node.kind === "call" && nestedOf(node.callee, index) === undefined;
  });
  return found;
}

/** Whether it gives `wrapped` back, or a wrapper that passes all arguments on and the result back. */
function keepsSignature(exits: Exits, wrapped: string, index: FlowIndex): boolean {
  const wrapper = onlyNested(exits, index);
  const given = wrapper?.statement.name.id ?? wrapped;
  const isAdorned = [...index.attributeStores].some(
    ([name, stores]) =>
      !name.startsWith("__") && stores.some(({ owner }) => dottedName(owner) === given),
  );
  if (isAdorned || index.stores.get(wrapped)?.some(({ kind }) => kind !== "parameter"))
    return false;
  if (!wrapper)
    return (
      exits !== index.exits &&
      exits.ends.length === 0 &&
      exits.returns.length > 0 &&
      exits.returns.every(({ value }) => dottedName(value) === wrapped)
    );
  const { parameters, decorators, isAsync } = wrapper.statement;
  const isPlain = decorators.every(
    (each) => each.kind === "call" && /(^|\.)wraps$/.test(dottedName(each.callee) ?? ""),
  );
  const passed = parameters.map(({ name }) => name.id).join();
  const isPassingOn = (node: Node | undefined): boolean => {
    const definition = node && index.useOf.get(node)?.definition;
    if (definition?.kind === "value") return isPassingOn(definition.node);
    if (node?.kind === "await") return isAsync && isPassingOn(node.value);
    return (
      node?.kind === "call" &&
      dottedName(node.callee) === wrapped &&
      node.args.map(({ value }) => dottedName(value)).join() === passed &&
      convertedArguments(node, wrapper, index).length === 0
    );
  };
  const { returns, ends, yields } = wrapper.exits;
  const isAwaiting = !isAsync || returns.every(({ value }) => value?.kind === "await");
  return (
    isPlain &&
    isAwaiting &&
    parameters.some(({ kind }) => kind === "kwargs") &&
    ends.length + yields.length === 0 &&
    returns.length > 0 &&
    returns.every(({ value }) => isPassingOn(value))
  );
}
