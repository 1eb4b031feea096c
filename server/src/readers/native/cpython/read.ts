import { invoke } from "../../cpp/semantic/functions";
import type { Callable } from "../../cpp/semantic/value";
import type { Reading } from "../reading";
import { CpythonLibrary } from "./library";

export const INIT_PREFIX = "PyInit_";

/** Runs a module's `PyInit_` function. */
export function readCpython(reading: Reading, entry: Callable): void {
  const library = new CpythonLibrary(reading);
  reading.program.library = library;
  invoke(reading.program, entry, []);
  library.finish();
  if (!library.hasDefinition)
    reading.lack(
      reading.top,
      entry.declaration.at,
      "the `PyModuleDef` of this module was not found",
    );
}
