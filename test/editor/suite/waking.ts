/** A workspace of C++ alone, with no file of a Python project. */
import assert from "node:assert/strict";
import { installedExtension, open, parts } from "./editor";
import { eventually, type Tests } from "./runner";

export const wakingTests: Tests = {
  async "of C++ files, only a binding starts the server"() {
    await open("main.cpp", "int main() { return 0; }\n");
    await eventually(() => assert.ok(installedExtension().isActive, "it did not activate"));
    assert.equal(parts().server.isAwake, false);
    await open("other.cpp", "int other();\n");
    assert.equal(parts().status.item.text, "");

    await open("pets.cpp", "#include <pybind11/pybind11.h>\nPYBIND11_MODULE(pets, m) {}\n");
    await eventually(() => assert.match(parts().status.item.text, /Stub: untracked/));
  },
};
