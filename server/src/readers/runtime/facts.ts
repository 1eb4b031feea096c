import * as v from "valibot";
import { joinDotted } from "../../model/names";

/** What the probe's `describe` request reports. Nothing in it has been judged or parsed. */
export type RuntimeFacts = v.InferOutput<typeof RUNTIME_FACTS>;
export type ModuleFacts = v.InferOutput<typeof MODULE>;
export type ClassFacts = v.InferOutput<typeof CLASS>;
export type MemberFacts = v.InferOutput<typeof MEMBER>;
export type FunctionFacts = v.InferOutput<typeof FUNCTION>;
export type PropertyFacts = Extract<MemberFacts, { kind: "property" }>;
export type SignatureFacts = v.InferOutput<typeof SIGNATURE>;
export type OriginFacts = v.InferOutput<typeof ORIGIN>;

/** An index into `RuntimeFacts.classes`. Equal numbers are the very same class. */
export type ClassNumber = number;

export interface ValueFacts {
  type: ClassNumber;
  /** Only for `None`, `...`, numbers, strings and bytes of moderate length. */
  repr?: string;
  /** The text of something such as `list[int]` or a `TypeVar`. */
  typeForm?: string;
  /** What limits a `TypeVar`. */
  bound?: string;
  constraints?: string[];
  /** `__nb_signature__`: the declaration that a data member asks for. */
  nanobindSignature?: string;
  /** The value is itself a class. */
  class?: ClassNumber;
  /** The name, the value and the own docstring of an enum's member. */
  member?: string;
  inner?: ValueFacts;
  doc?: string;
  /** For built-in containers: the length, the first items or keys, and a dict's first values. */
  length?: number;
  items?: ValueFacts[];
  values?: ValueFacts[];
}

export function classAt(facts: RuntimeFacts, number: ClassNumber): ClassFacts {
  const found = facts.classes[number];
  if (!found) throw new Error(`the probe did not describe class ${number}`);
  return found;
}

/** The name that a class gives itself, such as `builtins.staticmethod`. */
export function classId(facts: RuntimeFacts, number: ClassNumber): string {
  const { module, name } = classAt(facts, number).origin;
  return joinDotted(module, name);
}

/** A class's members with those that it inherits, each with the class that holds it. */
export function inheritedMembers(
  facts: RuntimeFacts,
  number: ClassNumber,
): Map<string, { member: MemberFacts; owner: ClassNumber }> {
  const found = new Map<string, { member: MemberFacts; owner: ClassNumber }>();
  for (const owner of [number, ...classAt(facts, number).mro]) {
    for (const member of classAt(facts, owner).members ?? []) {
      if (!found.has(member.name)) found.set(member.name, { member, owner });
    }
  }
  return found;
}

const text = v.optional(v.string());
const flag = v.optional(v.boolean());
const integer = v.optional(v.number());
/** By name: a string annotation as written, a class by its full name, anything else as its repr. */
const annotations = v.optional(v.record(v.string(), v.string()));

const VALUE: v.GenericSchema<ValueFacts> = v.object({
  type: v.number(),
  repr: text,
  typeForm: text,
  bound: text,
  constraints: v.optional(v.array(v.string())),
  nanobindSignature: text,
  class: integer,
  member: text,
  doc: text,
  inner: v.optional(v.lazy(() => VALUE)),
  length: integer,
  items: v.optional(v.array(v.lazy(() => VALUE))),
  values: v.optional(v.array(v.lazy(() => VALUE))),
});

const ORIGIN = v.object({
  /** `__module__` and `__qualname__`, which need not be true. */
  module: v.string(),
  name: v.string(),
  /**
   * Present when that name leads back to the object: through a module with no source, a source
   * that defines the name, or a source that only imports it.
   */
  home: v.optional(v.picklist(["compiled", "source", "importer"])),
  /** The first binary to be imported that has the object at its top level, and its name there. */
  firstHolder: v.optional(v.object({ module: v.string(), name: v.string() })),
});

/** `inspect.signature`, with the receiver of a method or class method. */
const SIGNATURE = v.object({
  parameters: v.array(
    v.object({
      name: v.string(),
      kind: v.picklist(["positional-only", "ordinary", "args", "keyword-only", "kwargs"]),
      annotation: text,
      default: v.optional(VALUE),
    }),
  ),
  returns: text,
  /** The module in whose scope string annotations were written. */
  module: text,
});

const FUNCTION = v.object({
  type: v.number(),
  /** The `staticmethod`, `classmethod` or `instancemethod` around it. */
  wrapper: integer,
  ownName: text,
  doc: text,
  textSignature: text,
  /** `PyMethodDef.ml_flags`. */
  flags: integer,
  /** The type of a built-in function's `__self__`. */
  boundTo: integer,
  /** For functions that have code; for all others too with `evaluatesSignatures`. */
  signature: v.optional(SIGNATURE),
  /** `__nb_signature__`, which stands for the name and the docstring too. */
  nanobind: v.optional(
    v.array(v.object({ signature: v.string(), doc: text, defaults: v.array(VALUE) })),
  ),
  /** The docstring of a Boost.Python function with its signatures turned on, when they were off. */
  boostSignatures: text,
  isAsync: flag,
  isAbstract: flag,
  /** Only at the top level of a module. */
  origin: v.optional(ORIGIN),
});

const MEMBER = v.variant("kind", [
  v.object({ kind: v.literal("function"), name: v.string(), ...FUNCTION.entries }),
  v.object({ kind: v.literal("value"), name: v.string(), value: VALUE }),
  /** Any descriptor that is no function. */
  v.object({
    kind: v.literal("property"),
    name: v.string(),
    type: v.number(),
    doc: text,
    getter: v.optional(FUNCTION),
    setter: v.optional(FUNCTION),
    isWritable: flag,
    /** `PyMemberDef.type`. */
    memberType: integer,
  }),
  v.object({ kind: v.literal("class"), name: v.string(), class: v.number() }),
  v.object({ kind: v.literal("module"), name: v.string(), module: v.string(), file: text }),
]);

const CLASS = v.object({
  origin: ORIGIN,
  metaclass: v.number(),
  bases: v.array(v.number()),
  /** Without the class itself. */
  mro: v.array(v.number()),
  /** `tp_flags`. */
  flags: v.number(),
  /** The C++ type that pybind11 has registered it for. */
  cppName: text,
  /** Its own `__dict__`. This and what follows are there for classes that are members, and their bases. */
  members: v.optional(v.array(MEMBER)),
  doc: text,
  textSignature: text,
  nanobindSignature: text,
  /** `__orig_bases__`, spelled as annotations are. */
  writtenBases: v.optional(v.array(v.string())),
  annotations,
  /** The keys of `__members__`, aliases included. */
  enumMembers: v.optional(v.array(v.string())),
});

const MODULE = v.object({
  /** The name by which it was reached. */
  name: v.string(),
  /** `__name__`. */
  ownName: v.string(),
  file: text,
  /** It has a `__path__`. */
  isPackage: v.boolean(),
  /** The package of a binary that adds members to it. Only those members are listed. */
  isFilled: flag,
  doc: text,
  all: v.optional(v.array(v.string())),
  annotations,
  members: v.array(MEMBER),
});

export const RUNTIME_FACTS = v.object({
  version: v.tuple([v.number(), v.number()]),
  /** The module that was asked for, then the submodules that live in its binary, then a filled package. */
  modules: v.tupleWithRest([MODULE], MODULE),
  classes: v.array(CLASS),
  /** The names in `sys.modules`. */
  loaded: v.array(v.string()),
});
