import type { Module } from "../../model/declaration";

/** For a `.py` module that imports `cython`: leaves what Python sees once it is compiled. */
export function adaptPurePython(module: Module): Module {
  return module;
}
