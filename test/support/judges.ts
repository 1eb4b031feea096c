import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, relative } from "node:path";
import type { TestContext } from "vitest";
import { REPOSITORY } from "./folder";

/** The interpreter that has every package of `test/requirements`. */
export const PYTHON = process.env.STUBWRIGHT_TEST_PYTHON ?? "python3";

const PYENV = join(homedir(), ".pyenv/versions");

/** The oldest Python that is supported and a new one, where pyenv has them. */
export const OTHER_PYTHONS = (existsSync(PYENV) ? readdirSync(PYENV) : [])
  .filter((version) => /^3\.(?:8|13)\./.test(version))
  .map((version) => join(PYENV, version, "bin/python"));

export function runPython(args: string[], cwd?: string, env: Record<string, string> = {}) {
  const done = spawnSync(PYTHON, args, {
    cwd,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    env: { ...process.env, PYTHONDONTWRITEBYTECODE: "1", ...env },
  });
  return { code: done.status, stdout: done.stdout, said: done.stdout + done.stderr };
}

/** pyright's errors in a folder. A needless `# pyright: ignore` is one, so it marks a wanted error. */
export function pyrightErrors(folder: string, pythonVersion = "3.13"): string[] {
  return (
    pyrightDiagnostics(folder, pythonVersion)
      .filter((item) => item.severity === "error")
      // A stub's own ignore comments may be there for mypy.
      .filter(
        (item) =>
          !(item.file.endsWith(".pyi") && item.rule === "reportUnnecessaryTypeIgnoreComment"),
      )
      .map((item) => `${relative(folder, item.file)}:${item.range.start.line + 1}: ${item.message}`)
  );
}

export function pyrightDiagnostics(folder: string, pythonVersion = "3.13", settings = {}) {
  const config = {
    typeCheckingMode: "standard",
    pythonVersion,
    reportMissingModuleSource: false,
    reportUnnecessaryTypeIgnoreComment: true,
    ...settings,
  };
  writeFileSync(join(folder, "pyrightconfig.json"), JSON.stringify(config));
  const pyright = join(REPOSITORY, "node_modules/pyright/index.js");
  const args = [pyright, "--outputjson", "--pythonpath", PYTHON, "-p", folder];
  const done = spawnSync(process.execPath, args, { encoding: "utf8", maxBuffer: 2 ** 28 });
  const report = JSON.parse(done.stdout);
  if (!report.summary.filesAnalyzed) throw new Error(`pyright found no file in ${folder}`);
  return report.generalDiagnostics;
}

/** What ruff's default and PYI rules, its formatter and flake8-pyi say of stubs, docstrings aside. */
export function linterFindings(folder: string): string[] {
  const ruff = ["-m", "ruff", "check", "-q", "--no-cache", "--output-format=concise", "."];
  return [
    ruff,
    [...ruff, "--select=PYI", "--ignore=PYI021"],
    ["-m", "ruff", "format", "-q", "--no-cache", "--diff", "."],
    ["-m", "flake8", "--select=Y0", "--extend-ignore=Y021,Y090,Y091", "--jobs=1", "."],
  ].flatMap((args) => runPython(args, folder).said.split("\n").filter(Boolean));
}

/** Skips a test that lacks a system package, except in CI, where it fails. */
export function need(context: TestContext, isPresent: boolean, what: string) {
  if (isPresent) return;
  if (process.env.CI === "true") throw new Error(`this test needs ${what}`);
  context.skip(`needs ${what}`);
}

export function hasProgram(name: string) {
  return spawnSync(name, ["--version"]).error === undefined;
}
