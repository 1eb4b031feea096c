import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { LOOKS } from "../../../client/src/states";
import manifest from "../../../package.json";
import { derivedFiles } from "../../../scripts/reference.mjs";
import { GENERATE_ON_SAVE } from "../../../server/src/lsp/protocol";
import { CONFIG_FILE_NAMES } from "../../../server/src/project/config/load";
import { REPOSITORY } from "../../support/folder";

const { contributes } = manifest;
const read = (name: string) => readFileSync(join(REPOSITORY, name), "utf8");

test("the settings and the reference page are current; `npm run reference` renews them", async () => {
  const files = await derivedFiles();
  expect(Object.keys(files)).toEqual(["package.json", "docs/configuration.md"]);
  for (const [name, text] of Object.entries(files)) {
    expect(read(name).replaceAll("\r\n", "\n")).toBe(text);
  }
});

test("generateOnSave has the server's values and default", () => {
  expect(contributes.configuration.properties["stubwright.generateOnSave"]).toMatchObject({
    enum: GENERATE_ON_SAVE,
    default: GENERATE_ON_SAVE[0],
  });
});

test("menus, links and the status item name only declared commands", () => {
  const named = JSON.stringify([contributes, LOOKS]).match(
    /(?<=(?:"command":"|[cC]ommand:))stubwright\.\w+/g,
  );
  expect(new Set(named)).toEqual(new Set(contributes.commands.map(({ command }) => command)));
});

test("no activation event has braces that VS Code would take as a file's name", () => {
  // It takes a pattern for a glob only if that has a `*` or a `?`.
  const names = manifest.activationEvents.filter((event) => !/[*?]/.test(event));
  expect(names.filter((event) => /[{[]/.test(event))).toEqual([]);
  expect(names).toEqual(
    expect.arrayContaining(CONFIG_FILE_NAMES.map((name) => `workspaceContains:${name}`)),
  );
});

test("every file that the manifest names is there", () => {
  const paths = JSON.stringify(manifest).match(/(?<="(?:\.\/)?)(?:client|syntaxes)\/[^"]+/g) ?? [];
  expect(paths).toContain(manifest.icon);
  expect(paths.filter((path) => !existsSync(join(REPOSITORY, path)))).toEqual([]);
});

test("the lock file has the manifest's packages, and no registry's address", () => {
  const lock = read("package-lock.json");
  expect(JSON.parse(lock).packages[""].devDependencies).toEqual(manifest.devDependencies);
  expect(lock).not.toContain('"resolved"');
});
