import * as v from "valibot";
import { RAISED } from "../../readers/runtime/raised";

/** The names to look up in a module or class, each with the names to look up inside it. */
export type Wanted = [name: string, inside: Wanted | null][];

const Value = v.object({
  /** The qualified names of its class and that class's bases. */
  classes: v.array(v.string()),
  /** For `None`, a bool, a number or a string; a string's is its plain text. */
  literal: v.optional(v.string()),
});

const Parameter = v.object({
  name: v.string(),
  kind: v.picklist(["positional-only", "ordinary", "args", "keyword-only", "kwargs"]),
  default: v.optional(Value),
});

export type RuntimeValue = v.InferOutput<typeof Value>;
export type RuntimeParameter = v.InferOutput<typeof Parameter>;

/** What `getattr` found under one name. */
export interface RuntimeObject extends RuntimeValue {
  name: string;
  /** `opaque` when looking it up raised an error. */
  kind: "module" | "class" | "callable" | "value" | "opaque";
  /** Its `__module__`. */
  module?: string;
  parameters?: RuntimeParameter[];
  isAsync?: boolean;
  isAsyncGenerator?: boolean;
  /** The class of a callable's `__self__`. */
  boundTo?: string;
  /** How a class holds it. */
  slot?: RuntimeSlot;
  /** Present for a class whose inside was wanted. */
  members?: RuntimeObject[];
  /** An enum's members. */
  choices?: string[];
  /** The attributes that an enum's members hold themselves. */
  choiceAttributes?: string[];
  /** The class is marked `@final`, or cannot be subclassed. */
  isFinal?: boolean;
  /** The full name of a metaclass that none of the class's bases has. */
  newMetaclass?: string;
}

const Slot = v.object({
  /** The classes of the object in the class's `__dict__`, before any descriptor ran. */
  classes: v.array(v.string()),
  /** The name of the class whose `__dict__` has it. */
  holder: v.string(),
  /** In the class's own `__dict__`. */
  isOwn: v.boolean(),
  /** Inherited from `object`. */
  isUniversal: v.boolean(),
  hasGet: v.boolean(),
  isReadOnly: v.boolean(),
  isBoundToClass: v.boolean(),
  /** The class hands it out unchanged. */
  isUnchanged: v.boolean(),
  isAbstract: v.boolean(),
});

export type RuntimeSlot = v.InferOutput<typeof Slot>;

const Member: v.GenericSchema<RuntimeObject> = v.object({
  ...Value.entries,
  name: v.string(),
  kind: v.picklist(["module", "class", "callable", "value", "opaque"]),
  module: v.optional(v.string()),
  parameters: v.optional(v.array(Parameter)),
  isAsync: v.optional(v.boolean()),
  isAsyncGenerator: v.optional(v.boolean()),
  boundTo: v.optional(v.string()),
  slot: v.optional(Slot),
  members: v.optional(v.array(v.lazy(() => Member))),
  choices: v.optional(v.array(v.string())),
  choiceAttributes: v.optional(v.array(v.string())),
  isFinal: v.optional(v.boolean()),
  newMetaclass: v.optional(v.string()),
});

const Imported = v.object({
  name: v.string(),
  /** Its `__name__`, which differs when the name asked for is an alias. */
  realName: v.string(),
  file: v.optional(v.string()),
  members: v.array(Member),
  all: v.optional(v.array(v.string())),
  submodules: v.array(v.object({ name: v.string(), file: v.optional(v.string()) })),
  /** What its source binds by `def`, `class` or `=`. Absent for a compiled module. */
  assigned: v.optional(v.array(v.string())),
  /** What its source binds by `import`, `for` or `with`. */
  incidental: v.optional(v.array(v.string())),
  /** What its source binds under `if TYPE_CHECKING`. */
  typeOnly: v.optional(v.array(v.string())),
});

export type RuntimeModule = v.InferOutput<typeof Imported>;

/** The probe's answer to `verify`. */
export const VerifyFacts = v.object({
  version: v.array(v.number()),
  platform: v.string(),
  modules: v.array(v.union([Imported, v.object({ name: v.string(), error: RAISED })])),
  /** The attributes of base classes that have no stub here. One that was not found is left out. */
  bases: v.array(v.tuple([v.string(), v.array(v.string())])),
});

export type VerifyFacts = v.InferOutput<typeof VerifyFacts>;
