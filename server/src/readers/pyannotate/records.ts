import * as v from "valibot";
import { Failure } from "../../model/finding";
import { parseSignature } from "../../signatures/parse";
import type { WrittenSignature } from "../../signatures/written";
import { type JsonPath, jsonPlaces, readJson } from "../descriptions/json";

/** What pyannotate saw of one function. */
export interface TypeRecord {
  /** The source file as it was recorded, with forward slashes. */
  path: string;
  /** Counted from one: that of the first decorator, or else of the `def`. */
  line?: number;
  /** `Class.method` for an ordinary method, and a bare name for any other function. */
  name: string;
  /** Types by position, without `self` or `cls`. */
  calls: WrittenSignature[];
  /** The calls are overloads, to be kept apart. Otherwise they are samples, to be united. */
  areOverloads: boolean;
}

const SIGNATURE = v.object({ arg_types: v.array(v.string()), return_type: v.string() });
const SCHEMA = v.array(
  v.object({
    path: v.string(),
    line: v.nullish(v.number()),
    func_name: v.string(),
    type_comments: v.nullish(v.array(v.string())),
    signature: v.nullish(SIGNATURE),
    overloads: v.nullish(v.array(SIGNATURE)),
  }),
);

/** Reads pyannotate's JSON. A mistake throws a `Failure` at its place. */
export function readRecords(text: string, file: string): TypeRecord[] {
  const placeOf = jsonPlaces(text);
  const refuse = (cause: string, at: JsonPath): Failure =>
    new Failure(
      "bad-description",
      `${cause}. Correct it, or record the types again.`,
      file,
      placeOf(at),
    );
  const parse = (comment: string, at: JsonPath): WrittenSignature => {
    const written = parseSignature(plainNames(comment), { style: "types" });
    if (written?.returns && written.problems.every(({ kind }) => kind === "unreadable"))
      return written;
    throw refuse("these types are not of the form `(int, str) -> bool`", at);
  };
  const spell = (signature: v.InferOutput<typeof SIGNATURE>): string =>
    `(${signature.arg_types.join(", ")}) -> ${signature.return_type}`;

  return readJson(text, file, SCHEMA, "pyannotate JSON").map((entry, index) => {
    const { overloads, signature, type_comments } = entry;
    let calls: WrittenSignature[];
    if (overloads?.length)
      calls = overloads.map((each, at) => parse(spell(each), [index, "overloads", at]));
    else if (signature) calls = [parse(spell(signature), [index, "signature"])];
    else if (type_comments)
      calls = type_comments.map((each, at) => parse(each, [index, "type_comments", at]));
    else throw refuse("this entry has no `type_comments`, `signature` or `overloads`", [index]);
    return {
      path: entry.path.replaceAll("\\", "/"),
      line: entry.line ?? undefined,
      // Python normalizes its identifiers so.
      name: entry.func_name.normalize("NFKC"),
      calls,
      areOverloads: Boolean(overloads?.length),
    };
  });
}

/** Stands for the colon of `module:Outer.Inner`, which tells where the module's name ends. */
export const MODULE_END = ".__within__.";

/** Makes a Python name of each recorded one. A class made inside a function cannot be named. */
function plainNames(comment: string): string {
  return comment.normalize("NFKC").replace(/(?:[\p{XID_Continue}.:]|<\w+>|-(?!>))+/gu, (name) => {
    if (/^[-\d.]+$/.test(name)) return name;
    return /[<-]/.test(name) ? "Unknown" : name.replace(":", MODULE_END);
  });
}
