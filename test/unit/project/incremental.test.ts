import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, relative } from "node:path";
import { expect, test } from "vitest";
import { loadConfig } from "../../../server/src/project/config/load";
import { isFile } from "../../../server/src/project/io/files";
import { LiveProject } from "../../../server/src/project/live/live-project";
import { type Build, Project } from "../../../server/src/project/project";
import { folderWith } from "../../support/folder";
import { RandomPackage } from "./random-package";

/** More of them look further: `STUBWRIGHT_TEST_SEEDS=500`. */
const SEEDS = Number(process.env.STUBWRIGHT_TEST_SEEDS ?? 8);
const CHANGES = 30;

/** A package on disk, made in three ways: by a server, by runs that share a cache, and afresh. */
async function threeWays(files: Record<string, string>) {
  const folder = folderWith(files);
  const loaded = loadConfig({ from: folder.root, folder: folder.root });
  const summaryOf = ({ input, stubs, findings }: Build) =>
    [
      relative(folder.root, input.path ?? ""),
      { stubs: stubs.map(({ path, name, text }) => ({ path, name, text })), findings },
    ] as const;
  const buildAll = async (project: Project) => {
    const builds: Build[] = [];
    for (const input of (await project.discover()).inputs) builds.push(await project.build(input));
    return new Map(builds.map(summaryOf));
  };
  const server = new LiveProject(loaded, { usesCache: false });
  const incremental = await buildAll(server);

  /** Tells the server of some changes, and holds the three to one result. Gives what it built again. */
  async function compare(changed: string[], label = "") {
    const due = await server.changed(changed.map((path) => folder.path(path)));
    for (const input of due) incremental.set(...summaryOf(await server.build(input)));
    for (const path of incremental.keys()) if (!isFile(folder.path(path))) incremental.delete(path);
    const run = new Project(loaded);
    run.loadCache();
    const cached = await buildAll(run);
    run.saveCache();
    const fresh = await buildAll(new Project(loaded, { usesCache: false }));
    expect(Object.fromEntries(incremental), `incremental ${label}`).toEqual(
      Object.fromEntries(fresh),
    );
    expect(Object.fromEntries(cached), `cached ${label}`).toEqual(Object.fromEntries(fresh));
    for (const { stubs, findings } of fresh.values()) {
      expect(findings.filter(({ rule }) => rule === "internal-error")).toEqual([]);
      for (const { path, text } of stubs) writeFileSync(path, text);
    }
    return due.map(({ path = "" }) => relative(folder.root, path).replaceAll("\\", "/")).sort();
  }

  await compare([]);
  return { folder, compare };
}

test.each(Array.from({ length: SEEDS }, (_, seed) => seed + 1))(
  "after random edits, renames and deletions, incremental = cached = fresh (seed %i)",
  async (seed) => {
    const random = new RandomPackage(seed * 7919);
    const texts = () =>
      Object.fromEntries([...random.files].map(([path, lines]) => [path, `${lines.join("\n")}\n`]));
    let before = texts();
    const { folder, compare } = await threeWays(before);
    for (let step = 0; step < CHANGES; step++) {
      const changed = random.change();
      const after = texts();
      for (const path of Object.keys(before)) if (!(path in after)) rmSync(folder.path(path));
      for (const [path, text] of Object.entries(after)) {
        mkdirSync(dirname(folder.path(path)), { recursive: true });
        if (text !== before[path]) writeFileSync(folder.path(path), text);
      }
      await compare(changed, `at change ${step} of ${changed}: ${JSON.stringify([before, after])}`);
      before = after;
    }
  },
);

test("a star import that starts to shadow a submodule", async () => {
  const { folder, compare } = await threeWays({
    "pkg/__init__.py": "",
    "pkg/tool.py": "def run() -> int: ...\n",
    "pkg/names.py": "class tool:\n    @staticmethod\n    def run() -> str: ...\n",
    "pkg/user.py": "import pkg\ndef use():\n    return pkg.tool.run()\n",
  });
  expect(folder.read("pkg/user.pyi")).toContain("-> int");
  folder.write({ "pkg/__init__.py": "from .names import *\n" });
  await compare(["pkg/__init__.py"]);
  expect(folder.read("pkg/user.pyi")).toContain("-> str");
});

test("an edit outdates only the stubs that used what it changed", async () => {
  const base = (result: string, above = "") =>
    `${above}def one() -> ${result}: ...\ndef two() -> int: ...\n`;
  const user = (name: string) => `from .base import ${name}\ndef use():\n    return ${name}()\n`;
  const { folder, compare } = await threeWays({
    "pkg/__init__.py": "",
    "pkg/base.py": base("int"),
    "pkg/first.py": user("one"),
    "pkg/second.py": user("two"),
  });
  folder.write({ "pkg/base.py": base("int", "# Every line moves.\n") });
  expect(await compare(["pkg/base.py"])).toEqual(["pkg/base.py"]);
  folder.write({ "pkg/base.py": base("str") });
  expect(await compare(["pkg/base.py"])).toEqual(["pkg/base.py", "pkg/first.py"]);
  folder.write({ "pkg/new.py": "" });
  expect(await compare(["pkg/new.py"])).toEqual(["pkg/new.py"]);
});

test("a module that does not parse is stood in for by its stub", async () => {
  const source = "def typed():\n    return 1\ndef untyped(x):\n    return x.y\n";
  const { folder, compare } = await threeWays({
    "pkg/__init__.py": "",
    "pkg/base.py": source,
    "pkg/user.py":
      "from .base import *\ndef f():\n    return typed()\ndef g():\n    return untyped(1)\n",
  });
  const before = folder.read("pkg/user.pyi");
  expect(before).toContain("def f() -> int: ...\ndef g(): ...");
  folder.write({ "pkg/base.py": `${source}def h(:\n` });
  await compare(["pkg/base.py"]);
  expect(folder.read("pkg/user.pyi")).toBe(before);
});

test("a function that was evaluated for a class which then changes", async () => {
  const shape = (size: string) => `class Shape:\n    def __init__(self): self.size = ${size}\n`;
  const { folder, compare } = await threeWays({
    "pkg/__init__.py": "",
    "pkg/shape.py": shape("1"),
    "pkg/tool.py": "def measure(thing): return thing.size\n",
    "pkg/user.py":
      "from .shape import Shape\nfrom .tool import measure\ndef use(): return measure(Shape())\n",
  });
  expect(folder.read("pkg/user.pyi")).toContain("-> int");
  folder.write({ "pkg/shape.py": shape("'big'") });
  await compare(["pkg/shape.py"]);
  expect(folder.read("pkg/user.pyi")).toContain("-> str");
});

test("an edit inside a method rebuilds only the stubs that inferred from it", async () => {
  const shape = (area: string) =>
    `class Shape:\n    def area(self): return ${area}\n    def name(self): return "a"\n`;
  const { folder, compare } = await threeWays({
    "pkg/__init__.py": "from .shape import Shape\n",
    "pkg/shape.py": shape("1"),
    "pkg/areas.py": "from .shape import Shape\ndef f(): return Shape().area()\n",
    "pkg/names.py": "from .shape import Shape\ndef f(): return Shape().name()\n",
  });
  folder.write({ "pkg/shape.py": shape("1.5") });
  expect(await compare(["pkg/shape.py"])).toEqual(["pkg/areas.py", "pkg/shape.py"]);
});
