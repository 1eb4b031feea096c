import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import manifest from "../../package.json";
import { npm } from "../../scripts/processes.mjs";
import { Folder, REPOSITORY } from "../support/folder";
import { PYTHON } from "../support/judges";
import { commitAll, copyOfRepository, lendPackages } from "./clone";

const clone = commitAll(copyOfRepository());
afterAll(() => clone.remove());

const SOURCES = {
  async "a packed tarball"() {
    await npm(["pack"], { cwd: lendPackages(clone).root, quiet: true });
    return clone.path(`${manifest.name}-${manifest.version}.tgz`);
  },
  "a git URL": async () => `git+${pathToFileURL(clone.root)}`,
};

describe.each(Object.entries(SOURCES))("installed from %s", (_, source) => {
  const project = new Folder();
  const installed = project.path("node_modules/stubwright");

  function exec(program: string, ...args: string[]) {
    const shell = program.endsWith(".cmd");
    const done = spawnSync(program, args, { cwd: project.root, encoding: "utf8", shell });
    expect(done.status, done.stdout + done.stderr).toBe(0);
    return done.stdout;
  }

  function stubwright(...args: string[]) {
    const name = process.platform === "win32" ? "stubwright.cmd" : "stubwright";
    return exec(project.path(`node_modules/.bin/${name}`), ...args);
  }

  beforeAll(async () => {
    project.write({
      "package.json": "{}",
      "area.py": "def area(r: float) -> float:\n    return 3.14 * r * r\n",
      "crate/Cargo.toml": '[package]\nname = "tally"\n[dependencies]\npyo3 = "0.26"\n',
      "crate/src/lib.rs": "#[pymodule] mod tally { #[pyfunction] fn count() -> usize { 0 } }",
    });
    await npm(["install", "--prefer-offline", await source()], { cwd: project.root, quiet: true });
  });
  afterAll(() => project.remove());

  test("it brings no other package, and none of its sources", () => {
    const visible = (folder: string) => readdirSync(folder).filter((name) => name[0] !== ".");
    expect(visible(project.path("node_modules"))).toEqual(["stubwright"]);
    const shipped = visible(installed).filter((name) => !name.endsWith(".md"));
    expect(shipped.sort()).toEqual(["LICENSE", "dist", "package.json"]);
  });

  test("the command has its version, both grammars and the probe", () => {
    expect(stubwright("--version")).toContain(manifest.version);
    stubwright("generate", "area.py", "crate", "-m", "zlib", "--python", PYTHON, "-o", "out");
    expect(project.read("out/area.pyi")).toContain("def area(r: float) -> float: ...");
    expect(project.read("out/tally.pyi")).toContain("def count() -> int: ...");
    expect(project.read("out/zlib.pyi")).toContain("def crc32(");
  });

  test("the library runs from an ES module and from CommonJS", () => {
    const use =
      'generate({ paths: ["area.py"], check: true }).then(({ stubs }) => console.log(stubs[0].text));';
    project.write({
      "use.mjs": `import { generate } from "stubwright"; ${use}`,
      "use.cjs": `const { generate } = require("stubwright"); ${use}`,
    });
    for (const script of ["use.mjs", "use.cjs"]) {
      expect(exec(process.execPath, script)).toContain("def area(r: float) -> float: ...");
    }
  });

  test("the library's types need no other package, and catch a mistake", () => {
    const compilerOptions = { strict: true, noEmit: true, module: "nodenext", types: [] };
    project.write({
      "tsconfig.json": JSON.stringify({ compilerOptions, files: ["use.mts"] }),
      "use.mts": `
        import { type Finding, generate, lint, merge, verify } from "stubwright";
        export const all = [lint, merge, verify];
        export const findings: Finding[] = (await generate({ config: { strict: true } })).findings;
        // @ts-expect-error
        await generate({ config: { union_style: "ancient" } });
      `,
    });
    expect(exec(process.execPath, join(REPOSITORY, "node_modules/typescript/bin/tsc"))).toBe("");
  });

  test("the CMake function and the licences of bundled packages are there", () => {
    expect(existsSync(join(installed, "dist/cmake/Stubwright.cmake"))).toBe(true);
    const notices = project.read("node_modules/stubwright/dist/THIRD-PARTY-LICENSES.txt");
    for (const name of ["commander", "tree-sitter-rust", "vscode-languageserver"] as const) {
      expect(notices).toContain(`${name} ${manifest.devDependencies[name]} (MIT)\n`);
    }
  });
});
