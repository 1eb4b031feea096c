import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/** A conda environment, with Python and Node at its top. */
export const PROGRAMS = dirname(process.execPath);
export const PYTHON = join(PROGRAMS, "python.exe");
export const REPOSITORY = resolve(".");
export const CLI = join(REPOSITORY, "dist", "cli.js");

/** A test's temporary folder, and the programs that it starts there. */
export class Workspace {
  private readonly top = mkdtempSync(join(tmpdir(), "stubwright-"));
  readonly root = join(this.top, "my café & co");
  readonly env: NodeJS.ProcessEnv = {
    SystemRoot: process.env.SystemRoot,
    PATH: PROGRAMS,
    STUBWRIGHT_CACHE_DIR: join(this.top, "cache"),
  };
  private readonly started: ReturnType<typeof spawn>[] = [];

  constructor(files: Record<string, string>) {
    mkdirSync(this.root);
    this.write(files);
  }

  path(name: string): string {
    return join(this.root, name);
  }

  write(files: Record<string, string>): void {
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      writeFileSync(this.path(name), text);
    }
  }

  read(name: string): string {
    return readFileSync(this.path(name), "utf8");
  }

  /** Waits until the file exists and matches. */
  holds(name: string, pattern: RegExp): Promise<void> {
    return eventually(() => assert.match(this.read(name), pattern));
  }

  /** Runs a program to its end, and gives all that it printed. */
  run(code: number, program: string, ...args: string[]): string {
    const done = spawnSync(program, args, { cwd: this.root, env: this.env, encoding: "utf8" });
    const said = `${done.error ?? done.stdout + done.stderr}`;
    assert.equal(done.status, code, said);
    return said;
  }

  stubwright(code: number, ...args: string[]): string {
    return this.run(code, process.execPath, CLI, ...args);
  }

  start(program: string, ...args: string[]) {
    const child = spawn(program, args, { cwd: this.root, env: this.env });
    this.started.push(child);
    return child;
  }

  /** Starts `generate --watch` by this command, and waits until it is watching. */
  async watch(program: string, ...args: string[]) {
    const child = this.start(program, ...args, "--watch");
    let said = "";
    child.stderr.on("data", (text) => {
      said += text;
    });
    await eventually(() => assert.match(said, /Watching/));
    return child;
  }

  async remove(): Promise<void> {
    for (const child of this.started) if (child.kill()) await once(child, "exit");
    await eventually(() => rmSync(this.top, { recursive: true, force: true }));
  }
}

/** Waits until the check throws no more. The limit only ends a hang. */
export async function eventually(check: () => void): Promise<void> {
  for (const limit = Date.now() + 60_000; ; await sleep(50)) {
    try {
      return check();
    } catch (error) {
      if (Date.now() > limit) throw error;
    }
  }
}
