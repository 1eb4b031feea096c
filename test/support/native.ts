import { relative } from "node:path";
import { expect } from "vitest";
import { openProject } from "../../server/src/project/project";
import { parsePython } from "../../server/src/syntax/parse";
import { folderWith } from "./folder";

/** What a walk makes of C and C++ files: the stubs by path, and each finding as `file:line rule`. */
export async function readSources(files: Record<string, string | Buffer>) {
  const { root } = folderWith(files);
  const project = await openProject({ from: root, folder: root, flags: { line_length: 200 } });
  const nameOf = (path = "") => relative(root, path).replaceAll("\\", "/");
  const stubs: Record<string, string> = {};
  const findings: string[] = [];
  for (const input of (await project.discover()).inputs) {
    const build = await project.build(input);
    for (const { path, text } of build.stubs) {
      expect(parsePython(text).errors).toEqual([]);
      stubs[nameOf(path)] = text;
    }
    for (const { file, range, rule } of build.findings)
      findings.push(`${nameOf(file)}:${(range?.start.line ?? -1) + 1} ${rule}`);
  }
  return { stubs, findings };
}

export const linesOf = (stub = "") => stub.split("\n").map((line) => line.trim());

/** `m.pyi` holds each of these lines, at any depth, and nothing was reported. */
export async function checkNative(files: Record<string, string>, ...lines: string[]) {
  const { stubs, findings } = await readSources(files);
  expect(findings).toEqual([]);
  for (const line of lines) expect(linesOf(stubs["m.pyi"])).toContain(line);
}

/** A pybind11 module `m`. With `before` on one line, `body` starts at line 5. */
export const pybind11 = (before: string, body: string) =>
  `#include <pybind11/stl.h>
   namespace py = pybind11; using namespace py::literals;
   ${before}
   PYBIND11_MODULE(m, m) {
   ${body}
   }`;

/** A C API module `m` with these rows in its table. `init` may add to `m`. */
export const cApi = (before: string, rows: string, init = "") =>
  `#include <Python.h>
   ${before}
   static PyMethodDef methods[] = {${rows}{NULL}};
   static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "m", NULL, -1, methods};
   PyMODINIT_FUNC PyInit_m(void) { PyObject *m = PyModule_Create(&definition); ${init} return m; }`;
