import { execFile, spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { CLI, folderWith } from "../support/folder";

const functions = (type: string) =>
  Array.from({ length: 300 }, (_, at) => `def f${at}(a: ${type}) -> None: ...\n`).join("");

/** A stub that keeps a declaration, and whose source has changed since. */
function staleStub() {
  const folder = folderWith({ "a.py": functions("int") });
  folder.stubwright("generate", "a.py");
  const before = `${folder.read("a.pyi")}# stubwright: keep\nmine: int\n`;
  return { folder: folder.write({ "a.pyi": before, "a.py": functions("str") }), before };
}

test("a writer that is killed in mid-write loses nothing, and the next one clears up", () => {
  const { folder, before } = staleStub();
  const preload = folderWith({
    "die.cjs": `
      const fs = require("node:fs");
      const write = fs.writeFileSync;
      fs.writeFileSync = (file, content, ...rest) => {
        if (!content.includes("def f0(")) return write(file, content, ...rest);
        write(file, content.slice(0, 100));
        process.kill(process.pid, "SIGKILL");
      };`,
  }).path("die.cjs");
  const killed = spawnSync(process.execPath, ["-r", preload, CLI, "generate", "a.py"], {
    cwd: folder.root,
  });
  expect(killed.signal).toBe("SIGKILL");
  expect(folder.read("a.pyi")).toBe(before);
  expect(readdirSync(folder.root)).toHaveLength(3);
  expect(folder.stubwright("generate", "a.py").code).toBe(0);
  expect(readdirSync(folder.root)).toEqual(["a.py", "a.pyi"]);
  expect(folder.read("a.pyi")).toMatch(/f299\(a: str[^]*mine: int/);
});

test("a write that the system cuts short loses nothing", () => {
  const { folder, before } = staleStub();
  const limited = ["-c", 'ulimit -f 4; exec "$@"', "sh", process.execPath, CLI, "generate", "a.py"];
  const { status, stderr } = spawnSync("sh", limited, { cwd: folder.root, encoding: "utf8" });
  expect([status, folder.read("a.pyi")]).toEqual([2, before]);
  expect(stderr).toContain("a.pyi: write-failed");
  expect(readdirSync(folder.root)).toEqual(["a.py", "a.pyi"]);
});

test("writers that race leave one whole stub", async () => {
  const { folder } = staleStub();
  const run = () =>
    new Promise((done) =>
      execFile(process.execPath, [CLI, "generate", "a.py"], { cwd: folder.root }, done),
    );
  expect(await Promise.all([run(), run(), run()])).toEqual([null, null, null]);
  expect(folder.stubwright("generate", "a.py", "--check").code).toBe(0);
  expect(folder.read("a.pyi")).toContain("mine: int");
  expect(readdirSync(folder.root)).toEqual(["a.py", "a.pyi"]);
});

test.each([
  ["merge-conflict", (stub: string) => `<<<<<<< ours\n${stub}=======\n${stub}>>>>>>> theirs\n`],
  ["newer-format", (stub: string) => stub.replace("format 1", "format 2")],
])("%s is refused, and force keeps what is kept", (rule, spoil) => {
  const { folder, before } = staleStub();
  folder.write({ "a.pyi": spoil(before) });
  const { code, said } = folder.stubwright("generate", "a.py");
  expect([code, folder.read("a.pyi")]).toEqual([1, spoil(before)]);
  expect(said).toContain(`a.pyi:1:1: ${rule}`);
  expect(folder.stubwright("generate", "a.py", "--force").code).toBe(0);
  expect(folder.read("a.pyi").match(/mine|format \d|<<</g)).toEqual(["format 1", "mine"]);
});
