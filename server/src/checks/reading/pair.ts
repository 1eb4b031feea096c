import type { Module } from "../../model/declaration";
import type { Stub } from "./stub";

/** A hand-written stub and its source. */
export interface Pair {
  stub: Stub;
  source: Module;
}
