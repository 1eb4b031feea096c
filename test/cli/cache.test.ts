import { execFile } from "node:child_process";
import {
  existsSync,
  readdirSync,
  readFileSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { promisify } from "node:util";
import { afterEach, expect, test, vi } from "vitest";
import { loadConfig } from "../../server/src/project/config/load";
import { PYTHON } from "../../server/src/project/inputs";
import { LiveProject } from "../../server/src/project/live/live-project";
import { Project } from "../../server/src/project/project";
import { generate } from "../../server/src/project/tasks/generate";
import { CLI, folderWith } from "../support/folder";

afterEach(() => void vi.unstubAllEnvs());

function packageWithCache() {
  const cache = folderWith();
  vi.stubEnv("STUBWRIGHT_CACHE_DIR", cache.root);
  const folder = folderWith({
    "pkg/__init__.py": "",
    "pkg/base.py": "def make() -> int: ...\ndef _hidden(): ...\n",
    "pkg/user.py": "from .base import make\ndef get():\n    return make()\n",
  });
  const entries = () =>
    readdirSync(cache.path("entries")).map((name) => cache.path(`entries/${name}`));
  const printed = (...flags: string[]) => folder.stubwright("generate", "--print", ...flags);
  return { cache, folder, entries, printed };
}

test("an edit counts even when it keeps the file's size and time, and so does a flag", () => {
  const { folder, printed } = packageWithCache();
  expect(printed().said).toContain("def get() -> int");
  const { mtime } = statSync(folder.path("pkg/base.py"));
  folder.write({ "pkg/base.py": folder.read("pkg/base.py").replace("int", "str") });
  utimesSync(folder.path("pkg/base.py"), mtime, mtime);
  expect(printed().said).toContain("def get() -> str");
  expect(printed("--include-private").said).toContain("_hidden");
});

test("a warm --check still finds a stub that was edited", () => {
  const { folder } = packageWithCache();
  folder.stubwright("generate");
  expect(folder.stubwright("generate", "--check").code).toBe(0);
  folder.write({ "pkg/user.pyi": folder.read("pkg/user.pyi").replace("int", "str") });
  expect(folder.stubwright("generate", "--check").code).toBe(1);
});

test.each<[string, (bytes: Buffer) => Buffer]>([
  ["cut short", (bytes) => bytes.subarray(0, bytes.length >> 1)],
  ["empty", () => Buffer.alloc(0)],
  ["altered", (bytes) => Buffer.from(bytes.toString("latin1").replaceAll("int", "str"), "latin1")],
])("a cache whose entries are %s changes no byte", (_, damage) => {
  const { entries, printed } = packageWithCache();
  const expected = printed();
  expect(entries()).not.toEqual([]);
  for (const path of entries()) writeFileSync(path, damage(readFileSync(path)));
  expect(printed()).toEqual(expected);
});

test("nor does one that cannot be written, or that several runs fill at once", async () => {
  const { cache, folder, printed } = packageWithCache();
  const expected = printed("--no-cache");
  expect(existsSync(cache.path("entries"))).toBe(false);
  const run = () =>
    promisify(execFile)(process.execPath, [CLI, "generate", "--print"], { cwd: folder.root });
  for (const { stdout } of await Promise.all([run(), run(), run()]))
    expect(stdout).toBe(expected.stdout);
  expect(printed()).toEqual(expected);
  vi.stubEnv("STUBWRIGHT_CACHE_DIR", folder.path("pkg/base.py"));
  expect(printed()).toEqual(expected);
});

test("a server starts from a run's cache, and parses only when a model is asked for", async () => {
  const { folder } = packageWithCache();
  const loaded = loadConfig({ from: folder.root, folder: folder.root });
  await generate(new Project(loaded), {});
  const server = new LiveProject(loaded);
  const [base, user] = [folder.path("pkg/base.py"), folder.path("pkg/user.py")];
  const [stub] = (await server.build({ kind: PYTHON, path: user })).stubs;
  expect(stub?.text).toContain("def get() -> int");
  expect([base, user].filter((path) => server.sources.isRead(path))).toEqual([]);
  expect(stub?.module.body).toContainEqual(expect.objectContaining({ name: "get" }));
  folder.write({ "pkg/base.py": "def make() -> str: ...\n" });
  expect((await server.changed(base)).map(({ path }) => path)).toEqual([base, user]);
});
