import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import manifest from "../../package.json";
import { cacheFolder } from "../../scripts/python-environment.mjs";
import { cargoManifest } from "../support/cargo";
import { Folder, folderWith, REPOSITORY } from "../support/folder";
import { hasProgram, need, PYTHON, pyrightErrors, runPython } from "../support/judges";
import { attempt, copyOfRepository, lendPackages, makeEnvironment, succeed } from "./clone";

const scratch = new Folder();
const OUR_WHEEL = scratch.path(`stubwright-${manifest.version}-py3-none-any.whl`);
const OURS = `stubwright @ ${pathToFileURL(OUR_WHEEL)}`;

beforeAll(() => {
  const clone = lendPackages(copyOfRepository());
  succeed([PYTHON, "-m", "pip", "wheel", "-w", scratch.root, "."], clone.root);
  clone.remove();
});
afterAll(() => scratch.remove());

const SCIKIT_BUILD = ["scikit-build-core==1.2.1"];
const MESON = ["meson-python==0.22.1", "meson==1.13.1"];

const pyproject = (name: string, requires: string[], backend: string, rest = "") =>
  [
    `[build-system]\nrequires = ${JSON.stringify(requires)}\nbuild-backend = "${backend}"`,
    `[project]\nname = "${name}"\nversion = "1.0"\n${rest}\n`,
  ].join("\n");

const sources = (name: string) => ({
  [`src/${name}/__init__.py`]: "from ._core import area as area\n",
  [`src/${name}/units.py`]: "METRE = 1.0\n",
  "core.c": `
    #include <Python.h>
    static PyObject *area(PyObject *self, PyObject *r) { return PyFloat_FromDouble(3); }
    static PyMethodDef methods[] = {{"area", area, METH_O, "area(r: float, /) -> float"}, {NULL}};
    static struct PyModuleDef module = {PyModuleDef_HEAD_INIT, "${name}._core", NULL, -1, methods};
    PyMODINIT_FUNC PyInit__core(void) { return PyModule_Create(&module); }`,
});

const cmakeLists = (name: string, added = "") => `
    cmake_minimum_required(VERSION 3.18)
    project(${name} C)
    find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
    Python_add_library(_core MODULE WITH_SOABI core.c)
    install(TARGETS _core DESTINATION ${name})
    ${added}`;

const mesonBuild = (name: string) => `
    project('${name}', 'c')
    py = import('python').find_installation(pure: false)
    py.extension_module('_core', 'core.c', install: true, subdir: '${name}')
    py.install_sources('src/${name}/__init__.py', 'src/${name}/units.py', subdir: '${name}')`;

const MANUAL = readFileSync(join(REPOSITORY, "docs/wheels.md"), "utf8");

/** So that what is tested is what the manual says. */
function fromManual(text: string) {
  expect(MANUAL).toContain(text);
  return text;
}

const PROJECTS: Record<string, () => Record<string, string>> = {
  "scikit-build-core": () => ({
    ...sources("geo"),
    "pyproject.toml": pyproject("geo", [...SCIKIT_BUILD, OURS], "scikit_build_core.build"),
    "CMakeLists.txt": cmakeLists(
      "geo",
      `${fromManual("find_package(Stubwright REQUIRED)")}
    ${fromManual("stubwright_add_stub(stubs TARGET _core MODULE geo._core PY_TYPED INSTALL_DESTINATION .)")}`,
    ),
  }),
  "meson-python": () => ({
    ...sources("geo"),
    "pyproject.toml": pyproject(
      "geo",
      [...MESON, OURS],
      fromManual("stubwright.backends:meson_python"),
    ),
    "meson.build": mesonBuild("geo"),
  }),
  setuptools: () => ({
    ...sources("geo"),
    "pyproject.toml": pyproject(
      "geo",
      ["setuptools==84.2.1", OURS],
      fromManual("stubwright.backends:setuptools"),
      '[tool.setuptools]\next-modules = [{ name = "geo._core", sources = ["core.c"] }]',
    ),
  }),
  maturin: () => ({
    "src/geo/__init__.py": "from ._core import area as area\n",
    "Cargo.toml": cargoManifest("_core"),
    "src/lib.rs": `
      #[pyo3::pymodule]
      mod _core {
          #[pyo3::pyfunction]
          fn area(r: f64) -> f64 { 3.0 * r * r }
      }`,
    "pyproject.toml": pyproject(
      "geo",
      ["maturin==1.16.0", OURS],
      fromManual("stubwright.backends:maturin"),
      '[tool.maturin]\nmodule-name = "geo._core"\npython-source = "src"\nprofile = "dev"',
    ),
  }),
};

