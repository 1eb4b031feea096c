import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, rmSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { eventually } from "../protocol/editor";
import { CLI, type Folder, folderWith } from "../support/folder";

async function watching(folder: Folder, ...args: string[]) {
  const child = spawn(process.execPath, [CLI, "generate", "--watch", ...args], {
    cwd: folder.root,
  });
  const exited = once(child, "exit");
  // It must be gone before its folder is removed.
  onTestFinished(async () => {
    child.kill();
    await exited;
  });
  let said = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (data) => {
      said += data;
    });
  }
  const says = (text: string) => eventually(() => expect(said).toContain(text));
  const holds = (name: string, text: string) =>
    eventually(() => expect(folder.read(name)).toContain(text));
  await says("Watching");
  return { says, holds, said: () => said };
}

test("--watch follows its targets, their dependants, and files that come and go", async () => {
  const folder = folderWith({
    "pkg/__init__.py": "",
    "pkg/base.py": "def make() -> int: ...\n",
    "pkg/user.py": "from .base import make\ndef get():\n    return make()\n",
    "other.py": "",
  });
  const { holds, says, said } = await watching(folder, "pkg", "-o", "out");
  folder.write({ "other.py": "x = 1\n", "pkg/base.py": "def make() -> str: ...\n" });
  await holds("out/pkg/user.pyi", "def get() -> str");
  folder.write({ "pkg/sub/__init__.py": "new: int\n" });
  await holds("out/pkg/sub/__init__.pyi", "new: int");
  folder.write({ "pkg/base.py": "def make(\n" });
  await says("base.py:1:9: syntax-error");
  rmSync(folder.path("pkg/user.py"));
  await says("1 removed");
  expect(
    ["out/other.pyi", "out/pkg/user.pyi"].filter((name) => existsSync(folder.path(name))),
  ).toEqual([]);
  expect(said()).not.toContain("0 stubs.");
});

test("--watch outlasts a bad configuration, and writes a refused stub once its edit is kept", async () => {
  const folder = folderWith({ "stubwright.toml": "", "geo.py": 'def area(r):\n    """Doc."""\n' });
  const { holds, says } = await watching(folder);
  folder.write({ "stubwright.toml": "strict = 1", "other.py": "seen: int\n" });
  await says("bad-configuration");
  await holds("other.pyi", "seen: int");
  folder.write({ "stubwright.toml": "include_docstrings = false" });
  await holds("geo.pyi", "...");
  const edited = folder.read("geo.pyi").replace("(r)", "(r: float)");
  folder.write({ "geo.pyi": edited, "geo.py": "def area(r): ...\nmore: int\n" });
  await says("edited-stub");
  folder.write({ "geo.pyi": edited.replace("def", "# stubwright: keep\ndef") });
  await holds("geo.pyi", "more: int");
  await holds("geo.pyi", "r: float");
});

test("--watch obeys a nested configuration, and its changes", async () => {
  const folder = folderWith({ "part/stubwright.toml": 'output_dir = "st"', "part/a.py": "" });
  const { holds } = await watching(folder);
  folder.write({ "part/b.py": "_own: int\nnew: int\n" });
  await holds("part/st/b.pyi", "new: int");
  folder.write({ "part/stubwright.toml": 'output_dir = "st"\ninclude_private = true' });
  await holds("part/st/b.pyi", "_own: int");
  expect(existsSync(folder.path("part/b.pyi"))).toBe(false);
});
