/** Derives the editor's settings and the reference page from the one schema of options. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as esbuild from "esbuild";
import { root } from "./processes.mjs";

/**
 * @typedef {typeof import("../server/src/project/config/options")} Schema
 * @typedef {import("../server/src/project/config/options").Option} Option
 */

const SECTION = "stubwright";
const PAGE = "docs/configuration.md";
const TABLES = /(?<=<!-- begin generated -->\n).*(?=<!-- end generated -->)/s;

const text = { type: "string" };
const list = { type: "array", items: text };

/** @type {Record<Option["type"], { json: object, words: string }>} */
const TYPES = {
  boolean: { json: { type: "boolean" }, words: "boolean" },
  number: { json: { type: "number", exclusiveMinimum: 0 }, words: "number" },
  columns: { json: { type: "integer", minimum: 20 }, words: "number" },
  version: { json: { type: "string", pattern: "^(3\\.\\d+)?$" }, words: "string" },
  choice: { json: text, words: "" },
  string: { json: text, words: "string" },
  path: { json: text, words: "path" },
  program: { json: text, words: "path or program name" },
  strings: { json: list, words: "list of strings" },
  paths: { json: list, words: "list of paths" },
  globs: { json: list, words: "list of globs" },
  map: { json: { type: "object", additionalProperties: text }, words: "table of strings" },
};

/** Settings that have no key in a configuration file. */
const EDITOR_ONLY = {
  generateOnSave: {
    markdownDescription: "Which saved files get their stubs written.",
    type: "string",
    enum: ["tracked", "always", "never"],
    markdownEnumDescriptions: [
      "Files that have a generated stub, or that a configuration file covers.",
      "Every source file in the workspace.",
      "None. Stubs are written only by a command.",
    ],
    default: "tracked",
    scope: "resource",
    order: 0,
  },
  "trace.server": {
    markdownDescription: "Log the messages between VS Code and the language server.",
    type: "string",
    enum: ["off", "messages", "verbose"],
    default: "off",
    scope: "window",
  },
};

/** @returns {Promise<Record<string, string>>} the text that each derived file should have */
export async function derivedFiles() {
  const schema = await loadSchema();
  /** @param {string} name */
  const read = (name) => readFileSync(join(root, name), "utf8").replaceAll("\r\n", "\n");
  const manifest = JSON.parse(read("package.json"));
  manifest.contributes.configuration.properties = settings(schema);
  return {
    "package.json": `${JSON.stringify(manifest, null, 2)}\n`,
    [PAGE]: read(PAGE).replace(TABLES, () => tables(schema)),
  };
}

/** @param {Schema} schema */
function settings({ optionEntries, settingOf }) {
  const shared = optionEntries.map(([key, option], index) => [
    settingOf(key),
    {
      markdownDescription: `${option.description} A configuration file's \`${key}\` beats this.`,
      ...TYPES[option.type].json,
      enum: option.choices,
      default: option.default ?? "",
      // A program's path is of one machine, so Settings Sync must leave it there.
      scope: option.type === "program" ? "machine-overridable" : "resource",
      order: index + 1,
    },
  ]);
  const all = [...Object.entries(EDITOR_ONLY), ...shared];
  return Object.fromEntries(all.map(([name, setting]) => [`${SECTION}.${name}`, setting]));
}

/** @param {Schema} schema */
function tables({ optionEntries, flagOf }) {
  const keys = optionEntries.map(([key, option]) => {
    const isRegular = flagOf(key) === `--${key.replaceAll("_", "-")}`;
    const hasDefault = !["object", "undefined"].includes(typeof option.default);
    return [
      isRegular ? code(key) : `${code(key)} (${code(flagOf(key))})`,
      hasDefault ? valuesOf(option.default, option.choices) : TYPES[option.type].words,
      option.description,
    ];
  });
  const editorOnly = Object.entries(EDITOR_ONLY).map(([name, setting]) => [
    code(name),
    valuesOf(setting.default, setting.enum),
    setting.markdownDescription,
  ]);
  return [
    table(["key", "default, or kind of value", "meaning"], keys),
    "These exist only as editor settings:\n",
    table(["setting", "default", "meaning"], editorOnly),
  ].join("\n");
}

/** @type {(usual: unknown, choices?: readonly string[]) => string} */
function valuesOf(usual, choices = []) {
  const others = choices.filter((each) => each !== usual).map(code);
  return others.length > 0 ? `${code(usual)} (or ${others.join(", ")})` : code(usual);
}

/** @type {(head: string[], rows: string[][]) => string} */
function table(head, rows) {
  return [head, head.map(() => "---"), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |\n`)
    .join("");
}

/** @param {unknown} value */
function code(value) {
  return `\`${value}\``;
}

/**
 * Node 20 cannot import TypeScript.
 * @returns {Promise<Schema>}
 */
async function loadSchema() {
  const { outputFiles } = await esbuild.build({
    entryPoints: [join(root, "server/src/project/config/options.ts")],
    bundle: true,
    format: "esm",
    write: false,
  });
  return import(
    `data:text/javascript;base64,${Buffer.from(outputFiles[0]?.text ?? "").toString("base64")}`
  );
}
