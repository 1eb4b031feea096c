import { basename } from "node:path";
import type { InputKind } from "../context";
import { HEADER_EXTENSIONS, SOURCE_EXTENSIONS } from "./native/extensions";

export const PYTHON: InputKind = {
  name: "python",
  files: [".py"],
  language: "Python",
  form: "source",
  isModuleFile: true,
  isLinkable: true,
  mayImport: (config) => config.execution_mode !== "ast_only",
  enrichers: [
    { load: () => import("../enrichers/wrapped-binary") },
    {
      applies: (config) => config.execution_mode !== "ast_only",
      load: () => import("../enrichers/executed-source"),
    },
  ],
  load: () => import("./python"),
};

const CYTHON: InputKind = {
  name: "cython",
  files: [".pyx"],
  language: "Cython",
  parts: [".pxd", ".pxi"],
  form: "source",
  isModuleFile: true,
  isCompiled: true,
  note: "Cython source",
  mayImport: () => true,
  enrichers: [{ load: () => import("../enrichers/built-module") }],
  load: () => import("./cython"),
};

/** Also the kind of a module that only the interpreter can find. */
export const COMPILED: InputKind = {
  name: "compiled",
  files: [".so", ".pyd"],
  form: "binary",
  isModuleFile: true,
  note: "a compiled module",
  mayImport: () => true,
  enrichers: [
    { load: () => import("../enrichers/klayout") },
    { applies: (config) => config.doxygen.length > 0, load: () => import("../enrichers/doxygen") },
  ],
  load: () => import("./compiled"),
};

const PYO3: InputKind = {
  name: "pyo3",
  files: ["Cargo.toml"],
  parts: [".rs"],
  form: "source",
  ownsBinariesBelow: true,
  note: "Rust source",
  mayImport: () => true,
  enrichers: [{ load: () => import("../enrichers/built-module") }],
  load: () => import("./pyo3"),
};

const NATIVE: InputKind = {
  name: "native",
  files: SOURCE_EXTENSIONS,
  parts: HEADER_EXTENSIONS,
  form: "source",
  hasCommonExtension: true,
  mayBePart: true,
  mendsSource: true,
  note: "C or C++ source",
  mayImport: () => true,
  load: () => import("./native"),
};

const GIR: InputKind = {
  name: "gir",
  files: [".gir"],
  form: "description",
  note: "GObject introspection data",
  load: () => import("./gir"),
};

const C_API: InputKind = {
  name: "c-api",
  files: [".json"],
  form: "description",
  hasCommonExtension: true,
  note: "a C API description",
  load: () => import("./c-api"),
};

/** No file is of this kind by its name: it is chosen for a package that goes to `typings/`. */
export const SHIPPED: InputKind = {
  name: "shipped",
  files: [],
  form: "description",
  note: "the stub that the package ships",
  load: () => import("./shipped"),
};

/** Nor of this: it is chosen for a Python source that only an editable install's build has. */
export const MADE: InputKind = {
  name: "made",
  files: [],
  form: "source",
  isModuleFile: true,
  note: "a source that the build makes",
  load: () => import("./made"),
};

/** Every kind of input. Each is loaded only when it is used. */
export const INPUT_KINDS: readonly InputKind[] = [
  PYTHON,
  CYTHON,
  COMPILED,
  PYO3,
  NATIVE,
  GIR,
  C_API,
];

/** The kind whose main files are named like this one. */
export const kindOfFile = (path: string): InputKind | undefined =>
  INPUT_KINDS.find(({ files }) => isNamedLike(path, files));

/** The kind whose inputs have parts that are named like this file. */
export const kindOfPart = (path: string): InputKind | undefined =>
  INPUT_KINDS.find(({ parts = [] }) => isNamedLike(path, parts));

/** Whether walking a folder picks up the files of a kind. */
export const isWalked = (kind: InputKind | undefined): boolean =>
  kind !== undefined && kind.form !== "description";

/** Whether a file of this kind is a source with one stub, of its own name. */
export const isModuleSource = (kind: InputKind | undefined): boolean =>
  kind?.form === "source" && kind.isModuleFile === true;

export const MODULE_SOURCE_EXTENSIONS: readonly string[] = INPUT_KINDS.filter(
  isModuleSource,
).flatMap(({ files }) => files);

const isNamedLike = (path: string, names: readonly string[]): boolean =>
  names.some((name) =>
    name.startsWith(".") ? path.toLowerCase().endsWith(name) : basename(path) === name,
  );
