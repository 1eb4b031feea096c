import type { Place } from "../../model/finding";

/** What one `.gir` file says, without the parts that PyGObject cannot reach. */
export interface Namespace {
  name: string;
  version: string;
  file: string;
  includes: Include[];
  types: Map<string, Compound | Enumeration | Callback | Alias>;
  functions: Callable[];
  constants: Constant[];
}

export interface Include {
  name: string;
  version: string;
  place: Place;
}

export interface Entity {
  name: string;
  /** What C, and so the documentation, calls it. */
  cName?: string;
  doc?: string;
  deprecation?: string;
  place: Place;
}

export interface TypeReference {
  /** `utf8`, or a name with its namespace such as `Gio.File`. Empty when it is not given. */
  name: string;
  isArray: boolean;
  elements: TypeReference[];
  /** The position of the parameter that holds an array's length. */
  length?: number;
}

export interface Value {
  name: string;
  type: TypeReference;
  doc?: string;
  direction: "in" | "out" | "inout";
  isNullable: boolean;
  isSkipped: boolean;
  /** The positions of the parameters that hold a callback's data, and free it. */
  closure?: number;
  destroy?: number;
}

export interface Callable extends Entity {
  role: "function" | "method" | "constructor" | "virtual-method" | "signal";
  parameters: Value[];
  result: Value;
}

export interface Callback extends Callable {
  kind: "callback";
}

export interface Alias extends Entity {
  kind: "alias";
  target: TypeReference;
}

export interface Constant extends Entity {
  type: TypeReference;
  value: string;
}

/** A field of a structure, or a property of an object. */
export interface Attribute extends Entity {
  type: TypeReference;
  isWritable: boolean;
  isConstructOnly: boolean;
  getter?: string;
}

export interface Compound extends Entity {
  kind: "class" | "interface" | "record";
  parent?: string;
  interfaces: string[];
  /** The record whose methods are this class's class methods. */
  typeStruct?: string;
  isBoxed: boolean;
  /** Another library wraps it, as pycairo does. */
  isForeign: boolean;
  isOpaque: boolean;
  callables: Callable[];
  fields: Attribute[];
  properties: Attribute[];
}

export interface Enumeration extends Entity {
  kind: "enumeration" | "bitfield";
  members: (Entity & { value: string })[];
  functions: Callable[];
}
