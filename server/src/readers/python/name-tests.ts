import { isBuiltin, words } from "../../model/names";
import type { Statement, TryStatement } from "../../syntax/ast";
import { dottedName, forEachNode } from "../../syntax/walk";

const PYTHON_2_BUILTINS = words(
  "basestring buffer cmp execfile file intern long raw_input reduce reload unichr unicode xrange",
);

/** Builtins that only some versions or platforms of Python 3 have. */
const UNSURE =
  /^(WindowsError|(Base)?ExceptionGroup|PythonFinalizationError|EncodingWarning|aiter|anext)$/;

/** What Python 3 runs of a `try` that asks whether a builtin exists. Nothing for any other `try`. */
export function armOfNameTest(
  { body, handlers, orElse }: TryStatement,
  isBound: (name: string) => boolean,
): Statement[] | undefined {
  const [first] = body;
  const value = first?.kind === "assign" || first?.kind === "expression" ? first.value : undefined;
  const handler = handlers.find(
    ({ caught }) =>
      caught.length === 0 ||
      caught.some((each) => /^(NameError|Exception)$/.test(dottedName(each) ?? "")),
  );
  if (!handler) return undefined;
  if (body.length === 1 && value?.kind === "name" && isBuiltin(value.id) && !UNSURE.test(value.id))
    return [...body, ...orElse];
  let isMissing = false;
  forEachNode(value, (node) => {
    isMissing ||= node.kind === "name" && PYTHON_2_BUILTINS.has(node.id) && !isBound(node.id);
    return node.kind !== "lambda" && node.kind !== "conditional";
  });
  return isMissing ? handler.body : undefined;
}
