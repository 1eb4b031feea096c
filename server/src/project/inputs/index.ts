import type { InputReader } from "../context";

export interface InputKind {
  /** File names that make an input of this kind when they are named. */
  names: RegExp;
  /** Whether walking a folder picks such files up. */
  isWalked: boolean;
  /** Files that are only a part of an input, such as a `.pxd`. */
  parts?: RegExp;
  /** What its stubs say they are from. A stub that says nothing is from a `.py` file of its name. */
  note?: string;
  load(): Promise<InputModule>;
}

export interface InputModule {
  read: InputReader;
  /** The main files of the inputs that a part belongs to. */
  ownersOf?(part: string): string[];
  /** Whether a file met on a walk, or in the editor, really is an input. */
  accepts?(path: string): boolean;
}

/** Every kind of input. Each is loaded only when it is used. */
export const INPUT_KINDS = {
  python: { names: /\.py$/, isWalked: true, load: () => import("./python") },
  cython: {
    names: /\.pyx$/,
    parts: /\.px[di]$/,
    isWalked: true,
    note: "Cython source",
    load: () => import("./cython"),
  },
  compiled: {
    names: /\.(so|pyd)$/,
    isWalked: true,
    note: "a compiled module",
    load: () => import("./compiled"),
  },
  pyo3: {
    names: /^Cargo\.toml$/,
    parts: /\.rs$/,
    isWalked: true,
    note: "Rust source",
    load: () => import("./pyo3"),
  },
  gir: {
    names: /\.gir$/,
    isWalked: false,
    note: "GObject introspection data",
    load: () => import("./gir"),
  },
  "c-api": {
    names: /\.json$/,
    isWalked: false,
    note: "a C API description",
    load: () => import("./c-api"),
  },
} satisfies Record<string, InputKind>;

export type InputKindName = keyof typeof INPUT_KINDS;
