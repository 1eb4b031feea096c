import { execFileSync, spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { pathOf, write } from "./editor";
import { need } from "./runner";

const PYTHON = process.env.STUBWRIGHT_TEST_PYTHON ?? "python3";

function askPython(python: string, expression: string): string {
  const program = `import sysconfig; print(${expression})`;
  return execFileSync(python, ["-c", program], { encoding: "utf8" }).trim();
}

/**
 * Compiles the C API module `name` into `folder`, which may be absolute. Each function takes
 * `(x, /)`. Importing the module makes the file `NAME.imported` in the workspace.
 */
export function buildModule(name: string, folder: string, functions: string[]): void {
  need(!spawnSync("cc", ["--version"]).error, "a C compiler");
  const rows = functions.map(
    (each) => `{"${each}", same, METH_O, "${each}($module, x, /)\\n--\\n\\nThe ${each} of x."},`,
  );
  write(
    `${name}.c`,
    `#include <Python.h>
     static PyObject *same(PyObject *self, PyObject *x) { Py_INCREF(x); return x; }
     static PyMethodDef methods[] = { ${rows.join(" ")} {NULL} };
     static PyModuleDef module = { PyModuleDef_HEAD_INIT, "${name}", NULL, -1, methods };
     PyMODINIT_FUNC PyInit_${name}(void) {
       fclose(fopen(${JSON.stringify(pathOf(`${name}.imported`))}, "w"));
       return PyModule_Create(&module);
     }`,
  );
  const include = askPython(PYTHON, "sysconfig.get_path('include')");
  const link = process.platform === "darwin" ? ["-undefined", "dynamic_lookup"] : [];
  const args = ["-shared", "-fPIC", `-I${include}`, ...link, `${name}.c`];
  execFileSync("cc", [...args, "-o", `${folder}/${name}.so`], { cwd: pathOf(".") });
  // The source would stand in for the binary.
  rmSync(pathOf(`${name}.c`));
}

/** A virtual environment in the workspace, with no packages. */
export function makeEnvironment(name: string): { python: string; packages: string } {
  execFileSync(PYTHON, ["-m", "venv", "--without-pip", pathOf(name)]);
  const program = process.platform === "win32" ? "Scripts/python.exe" : "bin/python";
  const python = pathOf(`${name}/${program}`);
  return { python, packages: askPython(python, "sysconfig.get_path('platlib')") };
}
