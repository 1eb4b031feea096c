import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { onTestFinished } from "vitest";

export const REPOSITORY = resolve(__dirname, "../..");
export const CLI = join(REPOSITORY, "dist/cli.js");

/** Removes the indentation that a template literal has from the test around it. */
export function dedent(text: string): string {
  if (!text.startsWith("\n")) return text;
  const lines = text.slice(1).trimEnd().split("\n");
  const margin = Math.min(...lines.filter((line) => line.trim()).map((line) => line.search(/\S/)));
  return `${lines.map((line) => line.slice(margin)).join("\n")}\n`;
}

export class Folder {
  readonly root = realpathSync(mkdtempSync(join(tmpdir(), "stubwright-")));

  path(name: string) {
    return join(this.root, name);
  }

  write(files: Record<string, string | Buffer>) {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      writeFileSync(this.path(name), typeof content === "string" ? dedent(content) : content);
    }
    return this;
  }

  read(name: string) {
    return readFileSync(this.path(name), "utf8");
  }

  /** Runs the built command line here. `said` is all that it printed. */
  stubwright(...args: string[]) {
    const done = spawnSync(process.execPath, [CLI, ...args], {
      cwd: this.root,
      encoding: "utf8",
      maxBuffer: 2 ** 28,
    });
    return { code: done.status, stdout: done.stdout, said: done.stdout + done.stderr };
  }

  remove() {
    rmSync(this.root, { recursive: true, force: true });
  }
}

/** A temporary folder that lasts as long as the current test. */
export function folderWith(files: Record<string, string | Buffer> = {}) {
  const folder = new Folder().write(files);
  onTestFinished(() => folder.remove());
  return folder;
}
