import type { Direction } from "../../cpp/map";
import { valueOfEntities } from "../../cpp/semantic/evaluate";
import { specializationOf } from "../../cpp/semantic/instances";
import { membersOf, membersOfType } from "../../cpp/semantic/lookup";
import type { Program } from "../../cpp/semantic/program";
import { Scope } from "../../cpp/semantic/scope";
import { resolveTypes, typeOfEntities } from "../../cpp/semantic/types";
import { textOf } from "../../cpp/semantic/value";
import { outlineOf } from "../../cpp/syntax/outline";
import { type CppName, type CppType, cppName, unqualified } from "../../cpp/type";

/** What the project's own `type_caster` does with a type. */
export type Caster =
  | { kind: "opaque" | "unknown" }
  | { kind: "named"; text: string }
  /** It converts as this standard type does. */
  | { kind: "like"; type: CppType };

export function casterOf(
  program: Program,
  type: CppName,
  direction: Direction,
): Caster | undefined {
  const found = specializationOf(program, program.declarationsNamed("type_caster"), [type]);
  if (!found) return undefined;
  const { declaration } = found;
  const scope = new Scope(found.scope);
  scope.self = cppName("type_caster", type);
  scope.add(outlineOf(declaration.body ?? []));
  const members = ["name", "Name"].flatMap((name) =>
    membersOf(program, scope, name, declaration.at),
  );
  const text = textOf(valueOfEntities(program, members));
  // `io_name` gives one spelling for a parameter and another for a result.
  if (text)
    return {
      kind: "named",
      text: text.replace(/@([^@]*)@([^@]*)@/g, direction === "parameter" ? "$1" : "$2"),
    };
  const [base] = resolveTypes(program, declaration.bases, found.scope);
  if (members.length > 0 || base?.kind !== "name") return { kind: "unknown" };
  if (unqualified(base.name) === "type_caster_base") return { kind: "opaque" };
  if (unqualified(base.name) === "optional_caster") {
    const members = membersOfType(program, type, "value_type", declaration.at);
    const held =
      members.length > 0 ? typeOfEntities(program, members, undefined, scope) : type.args[0];
    return held ? { kind: "like", type: cppName("std::optional", held) } : { kind: "unknown" };
  }
  const like = STANDARD_CASTERS.get(unqualified(base.name))?.(base.args, type);
  return like ? { kind: "like", type: like } : { kind: "unknown" };
}

const STANDARD_CASTERS = new Map<string, (args: CppType[], type: CppName) => CppType | undefined>([
  ["list_caster", (args) => cppName("std::vector", ...args.slice(1, 2))],
  ["array_caster", (args) => cppName("std::vector", ...args.slice(1, 2))],
  ["set_caster", (args) => cppName("std::set", ...args.slice(1, 2))],
  ["map_caster", (args) => cppName("std::map", ...args.slice(1, 3))],
  ["dict_caster", (args) => cppName("std::map", ...args.slice(1, 3))],

  ["variant_caster", (_, type) => cppName("std::variant", ...type.args)],
  ["string_caster", () => cppName("std::string")],
  ["copyable_holder_caster", ([held]) => held],
  ["move_only_holder_caster", ([held]) => held],
  ["type_caster", ([other]) => other],
]);
