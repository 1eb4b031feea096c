import type { ParameterKind } from "../../model/declaration";
import { joinDotted } from "../../model/names";

/** What the probe's `describe` request reports. Nothing in it has been judged or parsed. */
export interface RuntimeFacts {
  /** The module that was asked for, then the submodules that live in its binary, then a filled package. */
  modules: [ModuleFacts, ...ModuleFacts[]];
  classes: ClassFacts[];
  /** The names in `sys.modules`. */
  loaded: string[];
}

/** An index into `RuntimeFacts.classes`. Equal numbers are the very same class. */
export type ClassNumber = number;

/** By name: a string annotation as written, a class by its full name, anything else as its repr. */
export type Annotations = Record<string, string>;

export interface ModuleFacts {
  /** The name by which it was reached. */
  name: string;
  /** `__name__`. */
  ownName: string;
  /** Its other names in `sys.modules`. */
  aliases?: string[];
  file?: string;
  /** It has a `__path__`. */
  isPackage: boolean;
  /** The package of a binary that adds members to it. Only those members are listed. */
  isFilled?: boolean;
  doc?: string;
  all?: string[];
  isAllTuple?: boolean;
  annotations?: Annotations;
  members: MemberFacts[];
}

export interface ClassFacts {
  origin: OriginFacts;
  metaclass: ClassNumber;
  bases: ClassNumber[];
  /** Without the class itself. */
  mro: ClassNumber[];
  /** `tp_flags`. */
  flags: number;
  /** The C++ type that pybind11 has registered it for. */
  cppName?: string;
  /** Its own `__dict__`. This and what follows are there for classes that are members, and their bases. */
  members?: MemberFacts[];
  doc?: string;
  textSignature?: string;
  nanobindSignature?: string;
  /** `__orig_bases__`, spelled as annotations are. */
  writtenBases?: string[];
  annotations?: Annotations;
  /** The keys of `__members__`, aliases included. */
  enumMembers?: string[];
}

export type MemberFacts =
  | ({ kind: "function"; name: string } & FunctionFacts)
  | PropertyFacts
  | { kind: "value"; name: string; value: ValueFacts }
  | { kind: "class"; name: string; class: ClassNumber }
  | { kind: "module"; name: string; module: string; file?: string };

export interface FunctionFacts {
  type: ClassNumber;
  /** The `staticmethod`, `classmethod` or `instancemethod` around it. */
  wrapper?: ClassNumber;
  ownName?: string;
  doc?: string;
  textSignature?: string;
  /** `PyMethodDef.ml_flags`. */
  flags?: number;
  /** The type of a built-in function's `__self__`. */
  boundTo?: ClassNumber;
  /** Only for functions that have code. */
  signature?: SignatureFacts;
  /** `__nb_signature__`, which stands for the name and the docstring too. */
  nanobind?: NanobindOverload[];
  /** The docstring of a Boost.Python function with its signatures turned on, when they were off. */
  boostSignatures?: string;
  isAsync?: boolean;
  isAbstract?: boolean;
  /** Only at the top level of a module. */
  origin?: OriginFacts;
}

export interface NanobindOverload {
  signature: string;
  doc?: string;
  defaults?: ValueFacts[];
}

/** Any descriptor that is no function. */
export interface PropertyFacts {
  kind: "property";
  name: string;
  type: ClassNumber;
  doc?: string;
  getter?: FunctionFacts;
  setter?: FunctionFacts;
  isWritable?: boolean;
  /** `PyMemberDef.type`. */
  memberType?: number;
}

/** `inspect.signature`, with the receiver of a method or class method. */
export interface SignatureFacts {
  parameters: { name: string; kind: ParameterKind; annotation?: string; default?: ValueFacts }[];
  returns?: string;
  /** The module in whose scope string annotations were written. */
  module?: string;
}

export interface OriginFacts {
  /** `__module__` and `__qualname__`, which need not be true. */
  module: string;
  name: string;
  /**
   * Present when that name leads back to the object: through a module with no source, a source
   * that defines the name, or a source that only imports it.
   */
  home?: "compiled" | "source" | "importer";
  /** The first binary to be imported that has the object at its top level, and its name there. */
  firstHolder?: { module: string; name: string };
}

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

/** In `tp_flags`: the class can be subclassed. */
export const BASE_TYPE = 1 << 10;

export function classAt(facts: RuntimeFacts, number: ClassNumber): ClassFacts {
  const found = facts.classes[number];
  if (!found) throw new Error(`the probe did not describe class ${number}`);
  return found;
}

const ids = new WeakMap<RuntimeFacts, string[]>();

/** The name that a class gives itself, such as `builtins.staticmethod`. */
export function classId(facts: RuntimeFacts, number: ClassNumber): string {
  let known = ids.get(facts);
  if (!known) {
    known = facts.classes.map(({ origin }) => joinDotted(origin.module, origin.name));
    ids.set(facts, known);
  }
  return known[number] ?? "";
}

type Inherited = ReadonlyMap<string, { member: MemberFacts; owner: ClassNumber }>;

const inherited = new WeakMap<ClassFacts, Inherited>();

/** A class's members with those that it inherits, each with the class that holds it. */
export function inheritedMembers(facts: RuntimeFacts, number: ClassNumber): Inherited {
  const cls = classAt(facts, number);
  const known = inherited.get(cls);
  if (known) return known;
  const found = new Map<string, { member: MemberFacts; owner: ClassNumber }>();
  for (const owner of [number, ...cls.mro]) {
    for (const member of classAt(facts, owner).members ?? []) {
      if (!found.has(member.name)) found.set(member.name, { member, owner });
    }
  }
  inherited.set(cls, found);
  return found;
}
