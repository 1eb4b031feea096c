import type { Signature } from "../../model/declaration";
import type { Expression } from "../../model/expression";
import { joinDotted } from "../../model/names";
import type { Catalog } from "./catalog";
import type { ClassNumber, MemberFacts, ModuleFacts } from "./facts";
import type { Memo } from "./memo";

/** What wrote a signature, which decides what its words mean. */
export type Dialect = "pybind11" | "nanobind" | "boost" | "cython" | "swig" | "c" | "python";

/** Where the reader is. */
export interface RuntimeContext {
  catalog: Catalog;
  module: ModuleFacts;
  /** The module's members by name. */
  globals: ReadonlyMap<string, MemberFacts>;
  /** The dialect of built-in functions that do not show their maker. */
  dialect: Dialect;
  /** The dotted path of the member being read, inside the module. */
  path: string;
  /** The class that holds the member. */
  owner?: ClassNumber;
  /** The position in the module of the top-level member being read. */
  position: number;
  signatures: Memo<Signature[]>;
  types: Memo<Expression | undefined>;
  warn(finding: { rule: string; message: string; foreignType?: string }): void;
}

export const qualifiedName = ({ module, path }: RuntimeContext): string =>
  joinDotted(module.name, path);
