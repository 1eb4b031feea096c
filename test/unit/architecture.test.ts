import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { expect, test } from "vitest";
import { INPUT_KINDS } from "../../server/src/project/inputs";
import { REPOSITORY } from "../support/folder";

const SERVER = join(REPOSITORY, "server/src");
const SHELLS = ["cli", "lsp", "api.ts"];

const layerOf = (path: string) => relative(SERVER, path).split(sep)[0] as string;
const rankOf = (layer: string) =>
  SHELLS.includes(layer) ? 3 : layer === "project" ? 2 : ["db", "model"].includes(layer) ? 0 : 1;

const imports = (readdirSync(SERVER, { recursive: true }) as string[])
  .filter((name) => name.endsWith(".ts"))
  .flatMap((name) => {
    const file = join(SERVER, name);
    const found = readFileSync(file, "utf8").matchAll(
      /(?:^(?:import|export|\}) .*?from |\b(?:import|require)\()"([^"]+)"/gm,
    );
    return [...found].map(([, target = ""]) => ({
      name,
      layer: layerOf(file),
      target,
      path: join(dirname(file), target),
    }));
  });

const offenders = (breaks: (each: (typeof imports)[number]) => boolean) =>
  imports.filter(breaks).map(({ name, target }) => `${name} imports ${target}`);

test("the imports were found", () => expect(imports.length).toBeGreaterThan(500));

test("imports point one way: shells, project, the rest, db and model", () =>
  expect(
    offenders(
      ({ layer, target, path }) =>
        target.startsWith(".") &&
        !target.endsWith(".json") &&
        rankOf(layerOf(path)) > rankOf(layer),
    ),
  ).toEqual([]));

test("only project and the shells do I/O", () =>
  expect(
    offenders(
      ({ layer, target }) =>
        rankOf(layer) < 2 && /^(node:(?!crypto$|path$)|tinyglobby)/.test(target),
    ),
  ).toEqual([]));

test("only lsp knows the protocol, and only the client knows VS Code", () =>
  expect(
    offenders(
      ({ layer, target }) =>
        target === "vscode" || (layer !== "lsp" && target.startsWith("vscode-")),
    ),
  ).toEqual([]));

test("a reader never prints", () =>
  expect(
    offenders(
      ({ layer, target, path }) =>
        layer === "readers" && target.startsWith(".") && layerOf(path) === "printer",
    ),
  ).toEqual([]));

/** Where functions that follow a tree or a chain of names call each other. */
const RECURSIVE_DESCENT = /^(syntax|semantic|passes|readers)\//;

test("imports run in no circle, but for recursive descent within one folder", () => {
  const stemOf = (path: string) => path.replaceAll(sep, "/").replace(/(\/index)?(\.ts)?$/, "");
  const edges = imports
    .filter(({ target }) => target.startsWith("."))
    .map(({ name, path }) => ({ name, from: stemOf(name), to: stemOf(relative(SERVER, path)) }));
  const targets = new Map<string, string[]>();
  for (const { from, to } of edges) targets.set(from, [...(targets.get(from) ?? []), to]);
  const folderOf = (stem: string) => stem.split("/", stem.startsWith("readers/") ? 2 : 1).join("/");
  const circular = edges.filter(({ from, to }) => {
    if (RECURSIVE_DESCENT.test(from) && folderOf(from) === folderOf(to)) return false;
    const reached = new Set([to]);
    for (const each of reached) for (const next of targets.get(each) ?? []) reached.add(next);
    return reached.has(from);
  });
  expect(circular.map(({ name, to }) => `${name} imports ${to}`)).toEqual([]);
});

/** The files whose code, comments aside, matches. */
const filesWith = (pattern: RegExp) =>
  [...new Set(imports.map(({ name }) => name))]
    .filter((name) =>
      pattern.test(readFileSync(join(SERVER, name), "utf8").replace(/^\s*(\/\/|\/?\*).*/gm, "")),
    )
    .map((name) => name.replaceAll(sep, "/"));

test("only project/inputs tells kinds of input apart by name or extension", () => {
  const names = INPUT_KINDS.map(({ name }) => name).join("|");
  const pattern = new RegExp(
    `kind(\\.name [!=]== |( [!=]==|:) "(${names})"| [!=]== (PYTHON|COMPILED))|["\\\\]\\.(pyx|pxd|pxi|rs|gir)\\b`,
  );
  const found = filesWith(pattern).filter((name) => /^(project|lsp|cli)\//.test(name));
  expect(found).toContain("project/inputs/index.ts");
  expect(found.filter((name) => !name.startsWith("project/inputs/"))).toEqual([]);
});

test("one file knows OpenUSD", () =>
  expect(filesWith(/\bpxr|\bTf[A-Z.]/)).toEqual(["readers/frameworks/openusd.ts"]));
