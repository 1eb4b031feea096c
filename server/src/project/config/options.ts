/** The one schema: validation, flags, editor settings and the reference page all come from it. */
export const OPTIONS = {
  include: option("globs", "Sources to cover, as globs. Empty means the whole folder."),
  exclude: option("globs", "Sources to leave out, as globs."),
  modules: option("strings", "Modules to find by their import name.", "-m, --module"),
  packages: option("strings", "Packages to find by import name, with submodules.", "-p, --package"),
  output_dir: option(
    "path",
    "Where stubs go, in place of beside their sources.",
    "-o, --output-dir",
  ),
  include_docstrings: toggle(true, "Copy docstrings into stubs."),
  include_private: toggle(false, "Keep private names that nothing public needs."),
  respect_all: toggle(true, "Leave out names that `__all__` does not list."),
  export_less: toggle(false, "Do not re-export imports unless the source marks them so."),
  union_style: choice(
    ["modern", "legacy"],
    "Write `A | None`, or `Optional[A]` and `Union[A, B]`.",
  ),
  alias_style: choice(
    ["compatible", "pep695", "auto"],
    "Write `X: TypeAlias = ...`, or `type X = ...`, or each alias as its source does.",
  ),
  target_version: option(
    "version",
    'The oldest Python that stubs serve, such as `"3.10"`. From `requires-python` when unset.',
  ),
  line_length: { ...option("columns", "The width at which lines are broken."), default: 88 },
  execution_mode: choice(
    ["ast_only", "runtime", "auto"],
    "Whether Python source is also imported, for members made at run time. `auto` falls back to the source.",
  ),
  infer_types: toggle(false, "Take types from NumPy, Google and Sphinx docstring prose."),
  read_installed: toggle(
    false,
    "Also take types from the stubs and inline types of the interpreter's packages.",
  ),
  strict: toggle(false, "Exit with 1 on warnings."),
  type_map: option("map", "Types to replace, such as `ns::Thing` with `pkg.Thing`."),
  pattern_files: option(
    "paths",
    "nanobind pattern files that replace declarations.",
    "--pattern-file",
  ),
  py_typed: toggle(false, "Write a `py.typed` marker beside the top-level stubs."),
  stub_package: toggle(false, "Write each package's stubs to `NAME-stubs`, as PEP 561 has it."),
  checksum: toggle(true, "Put a checksum in each stub's header. With none, branches merge in git."),
  merge_on_save: toggle(false, "Keep a hand-written stub's docstrings in step on every save."),
  disabled_rules: option("strings", "Lint rules to turn off.", "--disable-rule"),
  python: option("program", "The interpreter that imports modules."),
  search_paths: option("paths", "Folders that hold top-level modules.", "--search-path"),
  import_timeout: { ...option("number", "Seconds that one import may take."), default: 60 },
  doxygen: option("paths", "Doxygen XML folders that describe compiled modules."),
  implicit_conversions: option(
    "map",
    "What else a parameter of a type takes, such as `str` with `Ar.ResolvedPath`. Used with `doxygen`.",
  ),
  type_info: option("paths", "Records of `stubwright trace`, or of pyannotate."),
  doc_dir: option("paths", "Folders of Sphinx `.rst` files with signatures."),
  gir_paths: option("paths", "Folders to search for included `.gir` files.", "--gir-path"),
  c_api_prefix: option(
    "string",
    "The prefix of a C API's names, such as `lv`. Guessed when unset.",
  ),
  c_api_module: option("string", "The module that a C API becomes. The file's name when unset."),
  c_api_base: option("string", "The class that a C API's widgets extend. Guessed when unset."),
} as const;

export type OptionKey = keyof typeof OPTIONS;

/** What each kind of option holds once it is loaded. Paths are absolute by then. */
interface Values {
  boolean: boolean;
  number: number;
  columns: number;
  version: string | undefined;
  string: string | undefined;
  path: string | undefined;
  /** A path, or a bare name to look for on `PATH`. */
  program: string | undefined;
  strings: readonly string[];
  paths: readonly string[];
  globs: readonly string[];
  map: Readonly<Record<string, string>>;
}

export interface Option {
  type: keyof Values | "choice";
  description: string;
  default: unknown;
  choices?: readonly string[];
  /** When it is not simply the key with dashes. */
  flag?: string;
}

export type Config = {
  readonly [Key in OptionKey]: (typeof OPTIONS)[Key] extends { choices: readonly (infer Choice)[] }
    ? Choice
    : Values[(typeof OPTIONS)[Key]["type"] & keyof Values];
};

export const optionEntries = Object.entries(OPTIONS) as [OptionKey, Option][];

export const DEFAULT_CONFIG = Object.fromEntries(
  optionEntries.map(([key, { default: value }]) => [key, value]),
) as Config;

export function flagOf(key: OptionKey): string {
  return (OPTIONS[key] as Option).flag ?? `--${key.replaceAll("_", "-")}`;
}

/** The editor setting, without its `stubwright.` section: `outputDir` for `output_dir`. */
export function settingOf(key: OptionKey): string {
  return key.replace(/_(\w)/g, (_, letter: string) => letter.toUpperCase());
}

function option<Type extends keyof Values>(
  type: Type,
  description: string,
  flag?: string,
): Option & { type: Type } {
  const isList = type === "strings" || type === "paths" || type === "globs";
  return { type, description, flag, default: isList ? [] : type === "map" ? {} : undefined };
}

function toggle(value: boolean, description: string): Option & { type: "boolean" } {
  return { type: "boolean", description, default: value };
}

function choice<const Choices extends readonly string[]>(
  choices: Choices,
  description: string,
): Omit<Option, "choices"> & { type: "choice"; choices: Choices } {
  return { type: "choice", description, choices, default: choices[0] };
}
