import type { Module } from "../model/declaration";
import type { Finding } from "../model/finding";
import type { Input } from "./context";

export interface Stub {
  path: string;
  /** The model as printed: linked, inferred and overridden, with places and origins. */
  module: Module;
  /** With no header. */
  text: string;
}

export interface Build {
  input: Input;
  stubs: Stub[];
  findings: Finding[];
}
