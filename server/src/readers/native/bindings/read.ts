import { invoke } from "../../cpp/semantic/functions";
import type { Callable } from "../../cpp/semantic/value";
import { cppName } from "../../cpp/type";
import type { Holder } from "../holder";
import type { Reading } from "../reading";
import { BindingLibrary } from "./library";
import { Bindings, type System } from "./system";

/** Runs the body of `PYBIND11_MODULE` or `NB_MODULE`. Gives the other modules that it imports. */
export function readBindings(reading: Reading, entry: Callable, system: System): Holder[] {
  const { program, top } = reading;
  const library = new BindingLibrary(new Bindings(reading, system));
  program.library = library;
  invoke(program, entry, [{ type: cppName(`${system}::module_`), meaning: top }]);
  return [...library.imported.values()];
}
