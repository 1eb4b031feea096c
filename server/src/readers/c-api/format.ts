import * as v from "valibot";
import { readJson } from "../descriptions/json";

/** A type, a declaration or a part of one. `json_type` says which fields apply. */
export interface Item {
  json_type?: string;
  name?: string | null;
  docstring?: string | null;
  quals?: string[];
  type?: Item;
  args?: Item[];
  fields?: Item[];
  members?: Item[];
  dim?: string | number | null;
  value?: string | number | null;
  params?: string[] | null;
  initializer?: string | null;
}

export type Named = Item & { name: string };
export type Api = v.InferOutput<typeof API>;

/** Throws a `Failure` at the place of a mistake. */
export function parseApi(text: string, file: string): Api {
  return readJson(text, file, API, "a C API in the format of LVGL's gen_json");
}

const TEXT = v.nullish(v.string());
const NUMBER = v.nullish(v.union([v.string(), v.number()]));
const ITEM: v.GenericSchema<Item> = v.lazy(() => ANY_ITEM);

const FIELDS = {
  json_type: v.optional(v.string()),
  name: TEXT,
  docstring: TEXT,
  quals: v.optional(v.array(v.string())),
  type: v.optional(ITEM),
  args: v.optional(v.array(ITEM)),
  fields: v.optional(v.array(ITEM)),
  members: v.optional(v.array(ITEM)),
  dim: NUMBER,
  value: NUMBER,
  params: v.nullish(v.array(v.string())),
  initializer: TEXT,
};

const ANY_ITEM = v.object(FIELDS);
const NAMED = v.object({ ...FIELDS, name: v.string() });
const TYPED = v.object({ ...FIELDS, name: v.string(), type: ITEM });
const ENUM = v.object({ ...FIELDS, members: v.array(NAMED) });

const section = <Schema extends v.GenericSchema>(schema: Schema) => v.optional(v.array(schema), []);

const API = v.object({
  // The one section that must be there, which tells this format from any other JSON.
  functions: v.array(TYPED),
  enums: section(ENUM),
  function_pointers: section(TYPED),
  structures: section(ANY_ITEM),
  unions: section(ANY_ITEM),
  variables: section(TYPED),
  typedefs: section(TYPED),
  forward_decls: section(NAMED),
  macros: section(NAMED),
});
