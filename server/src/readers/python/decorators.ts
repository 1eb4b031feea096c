import { builtin, type Expression, headId, named } from "../../model/expression";
import type { Node } from "../../syntax/ast";
import { resolveNode, type Scope } from "./scope";
import { readDefault, readValue } from "./values";

const ABSTRACT = named("abc", "abstractmethod");

/** Older spellings, which type checkers mark as deprecated or do not follow. */
const REWRITTEN: Record<string, Expression[] | undefined> = {
  "abc.abstractproperty": [builtin("property"), ABSTRACT],
  "abc.abstractclassmethod": [builtin("classmethod"), ABSTRACT],
  "abc.abstractstaticmethod": [builtin("staticmethod"), ABSTRACT],
};

/** Their arguments shape the type, so they stay even when some argument cannot be spelled. */
const SHAPING =
  /^(dataclasses\.dataclass|attrs?\.\w+|pydantic\.dataclasses\.dataclass|typing\.dataclass_transform)$/;

/** The decorators that a stub can spell. Linking decides which of those matter. */
export function readDecorators(nodes: readonly Node[], scope: Scope): Expression[] {
  if (nodes.length === 0) return [];
  return nodes.flatMap((node): Expression[] => {
    const whole = readValue(node, scope);
    if (whole) return REWRITTEN[headId(whole)] ?? [whole];
    const callee = node.kind === "call" ? resolveNode(node.callee, scope) : undefined;
    if (node.kind !== "call" || !callee) return [];
    const id = headId(callee);
    if (id === "functools.lru_cache") return [callee];
    if (/^(typing|warnings)\.deprecated$/.test(id)) {
      const message = node.args[0] && readDefault(node.args[0].value);
      const value: Expression =
        message?.kind === "string" ? message : { kind: "string", value: "" };
      return [{ kind: "call", callee, args: [{ value }] }];
    }
    if (!SHAPING.test(id)) return [];
    const args = node.args.flatMap(({ keyword, value: argument }) => {
      const value = keyword && readValue(argument, scope);
      return value ? [{ keyword, value }] : [];
    });
    return [{ kind: "call", callee, args }];
  });
}
