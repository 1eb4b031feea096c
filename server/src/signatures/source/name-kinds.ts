import { firstPart } from "../../model/names";
import type { Node, Statement } from "../../syntax/ast";
import { dottedName, forEachStatement, targetLeaves } from "../../syntax/walk";

/** What a name is, as far as its own file shows. An `import` may be anything. */
export type NameKind = "type" | "function" | "value" | "module" | "import";

const TYPE_MAKERS =
  /(?:^|\.)(?:TypeVar|TypeVarTuple|ParamSpec|NewType|NamedTuple|namedtuple|TypedDict|\w*Enum)$/;

const known = new WeakMap<readonly Statement[], Map<string, NameKind>>();

/**
 * The names that one scope binds, in any branch and even if it deletes them: enough to tell a type
 * from a word of prose, and so much cheaper than reading the module. A star import binds `*`.
 */
export function nameKindsOf(body: readonly Statement[]): ReadonlyMap<string, NameKind> {
  const cached = known.get(body);
  if (cached) return cached;
  const kinds = new Map<string, NameKind>();
  const bind = (name: string, kind: NameKind): void => {
    // `except ImportError: Thing = None` does not make `Thing` a value.
    if (kind !== "value" || !kinds.has(name)) kinds.set(name, kind);
  };
  forEachStatement(body, (statement) => {
    if (statement.kind === "function") bind(statement.name.id, "function");
    else if (statement.kind === "class" || statement.kind === "alias")
      bind(statement.name.id, "type");
    else if (statement.kind === "import") {
      const kind = statement.from === undefined ? "module" : "import";
      for (const { name, alias } of statement.names) bind(alias ?? firstPart(name), kind);
    } else if (statement.kind === "assign") {
      for (const target of statement.targets.flatMap(targetLeaves)) {
        if (target.kind !== "name") continue;
        const isType = /^_*[A-Z]/.test(target.id) && makesType(statement.value);
        bind(target.id, isType ? "type" : "value");
      }
    }
  });
  known.set(body, kinds);
  return kinds;
}

function makesType(value: Node | undefined): boolean {
  if (value?.kind === "call") return TYPE_MAKERS.test(dottedName(value.callee) ?? "");
  if (value?.kind === "subscript") return makesType(value.of);
  if (value?.kind === "operation") return value.operator === "|" && value.operands.some(makesType);
  return /(?:^|\.)(?:_*[A-Z][A-Z\d]*[a-z]\w*|[a-z]+)$/.test(dottedName(value) ?? "");
}
