import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { cacheFolder } from "../../scripts/python-environment.mjs";
import { dedent } from "./folder";
import { PYTHON } from "./judges";

export type System = "c" | "pybind11" | "pybind11-2.10" | "nanobind" | "boost" | "cython" | "swig";

/**
 * Builds an extension module for the test interpreter, or reuses an identical earlier build.
 * `name` may be dotted, and `beside` holds files that the source includes.
 * @returns the binary, which is `folder/<name as a path><suffix>`; SWIG's is `_name`, beside its proxy
 */
export function compile(
  system: System,
  name: string,
  source: string,
  folder: string,
  beside: Record<string, string> = {},
) {
  const stem = name.slice(name.lastIndexOf(".") + 1);
  const binary = `${system === "swig" ? "_" : ""}${stem}${interpreter().suffix}`;
  const built = cached([system, name, source, beside], (work) => {
    const files = { ...beside, [stem + EXTENSIONS[system]]: source };
    for (const [file, text] of Object.entries(files)) writeFileSync(join(work, file), dedent(text));
    const compiler = system === "c" ? ["gcc"] : ["g++", "-std=c++17"];
    run(
      [...compiler, ...commonFlags(), "-shared", ...prepare(system, name, work), "-o", binary],
      work,
    );
  });
  const target = join(folder, ...name.split(".").slice(0, -1), binary);
  mkdirSync(dirname(target), { recursive: true });
  // As a linker does, so that a process that has the old one loaded is not disturbed.
  rmSync(target, { force: true });
  copyFileSync(join(built, binary), target);
  if (system === "swig")
    copyFileSync(join(built, `${stem}.py`), join(dirname(target), `${stem}.py`));
  return target;
}

/** Whether Boost.Python is installed for the test interpreter's version. */
export function hasBoost() {
  const library = `libboost_python${interpreter().tag}.so`;
  const found = spawnSync("g++", [`-print-file-name=${library}`], { encoding: "utf8" });
  return !found.error && found.stdout.trim() !== library;
}

const EXTENSIONS: Record<System, string> = {
  c: ".c",
  pybind11: ".cpp",
  "pybind11-2.10": ".cpp",
  nanobind: ".cpp",
  boost: ".cpp",
  cython: ".pyx",
  swig: ".i",
};

/** Runs the system's own generator, if it has one, and gives the compiler's arguments. */
function prepare(system: System, name: string, work: string) {
  const stem = name.slice(name.lastIndexOf(".") + 1);
  const source = stem + EXTENSIONS[system];
  const { packages, tag } = interpreter();
  switch (system) {
    case "c":
      return [source];
    case "pybind11":
      return [source, `-I${packages}/pybind11/include`, `-I${packages}/numpy/_core/include`];
    case "pybind11-2.10":
      return [source, `-I${oldPybind11()}/pybind11/include`];
    case "nanobind": {
      const root = `${packages}/nanobind`;
      const includes = [`-I${root}/include`, `-I${root}/ext/robin_map/include`];
      const library = cached(["nanobind library"], (folder) => {
        const flags = [...commonFlags(), ...includes, "-c", `${root}/src/nb_combined.cpp`];
        run(["g++", "-std=c++17", ...flags], folder);
      });
      return [source, ...includes, join(library, "nb_combined.o")];
    }
    case "boost":
      return [source, `-lboost_python${tag}`];
    case "cython":
      run([PYTHON, "-m", "cython", "-3", "--cplus", "--module-name", name, source], work);
      return [`${stem}.cpp`];
    case "swig":
      run([join(dirname(PYTHON), "swig"), "-c++", "-python", source], work);
      return [`${stem}_wrap.cxx`];
  }
}

/** One environment cannot hold two versions, so this one is installed apart. */
function oldPybind11() {
  const requirement = "pybind11==2.10.4";
  return cached([requirement], (folder) => {
    run([PYTHON, "-m", "pip", "install", "-q", "--target", ".", requirement], folder);
  });
}

/** A folder that `fill` has filled, once for each key and each set of installed versions. */
function cached(key: unknown[], fill: (folder: string) => void) {
  const { suffix, packages } = interpreter();
  const versions = readdirSync(packages).filter((name) =>
    /^(cython|nanobind|pybind11|swig)-/i.test(name),
  );
  const hash = createHash("sha256").update(JSON.stringify([key, suffix, versions]));
  const folder = join(cacheFolder, "builds", hash.digest("hex").slice(0, 20));
  if (existsSync(folder)) return folder;
  mkdirSync(dirname(folder), { recursive: true });
  const work = mkdtempSync(`${folder}-`);
  try {
    fill(work);
    renameSync(work, folder);
  } catch (error) {
    rmSync(work, { recursive: true, force: true });
    // Another test may have finished the same build first.
    if (!existsSync(folder)) throw error;
  }
  return folder;
}

const commonFlags = () => ["-O0", "-w", "-fPIC", `-I${interpreter().include}`];

let known: { suffix: string; include: string; packages: string; tag: string } | undefined;

function interpreter() {
  const script = `import json, sysconfig as s; print(json.dumps(dict(
    suffix=s.get_config_var("EXT_SUFFIX"), include=s.get_path("include"),
    packages=s.get_path("platlib"), tag=s.get_config_var("py_version_nodot"))))`;
  known ??= JSON.parse(run([PYTHON, "-c", script]));
  return known as NonNullable<typeof known>;
}

function run([program = "", ...args]: string[], cwd?: string) {
  const done = spawnSync(program, args, { cwd, encoding: "utf8", maxBuffer: 2 ** 26 });
  if (done.status !== 0) throw new Error(`${program} failed: ${done.error ?? done.stderr}`);
  return done.stdout;
}
