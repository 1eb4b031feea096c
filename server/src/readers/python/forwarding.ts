import { bounded, type Clue, type Forwarding, UNKNOWN } from "../../model/clue";
import type { CallNode, FunctionStatement, Node, Statement } from "../../syntax/ast";
import { docstringNode, forEachNode, forEachStatement, nodesOf } from "../../syntax/walk";

/** The one call that takes the function's `**kwargs`, or else its `*args`, and is their only use. */
export function findForwardingCall(
  definition: FunctionStatement,
  text: string,
): { statement: Statement; call: CallNode } | undefined {
  const variadic = forwardedNames(definition, text);
  const name = variadic.kwargs ?? variadic.args;
  if (!name) return undefined;
  let found: { statement: Statement; call: CallNode } | undefined;
  forEachStatement(definition.body, (statement) => {
    for (const root of nodesOf(statement)) {
      forEachNode(root, (node) => {
        if (
          node.kind === "call" &&
          node.args.some(({ star, value }) => star && isName(value, name))
        ) {
          found = { statement, call: node };
        }
        return node.kind !== "lambda";
      });
    }
  });
  return found;
}

export function readForwarding(
  call: CallNode,
  definition: FunctionStatement,
  clueOf: (node: Node) => Clue,
  text: string,
): Forwarding | undefined {
  const { args, kwargs } = forwardedNames(definition, text);
  const callee = bounded(clueOf(call.callee));
  const starred = call.args.filter(({ star }) => star === "*");
  const spread = call.args.filter(({ star }) => star === "**");
  const positional = call.args.filter(({ star, keyword }) => !star && !keyword);
  const ownArgs = definition.parameters.find(({ kind }) => kind === "args")?.name.id;
  // Another `*` or `**` could fill any parameter, and so could a positional argument after the star.
  const isClear =
    starred.every(
      ({ value }) =>
        isName(value, ownArgs) && positional.every((each) => each.value.start < value.start),
    ) && spread.every(({ value }) => isName(value, kwargs));
  if (callee === UNKNOWN || !isClear || (starred.length > 0 && !args)) return undefined;
  return {
    callee,
    positional: positional.length,
    keywords: call.args.flatMap(({ keyword }) => keyword ?? []),
    args: starred.length > 0,
    kwargs: spread.length > 0,
  };
}

/** The variadic parameters that the body names exactly once. Any second use could change or read them. */
function forwardedNames(
  definition: FunctionStatement,
  text: string,
): { args?: string; kwargs?: string } {
  const names: { args?: string; kwargs?: string } = {};
  const [first] = definition.body;
  const start = first && docstringNode(first) ? first.end : definition.headerEnd;
  for (const { kind, name } of definition.parameters) {
    if (kind !== "args" && kind !== "kwargs") continue;
    const uses = text
      .slice(start, definition.end)
      .match(new RegExp(`(?<![\\w.])${name.id}(?!\\w)`, "g"));
    if (uses?.length === 1) names[kind] = name.id;
  }
  return names;
}

const isName = (node: Node, id: string | undefined): boolean =>
  node.kind === "name" && node.id === id;
