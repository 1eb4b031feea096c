import { annotation, bind, functionOf } from "../model/build";
import type {
  ClassDeclaration,
  FunctionDeclaration,
  ImportDeclaration,
  Module,
  Parameter,
} from "../model/declaration";
import { builtin, type Expression, NONE, named } from "../model/expression";
import { OPERATORS } from "../model/special-methods";
import { findMembers, mapMembers, memberIndex } from "../model/walk";
import { fromVersion } from "../semantic/conditions";

// How CPython shows the slots of an extension type, whether Cython or PyO3 filled them.

const SLOT = new RegExp(
  `^__(?:[ri]?(?:${OPERATORS.join("|")})|r?divmod|str|repr|hash|richcmp|lt|le|eq|ne|gt|ge|bool|int|float|index|pos|neg|abs|invert|a?iter|a?next|await|len|contains|(?:get|set|del)(?:item|attr)|getattribute|get|set|delete|(?:get|release)buffer)__$`,
);

export const EQUALITY = ["__eq__", "__ne__"];
export const ORDERING = ["__lt__", "__le__", "__gt__", "__ge__"];

/** For a class whose instances are larger than its base's, so no two such classes can be mixed. */
export const DISJOINT_BASE = named("typing_extensions", "disjoint_base");

/** Python shows the buffer slots as methods only from 3.12 on. */
export const HAS_BUFFER_METHODS = fromVersion(12);

/** Type checkers know a condition only when it is spelled `sys.platform` or `sys.version_info`. */
export const IMPORT_SYS: ImportDeclaration = { kind: "import", name: "sys", module: "sys" };

/** Whether a method of this name goes in a slot, where it takes no keywords. */
export const isSlot = (name: string): boolean => SLOT.test(name);

/** A method whose parameters are all positional, as a slot's are. */
export function slotMethod(
  name: string,
  result: Expression,
  types: Record<string, Expression> = {},
): FunctionDeclaration {
  const parameters = Object.entries(types).map(
    ([each, type]): Parameter => ({
      name: each,
      kind: "positional-only",
      annotation: annotation(type, "binding"),
    }),
  );
  return functionOf(
    name,
    bind({ parameters, returns: annotation(result, "binding"), decorators: [] }, "instance"),
  );
}

/** The method that stands for `__getbuffer__` or `__releasebuffer__`. */
export function bufferMethod(name: string): FunctionDeclaration | undefined {
  const view = builtin("memoryview");
  if (name === "__getbuffer__") return slotMethod("__buffer__", view, { flags: builtin("int") });
  return name === "__releasebuffer__"
    ? slotMethod("__release_buffer__", NONE, { buffer: view })
    : undefined;
}

const NEVER = named("typing_extensions", "Never");
const PAIRS = [
  ...[...OPERATORS, "divmod"].map((name) => [`__${name}__`, `__r${name}__`]),
  ["__lt__", "__gt__"],
  ["__le__", "__ge__"],
];

/**
 * One slot serves both `__add__` and `__radd__`, so a class that defines one has the other too, and
 * stubtest asks for it. It accepts nothing. A class with a foreign base may inherit a real one.
 */
export function withPartners(module: Module, isExtensionType: (name: string) => boolean): Module {
  const body = mapMembers(module.body, (member) => {
    const lineage =
      member.kind === "class" && isExtensionType(member.name) && lineageOf(member, module);
    return lineage ? { ...member, body: [...member.body, ...partnersIn(member, lineage)] } : member;
  });
  return { ...module, body };
}

/** A class and its ancestors; nothing when one of them is not in the module. */
function lineageOf(owner: ClassDeclaration, module: Module): ClassDeclaration[] | undefined {
  const found = new Set([owner]);
  for (const { bases } of found) {
    for (const base of bases) {
      const isOwn = base.kind === "name" && base.module === module.name;
      const [parent] = isOwn ? findMembers(module.body, base.name) : [];
      if (parent?.kind !== "class") return undefined;
      found.add(parent);
    }
  }
  return [...found];
}

function partnersIn(owner: ClassDeclaration, lineage: ClassDeclaration[]): FunctionDeclaration[] {
  return PAIRS.filter((pair) => pair.some((name) => memberIndex(owner.body).has(name)))
    .flat()
    .filter((name) => !lineage.some(({ body }) => memberIndex(body).has(name)))
    .map((name) => {
      const method = slotMethod(name, NEVER, { other: NEVER });
      if (name.endsWith("pow__")) method.signatures[0]?.parameters.push(MODULUS);
      return method;
    });
}

const MODULUS: Parameter = {
  name: "modulus",
  kind: "positional-only",
  annotation: annotation(NONE, "binding"),
  default: NONE,
};
