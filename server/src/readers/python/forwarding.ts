import { bounded, type Clue, type Forwarding, UNKNOWN } from "../../model/clue";
import type { CallNode, FunctionStatement, Node, Statement } from "../../syntax/ast";
import { docstringNode, forEachNode, forEachStatement, nodesOf } from "../../syntax/walk";
import { isUsedOnce } from "../../syntax/words";

export interface ForwardingCall {
  statement: Statement;
  call: CallNode;
  /** The variadic parameters that the body names exactly once. A second use could change or read them. */
  args: string | undefined;
  kwargs: string | undefined;
}

/** The one call that takes the function's `**kwargs`, or else its `*args`, and is their only use. */
export function findForwardingCall(
  definition: FunctionStatement,
  text: string,
): ForwardingCall | undefined {
  const args = nameUsedOnce("args", definition, text);
  const kwargs = nameUsedOnce("kwargs", definition, text);
  const name = kwargs ?? args;
  if (!name) return undefined;
  let found: ForwardingCall | undefined;
  forEachStatement(definition.body, (statement) => {
    if (found) return;
    for (const root of nodesOf(statement)) {
      forEachNode(root, (call) => {
        if (
          call.kind === "call" &&
          call.args.some(({ star, value }) => star && isName(value, name))
        )
          found = { statement, call, args, kwargs };
        return call.kind !== "lambda";
      });
    }
  });
  return found;
}

export function readForwarding(
  { call, args, kwargs }: ForwardingCall,
  calleeClue: Clue,
): Forwarding | undefined {
  const callee = bounded(calleeClue);
  if (callee === UNKNOWN) return undefined;
  const starred = call.args.filter(({ star }) => star === "*");
  const spread = call.args.filter(({ star }) => star === "**");
  const positional = call.args.filter(({ star, keyword }) => !star && !keyword);
  // Another `*` or `**` could fill any parameter, and so could a positional argument after the star.
  const isClear =
    starred.every(
      ({ value }) =>
        isName(value, args) && positional.every((each) => each.value.start < value.start),
    ) && spread.every(({ value }) => isName(value, kwargs));
  if (!isClear) return undefined;
  return {
    callee,
    positional: positional.length,
    keywords: call.args.flatMap(({ keyword }) => keyword ?? []),
    args: starred.length > 0,
    kwargs: spread.length > 0,
  };
}

function nameUsedOnce(
  kind: "args" | "kwargs",
  { parameters, body, headerEnd, end }: FunctionStatement,
  text: string,
): string | undefined {
  const name = parameters.find((parameter) => parameter.kind === kind)?.name.id;
  if (!name) return undefined;
  const start = docstringNode(body[0]) ? body[0]?.end : headerEnd;
  return isUsedOnce(text.slice(start, end), name) ? name : undefined;
}

const isName = (node: Node, id: string | undefined): boolean =>
  node.kind === "name" && node.id === id;