const USE = `
  from typing import assert_type
  from geo import area
  assert_type(area(1.0), float)
  area("wide")  # pyright: ignore`;

test.for(Object.keys(PROJECTS))("a wheel of %s holds stubs that check", (backend, context) => {
  const tools = backend === "maturin" ? ["cargo"] : ["cmake", "ninja"];
  need(context, tools.every(hasProgram), tools.join(" and "));
  const project = folderWith(PROJECTS[backend]?.());
  const site = folderWith({ "use.py": USE });
  // A folder of its own, since PyO3 is built anew for each environment.
  const env = { CARGO_TARGET_DIR: join(cacheFolder, "maturin") };
  succeed([PYTHON, "-m", "pip", "wheel", "-w", "wheels", "."], project.root, env);
  const [wheel = ""] = readdirSync(project.path("wheels"));
  // Unlike pip, it holds each file to its line in RECORD.
  succeed([PYTHON, "-m", "wheel", "unpack", wheel], project.path("wheels"));
  const install = ["install", "--no-compile", "--target", site.root, join("wheels", wheel)];
  succeed([PYTHON, "-m", "pip", ...install], project.root);

  expect(readdirSync(site.path("geo"))).toEqual(expect.arrayContaining(["_core.pyi", "py.typed"]));
  expect(runPython(["-c", "import geo; print(geo.area(1.0))"], site.root).said).toBe("3.0\n");
  expect(pyrightErrors(site.root)).toEqual([]);
  expect(readdirSync(project.path("src/geo")).filter((name) => !name.endsWith(".py"))).toEqual([]);
});

describe("an editable install", () => {
  const EDITABLE = {
    meson: {
      "pyproject.toml": pyproject("meson_geo", [], "mesonpy"),
      "meson.build": `${mesonBuild("meson_geo")}
    made = configure_file(input: 'made.in', output: 'made.py', copy: true)
    py.install_sources(made, subdir: 'meson_geo')`,
    },
    cmake: {
      "pyproject.toml": pyproject("cmake_geo", [], "scikit_build_core.build"),
      "CMakeLists.txt": cmakeLists(
        "cmake_geo",
        "install(FILES made.in DESTINATION cmake_geo RENAME made.py)",
      ),
    },
  };
  let environment: ReturnType<typeof makeEnvironment>;
  beforeAll(() => {
    environment = makeEnvironment(scratch.path("editable"));
    const install = ["install", "--no-compile", OUR_WHEEL, ...SCIKIT_BUILD, ...MESON];
    succeed([...environment.pip, ...install], scratch.root);
  });

  test.for(["meson", "cmake"] as const)("by %s has its stubs with its sources", (tool, context) => {
    need(context, ["cmake", "ninja"].every(hasProgram), "CMake and Ninja");
    const name = `${tool}_geo`;
    const project = folderWith({
      ...sources(name),
      ...EDITABLE[tool],
      "made.in": "from .units import METRE\nMILE = METRE * 1609\n",
    });
    const env = { PATH: `${join(environment.folder, "bin")}:${process.env.PATH}` };
    succeed([...environment.pip, "install", "--no-build-isolation", "-e", "."], project.root, env);
    const generate = (folder: Folder, ...args: string[]) =>
      succeed([environment.stubwright, "generate", "-v", "-q", ...args], folder.root, env);
    const lines = (folder: string, ...stubs: [string, string][]) =>
      stubs.map(([outcome, stem]) => `${outcome} ${folder}/${name}/${stem}.pyi\n`).join("");

    expect(generate(project, "-m", `${name}._core`)).toBe(lines("src", ["written", "_core"]));
    expect(generate(project, "-p", name)).toBe(
      lines(
        "src",
        ["written", "__init__"],
        ["written", "units"],
        ["current", "_core"],
        ["written", "made"],
      ),
    );
    expect(project.read(`src/${name}/made.pyi`)).toContain("MILE: float");
    project.write({ "src/use.py": USE.replace("geo", name) });
    expect(pyrightErrors(project.path("src"))).toEqual([]);

    // From elsewhere it is an installed package like any other, which now ships its types.
    const elsewhere = folderWith();
    generate(elsewhere, "-p", name, "--force");
    for (const stem of ["__init__", "units", "_core", "made"])
      expect(existsSync(elsewhere.path(`typings/${name}/${stem}.pyi`)), stem).toBe(true);

    if (tool !== "meson") return;
    // Its finder builds the module again, which now fails.
    project.write({ "core.c": "broken" });
    expect(attempt([environment.stubwright, "generate", "-p", name], project.root, env)).toEqual({
      code: 2,
      said: expect.stringContaining("could not be listed"),
    });
  });
});
