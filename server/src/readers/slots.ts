import { annotation, bind, functionOf } from "../model/build";
import type {
  ClassDeclaration,
  FunctionDeclaration,
  ImportDeclaration,
  Parameter,
} from "../model/declaration";
import { builtin, constant, type Expression, NONE, named } from "../model/expression";
import { memberIndex } from "../model/walk";

// How CPython shows the slots of an extension type, whether Cython or PyO3 filled them.

const OPERATORS = "add sub mul matmul truediv floordiv mod pow lshift rshift and xor or".split(" ");
const IN_PLACE = new RegExp(`^__i(?:${OPERATORS.join("|")})__$`);
const SLOT = new RegExp(
  `^__(?:[ri]?(?:${OPERATORS.join("|")})|r?divmod|str|repr|hash|richcmp|lt|le|eq|ne|gt|ge|bool|int|float|index|pos|neg|abs|invert|a?iter|a?next|await|len|contains|(?:get|set|del)(?:item|attr)|getattribute|get|set|delete|(?:get|release)buffer)__$`,
);

export const EQUALITY = ["__eq__", "__ne__"];
export const ORDERING = ["__lt__", "__le__", "__gt__", "__ge__"];

/** For a class whose instances are larger than its base's, so no two such classes can be mixed. */
export const DISJOINT_BASE = named("typing_extensions", "disjoint_base");

/** Python shows the buffer slots as methods only from 3.12 on. */
export const HAS_BUFFER_METHODS: Expression = {
  kind: "operation",
  operator: ">=",
  operands: [
    named("sys", "version_info"),
    { kind: "tuple", items: [constant("3"), constant("12")] },
  ],
};

/** Type checkers know a condition only when it is spelled `sys.platform` or `sys.version_info`. */
export const IMPORT_SYS: ImportDeclaration = { kind: "import", name: "sys", module: "sys" };

/** Whether a method of this name goes in a slot, where it takes no keywords. */
export const isSlot = (name: string): boolean => SLOT.test(name);

export const isInPlace = (name: string): boolean => IN_PLACE.test(name);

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
 * stubtest asks for it. It accepts nothing. A class with a base may inherit a real one instead.
 */
export function withPartners(owner: ClassDeclaration): ClassDeclaration {
  if (owner.bases.length > 0) return owner;
  const defined = memberIndex(owner.body);
  const partners = PAIRS.filter((pair) => pair.some((name) => defined.has(name)))
    .flat()
    .filter((name) => !defined.has(name))
    .map((name) => {
      const method = slotMethod(name, NEVER, { other: NEVER });
      if (name.endsWith("pow__")) method.signatures[0]?.parameters.push(MODULUS);
      return method;
    });
  return { ...owner, body: [...owner.body, ...partners] };
}

const MODULUS: Parameter = {
  name: "modulus",
  kind: "positional-only",
  annotation: annotation(NONE, "binding"),
  default: NONE,
};
