import * as v from "valibot";

const REFERENCE = v.object({
  /** The part of KLayout that declares the class, such as `db`. */
  part: v.string(),
  path: v.string(),
});

export type ClassReference = v.InferOutput<typeof REFERENCE>;

export interface TypeFacts {
  /** The name of an `ArgType` constant without `Type`, such as `Double`. */
  kind: string;
  isIterator?: boolean;
  target?: ClassReference;
  item?: TypeFacts;
  key?: TypeFacts;
}

const TYPE: v.GenericSchema<TypeFacts> = v.object({
  kind: v.string(),
  isIterator: v.optional(v.boolean()),
  target: v.optional(REFERENCE),
  item: v.optional(v.lazy(() => TYPE)),
  key: v.optional(v.lazy(() => TYPE)),
});

const METHOD = v.object({
  /** Its names as Ruby has them. The first is the primary one. */
  synonyms: v.array(v.object({ name: v.string(), isGetter: v.boolean(), isSetter: v.boolean() })),
  doc: v.string(),
  isStatic: v.boolean(),
  isConstructor: v.boolean(),
  isSignal: v.boolean(),
  result: TYPE,
  /** A name may be empty. A default is a literal's repr, or `...`. */
  parameters: v.array(v.object({ name: v.string(), type: TYPE, default: v.optional(v.string()) })),
});

export type MethodFacts = v.InferOutput<typeof METHOD>;

const ENTRY = v.object({
  name: v.string(),
  role: v.picklist(["method", "getter", "setter"]),
  method: METHOD,
});

/** One overload under one of its Python names. */
export type Entry = v.InferOutput<typeof ENTRY>;

export interface ClassFacts {
  name: string;
  doc: string;
  self: ClassReference;
  base?: ClassReference;
  /** The keys of the Python class's `__dict__`. */
  attributes: string[];
  /** KLayout's own account of the Python names. Older versions give `methods` instead. */
  table?: Entry[];
  methods?: MethodFacts[];
  children: ClassFacts[];
}

const CLASS: v.GenericSchema<ClassFacts> = v.object({
  name: v.string(),
  doc: v.string(),
  self: REFERENCE,
  base: v.optional(REFERENCE),
  attributes: v.array(v.string()),
  table: v.optional(v.array(ENTRY)),
  methods: v.optional(v.array(METHOD)),
  children: v.array(v.lazy(() => CLASS)),
});

/** The probe's answer to `klayout_api`. */
export const KLAYOUT_FACTS = v.object({
  /** The Python module of each part that is installed. */
  homes: v.record(v.string(), v.string()),
  classes: v.array(CLASS),
});

export type KLayoutFacts = v.InferOutput<typeof KLAYOUT_FACTS>;
