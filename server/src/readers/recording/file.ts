import * as v from "valibot";
import { append } from "../../model/collections";
import { Failure } from "../../model/finding";
import type { RecordedFunction, RecordedModule, Recording, Seen } from "../../model/recording";
import { type JsonPath, jsonPlaces, readJson } from "../descriptions/json";
import { parseSample, parseSeen } from "./samples";

const VERSION = 1;
const FORMAT = "a record of `stubwright trace`";

const FUNCTION = v.object({
  kind: v.optional(v.picklist(["generator", "coroutine", "async generator"])),
  wrapper: v.optional(v.picklist(["forwarding", "other"])),
  /** Its `Digest`, with a space between the parts. */
  source: v.optional(v.string()),
  calls: v.number(),
  seen: v.array(v.string()),
});

/** Keys hold a dot or a bracket, so none is a member of `Object.prototype`. */
const MODULE = v.object({
  name: v.string(),
  functions: v.record(v.string(), FUNCTION),
  attributes: v.record(v.string(), v.array(v.string())),
});

export type StoredFunction = v.InferOutput<typeof FUNCTION>;
export type StoredModule = v.InferOutput<typeof MODULE>;

/** pyannotate's JSON is a list. */
export const isRecording = (text: string): boolean => /^\s*\{/.test(text) && MARK.test(text);

const MARK = /"stubwright_trace"\s*:/;

/** The modules of a record file as it spells them. A mistake throws a `Failure` at its place. */
export function readStored(text: string, file: string): StoredModule[] {
  const version = Number(new RegExp(`${MARK.source}\\s*(\\d+)`).exec(text)?.[1]);
  if (version > VERSION) {
    const message = `this record has format ${version}, and this Stubwright reads ${VERSION}. Upgrade Stubwright.`;
    throw new Failure("bad-description", message, file, jsonPlaces(text)(["stubwright_trace"]));
  }
  const schema = v.object({ stubwright_trace: v.literal(VERSION), modules: v.array(MODULE) });
  return readJson(text, file, schema, FORMAT).modules;
}

/** Sorted, with a line for each sample, so that a diff shows what is new. */
export function printStored(modules: readonly StoredModule[]): string {
  const sorted = <Value>(record: Record<string, Value>, change: (value: Value) => Value) =>
    Object.fromEntries(
      Object.keys(record)
        .sort()
        .map((key) => [key, change(record[key] as Value)]),
    );
  const printed = modules
    .toSorted((left, right) => (left.name < right.name ? -1 : 1))
    .map(({ name, functions, attributes }) => ({
      name,
      functions: sorted(functions, ({ kind, wrapper, source, calls, seen }) => ({
        ...{ kind, wrapper, source, calls },
        seen: seen.toSorted(),
      })),
      attributes: sorted(attributes, (types) => types.toSorted()),
    }));
  const text = JSON.stringify({ stubwright_trace: VERSION, modules: printed }, undefined, "\t");
  return `${text.replace(/\[\n\t+(".*")\n\t+\]/g, "[$1]")}\n`;
}

/** `Shape.scale` of `Shape.scale(factor, *others)`. */
export const pathOfLabel = (label: string): string => label.split("(", 1)[0] as string;

/** All that some record files hold. A mistake throws a `Failure` at its place. */
export function readRecording(files: readonly { file: string; text: string }[]): Recording {
  const modules = new Map<string, Gathered>();
  for (const { file, text } of files) {
    const refuse = (cause: string, at: JsonPath): never => {
      const message = `${cause}. Correct it, or record the types again.`;
      throw new Failure("bad-description", message, file, jsonPlaces(text)(["modules", ...at]));
    };
    for (const [index, stored] of readStored(text, file).entries()) {
      const name = stored.name.normalize("NFKC");
      const module = modules.get(name) ?? { functions: new Map(), attributes: new Map() };
      modules.set(name, module);
      gather(module, stored, (cause, at) => refuse(cause, [index, ...at]));
    }
  }
  return modules;
}

interface Gathered extends RecordedModule {
  functions: Map<string, RecordedFunction[]>;
  attributes: Map<string, Seen[]>;
}

function gather(
  module: Gathered,
  { functions, attributes }: StoredModule,
  refuse: (cause: string, at: JsonPath) => never,
): void {
  for (const [label, { kind, wrapper, source, calls, seen }] of Object.entries(functions)) {
    const listed =
      /\((.*)\)$/.exec(label)?.[1] ??
      refuse("this name is not of the form `area(width, height)`", ["functions", label]);
    const path = pathOfLabel(label);
    const parameters = listed ? listed.split(", ").map((each) => unmangled(each, path)) : [];
    const samples = seen.map((text, at) => {
      const sample = parseSample(text);
      if (sample?.arguments.length === parameters.length) return sample;
      const cause = "these types are not of the form `(int, str) -> bool`, one for each parameter";
      return refuse(cause, ["functions", label, "seen", at]);
    });
    const [whole, exits] = source?.split(" ") ?? [];
    const digest = whole && exits ? { whole, exits } : undefined;
    append(module.functions, path, {
      parameters,
      kind,
      wrapper,
      digest,
      calls,
      samples,
    });
  }
  for (const [key, types] of Object.entries(attributes)) {
    const path = key.replace(/[^.]*$/, (name) => unmangled(name, key));
    for (const [at, text] of types.entries())
      append(
        module.attributes,
        path,
        parseSeen(text) ?? refuse("this is no type", ["attributes", key, at]),
      );
  }
}

/** Inside the class `Shape`, Python compiles `__size` as `_Shape__size`. */
function unmangled(name: string, path: string): string {
  const owner = path.split(".").at(-2)?.replace(/^_+/, "");
  return owner ? name.replace(`_${owner}__`, "__") : name;
}
