import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { expect, test } from "vitest";
import { REPOSITORY } from "../support/folder";

const SERVER = join(REPOSITORY, "server/src");
const SHELLS = ["cli", "lsp", "api.ts"];

const layerOf = (path: string) => relative(SERVER, path).split(sep)[0] as string;
const rankOf = (layer: string) =>
  SHELLS.includes(layer) ? 3 : layer === "project" ? 2 : layer === "model" ? 0 : 1;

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

test("imports point one way: shells, project, the rest, model", () =>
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
