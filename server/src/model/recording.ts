import type { ParameterKind } from "./declaration";

/** What `stubwright trace` saw, by module. */
export type Recording = ReadonlyMap<string, RecordedModule>;

export interface RecordedModule {
  /** By their dotted path. Accessors and the arms of a branch share one. */
  functions: ReadonlyMap<string, readonly RecordedFunction[]>;
  /** By the dotted path of a class that assigns them, and their name. */
  attributes: ReadonlyMap<string, readonly Seen[]>;
}

export interface RecordedFunction {
  /** With their stars, and without `self` or `cls`. */
  parameters: readonly string[];
  kind?: "generator" | "coroutine" | "async generator";
  /** Callers reach it through one, and may get something else. Unless that forwards, they may pass something else too. */
  wrapper?: "forwarding" | "other";
  /** Of its text when it was recorded. */
  digest?: Digest;
  /** Those that were sampled and did not raise. */
  calls: number;
  samples: readonly Sample[];
}

/** Fingerprints of a function, by which a later version is told from it. */
export interface Digest {
  whole: string;
  /** Of the lines that return or yield. */
  exits: string;
}

export interface Sample {
  /** One for each parameter. That of `*args` or `**kwargs` is the type of its items. */
  arguments: readonly Argument[];
  /** What it returned, or for a generator what it yielded. */
  result: Seen;
}

export interface Argument {
  type: Seen;
  /** It was the very object that is the default. */
  isDefault: boolean;
}

/** The classes of some values. It is empty when there were none. */
export type Seen = readonly SeenClass[];

export interface SeenClass {
  /** Empty for builtins, and for `None`, `iterator`, `mock` and `?`, a class with no name. */
  module: string;
  name: string;
  /** The types of a container's items. Empty for an empty one, and absent when it was not looked into. */
  args?: readonly Seen[];
  /** A tuple too long to list. */
  isVariadic?: boolean;
}

/** A parameter as a record names it. */
export const starred = ({ name, kind }: { name: string; kind: ParameterKind }): string =>
  (kind === "args" ? "*" : kind === "kwargs" ? "**" : "") + name;

/** A mock, or an instance of a class that only tests have. */
export const isDouble = ({ module, name }: SeenClass): boolean => module === "" && name === "mock";
