import { invoke } from "../../cpp/semantic/functions";
import type { Callable } from "../../cpp/semantic/value";
import { cppName } from "../../cpp/type";
import type { Holder } from "../holder";
import type { Reading } from "../reading";
import { BindingLibrary } from "./library";
import { Bindings, type System } from "./system";

/** Runs the body of `PYBIND11_MODULE` or `NB_MODULE`. `imported` are the other modules that it met. */
export function readBindings(
  reading: Reading,
  entry: Callable,
  system: System,
): { imported: Holder[]; classes: Bindings["classes"] } {
  const { program, top } = reading;
  const bindings = new Bindings(reading, system);
  const library = new BindingLibrary(bindings);
  program.library = library;
  invoke(program, entry, [{ type: cppName(`${system}::module_`), meaning: top }]);
  return { imported: [...library.imported.values()], classes: bindings.classes };
}
