import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { delimiter, join, relative } from "node:path";
import { expect } from "vitest";
import { Folder, REPOSITORY } from "../support/folder";
import { PYTHON } from "../support/judges";

const LEFT_OUT = new Set([".git", "dist", "node_modules", "out"]);

/** Packing builds, so it happens in a copy: other tests are using this `dist/`. */
export function copyOfRepository() {
  const copy = new Folder();
  const filter = (path: string) => !LEFT_OUT.has(relative(REPOSITORY, path));
  cpSync(REPOSITORY, copy.root, { recursive: true, filter });
  return copy;
}

/** Spares a copy the time that `npm ci` and compiling typeshed take. */
export function lendPackages(copy: Folder) {
  cpSync(join(REPOSITORY, "dist/typeshed"), copy.path("dist/typeshed"), { recursive: true });
  symlinkSync(join(REPOSITORY, "node_modules"), copy.path("node_modules"), "junction");
  return copy;
}

export function commitAll(folder: Folder, ...addFlags: string[]) {
  const identity = ["-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"];
  for (const args of [["init"], ["add", ...addFlags, "."], ["commit", "--no-verify", "-m", "All"]])
    succeed(["git", ...identity, ...args], folder.root);
  return folder;
}

export function attempt([program = "", ...args]: string[], cwd: string, env: object = {}) {
  const done = spawnSync(program, args, {
    cwd,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    env: { ...process.env, ...env },
  });
  return { code: done.status, said: `${done.error ?? done.stdout + done.stderr}` };
}

export function succeed(command: string[], cwd: string, env: object = {}) {
  const { code, said } = attempt(command, cwd, env);
  expect(code, said).toBe(0);
  return said;
}

/** An empty virtual environment. The tests' own pip serves it, which saves installing one. */
export function makeEnvironment(folder: string) {
  succeed([PYTHON, "-m", "venv", "--without-pip", folder], REPOSITORY);
  const python = join(folder, "bin/python");
  const pip = [PYTHON, "-m", "pip", "--python", python];
  const script = "import sysconfig; print(sysconfig.get_path('platlib'))";
  const packages = succeed([python, "-c", script], folder).trim();
  return { folder, python, pip, packages, stubwright: join(folder, "bin/stubwright") };
}

export type Environment = ReturnType<typeof makeEnvironment>;

/** Fills a folder with links to every program on `PATH` but Node's, to be used as `PATH`. */
export function pathWithoutNode(links: string) {
  mkdirSync(links);
  const linked = new Set(["node", "nodejs", "npm", "npx"]);
  for (const folder of (process.env.PATH ?? "").split(delimiter).filter(existsSync)) {
    for (const name of readdirSync(folder)) {
      if (!linked.has(name)) symlinkSync(join(folder, name), join(links, name));
      linked.add(name);
    }
  }
  return links;
}
