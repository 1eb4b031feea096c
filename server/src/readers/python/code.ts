import type { Body, Code } from "../../model/code";
import { type Expression, headId } from "../../model/expression";
import type { FunctionStatement, Statement } from "../../syntax/ast";
import { docstringNode, forEachNode, forEachStatement, nodesOf } from "../../syntax/walk";
import { bodyScope, resolveNode, type Scope } from "./scope";
import { readType } from "./types";
import { writtenVariableType } from "./written-types";

/** A statement as inference gets it. Its annotations are read now, while the file's scopes are at hand. */
export function codeOf(statement: Statement, scope: Scope): Code {
  const { text } = scope.file.tree;
  let { start } = statement;
  const hasBlock =
    statement.kind === "function" || statement.kind === "loop" || statement.kind === "with";
  while (hasBlock && (text[start - 1] === " " || text[start - 1] === "\t")) start -= 1;
  const own = text.slice(start, statement.end);
  let declared: Record<number, Expression> | undefined;
  const declare = (offset: number, type: Expression | undefined): void => {
    if (!type) return;
    declared ??= {};
    declared[offset] = type;
  };
  const mayCast = own.includes("cast(");
  const inner = statement.kind === "function" ? bodyScope(scope) : scope;
  forEachStatement(statement.kind === "function" ? statement.body : [statement], (each) => {
    if (each.kind === "assign" && each.annotation)
      declare(each.start - start, readType(each.annotation, scope));
    else if (each.kind === "assign" && scope.file.hasTypeComments) {
      const written = writtenVariableType(each, scope);
      if (written?.origin === "comment") declare(each.start - start, written.type);
    }
    for (const root of mayCast ? nodesOf(each) : []) {
      forEachNode(root, (node) => {
        const cast =
          node.kind === "call" &&
          headId(resolveNode(node.callee, inner)) === "typing.cast" &&
          node.args[0];
        if (cast) declare(node.end - start - 1, readType(cast.value, scope));
      });
    }
  });
  return { text: own, declared };
}

export function bodyOf(statement: FunctionStatement, scope: Scope): Body {
  const { text, declared } = isLambda(statement, scope)
    ? lambdaCode(statement, scope)
    : codeOf(statement, scope);
  return {
    text,
    declared,
    isGenerator: text.includes("yield") && yields(statement.body),
    isPlaceholder: isPlaceholder(
      statement.body,
      scope.owner !== undefined || statement.decorators.length > 0,
    ),
  };
}

const isLambda = ({ parameterSpan }: FunctionStatement, { file }: Scope): boolean =>
  file.tree.text[parameterSpan.start] !== "(";

function lambdaCode({ parameters, body }: FunctionStatement, { file }: Scope): Code {
  const { text } = file.tree;
  const list = text.slice(parameters[0]?.start ?? 0, parameters.at(-1)?.end ?? 0);
  const [only] = body;
  const value =
    only?.kind === "return" && only.value ? text.slice(only.value.start, only.value.end) : "";
  return { text: `def _(${list}): return (${value})` };
}

/** Even a `yield` that never runs makes a generator. */
function yields(body: readonly Statement[]): boolean {
  let found = false;
  forEachStatement(body, (statement) => {
    for (const root of nodesOf(statement)) {
      forEachNode(root, ({ kind }) => {
        found ||= kind === "yield";
        return kind !== "lambda";
      });
    }
  });
  return found;
}

/** A method or decorated function that does nothing, or only gives `None`, is there to be replaced. */
function isPlaceholder(body: Statement[], isReplaceable: boolean): boolean {
  const [only, second] = body.filter((statement) => !docstringNode(statement));
  if (!only || second) return !only && isReplaceable;
  if (only.kind === "expression") return isReplaceable && only.value.kind === "constant";
  if (only.kind !== "return") return isReplaceable && only.kind === "pass";
  return (
    isReplaceable && (!only.value || (only.value.kind === "constant" && only.value.type === "none"))
  );
}
