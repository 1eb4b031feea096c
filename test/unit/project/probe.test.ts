import { chmodSync, existsSync, readdirSync, symlinkSync } from "node:fs";
import { relative } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { printModule } from "../../../server/src/printer/print";
import { type Config, DEFAULT_CONFIG } from "../../../server/src/project/config/options";
import { listCompiledPackages } from "../../../server/src/project/python/environment";
import { findInterpreter } from "../../../server/src/project/python/interpreter";
import { locate } from "../../../server/src/project/python/locate";
import { describeModule } from "../../../server/src/project/python/probe";
import { readRuntime } from "../../../server/src/readers/runtime/read";
import { dedent, type Folder, folderWith } from "../../support/folder";
import { OTHER_PYTHONS, PYTHON, runPython } from "../../support/judges";

afterEach(() => vi.unstubAllEnvs());

const contextOf = (folder: Folder, config: Partial<Config> = {}) => ({
  root: folder.root,
  isTrusted: true,
  config: { ...DEFAULT_CONFIG, python: PYTHON, ...config },
});

async function stubOf(module: string, folder: Folder, config?: Partial<Config>) {
  const facts = await describeModule({ module }, contextOf(folder, config));
  return readRuntime(facts).modules.map((each) => printModule(each))[0];
}

const SUFFIX = runPython([
  "-c",
  "import sysconfig; print(sysconfig.get_config_var('EXT_SUFFIX'), end='')",
]).stdout;

describe("the interpreter", () => {
  function choose(
    programs: string[],
    env: Record<string, string>,
    python?: string,
    platform = "linux",
  ) {
    const folder = folderWith(Object.fromEntries(programs.map((name) => [name, ""])));
    for (const name of programs) chmodSync(folder.path(name), 0o755);
    const absolute = Object.entries(env).map(([key, value]) => [
      key,
      value.replace("~", folder.root),
    ]);
    const host = { env: Object.fromEntries(absolute), platform: platform as NodeJS.Platform };
    return relative(folder.root, findInterpreter(contextOf(folder, { python }), host));
  }
  const all = ["own/bin/python", "active/bin/python", ".venv/bin/python", "bin/python3"];
  const env = { PATH: "~/bin", VIRTUAL_ENV: "~/active" };

  test("is the configured, the active, the workspace's, then the one on PATH", () => {
    expect(choose(all, env, "own/bin/python")).toBe("own/bin/python");
    expect(choose(all, env, "own")).toBe("own/bin/python");
    expect(choose(all, env, "python3")).toBe("bin/python3");
    expect(choose(all, env)).toBe("active/bin/python");
    expect(choose(all.slice(2), env)).toBe(".venv/bin/python");
    expect(choose(all.slice(3), env)).toBe("bin/python3");
  });

  test("is not conda's base when the workspace has its own", () => {
    const conda = { CONDA_PREFIX: "~/active", CONDA_DEFAULT_ENV: "base" };
    expect(choose(all, conda)).toBe(".venv/bin/python");
  });

  test("is found in the layouts of Windows", () => {
    expect(choose([".venv/Scripts/python.exe"], {}, undefined, "win32")).toBe(
      ".venv/Scripts/python.exe",
    );
    expect(choose(["c/python.exe"], { CONDA_PREFIX: "~/c" }, undefined, "win32")).toBe(
      "c/python.exe",
    );
    expect(choose(["bin/py.exe"], { PATH: "~/bin" }, undefined, "win32")).toBe("bin/py.exe");
  });

  test("is never replaced by another when it is gone", () => {
    expect(() => choose(all, env, "gone/python")).toThrow(/does not exist.*--python/);
    expect(() => choose([], { PATH: "~" })).toThrow(/no Python interpreter was found/);
  });
});

describe("the probe", () => {
  const marking = { "marks.py": "open('ran', 'w').close()" };

  test("starts nothing in an untrusted workspace", async () => {
    const folder = folderWith(marking);
    const context = { ...contextOf(folder), isTrusted: false };
    await expect(describeModule({ module: "marks" }, context)).rejects.toThrow(/untrusted/);
    await expect(listCompiledPackages(context)).rejects.toThrow(/untrusted/);
    expect(existsSync(folder.path("ran"))).toBe(false);
  });

  test("stops when it is aborted", async () => {
    const folder = folderWith({
      "slow.py": "open('ran', 'w').close()\nimport time; time.sleep(600)",
    });
    const controller = new AbortController();
    const context = { ...contextOf(folder, { import_timeout: 600 }), signal: controller.signal };
    const work = describeModule({ module: "slow" }, context);
    await vi.waitFor(() => folder.read("ran"), 60_000);
    controller.abort(new Error("enough"));
    await expect(work).rejects.toThrow("enough");
  });

  test("says so when the interpreter is no Python", async () => {
    const work = stubOf("json", folderWith(), { python: process.execPath });
    await expect(work).rejects.toThrow(/exit with code/);
  });

  test("writes no bytecode, and is not misled by what start-up code prints", async () => {
    const folder = folderWith({ "m.py": "x = 1", "site/sitecustomize.py": "print('{}')" });
    vi.stubEnv("PYTHONPATH", folder.path("site"));
    expect(await stubOf("m", folder)).toBe("x: int\n");
    expect(readdirSync(folder.root).sort()).toEqual(["m.py", "site"]);
  });

  test.for(["json", "inspect", "session", "token"])("gives way to a user's `%s`", async (name) => {
    const folder = folderWith({ [`${name}.py`]: "MINE = 1", "m.py": `from ${name} import MINE` });
    vi.stubEnv("PYTHONPATH", folder.root);
    expect(await stubOf(name, folder)).toBe("MINE: int\n");
    expect(await stubOf("m", folder)).toBe("MINE: int\n");
  });

  test("survives objects that raise at every touch", async () => {
    const folder = folderWith({
      "m.py": `
        class _Meta(type):
            def __getattribute__(cls, name): raise SystemExit
        class _Touchy(metaclass=_Meta):
            def __getattribute__(self, name): raise SystemExit
            def __repr__(self): raise SystemExit
        thing = _Touchy()
        loop = []
        loop += [loop] * 100
        huge = 10 ** 5000
        after = 1`,
    });
    expect(await stubOf("m", folder)).toContain("huge: int\nafter: int\n");
  });

  test("refuses classes that nest deeper than Python can read", async () => {
    const folder = folderWith({
      "m.py": `
        Top = type("Top", (), {})
        def _nest(outer):
            for _ in range(150):
                outer.In = outer = type("In", (), {"__qualname__": outer.__qualname__ + ".In"})
        _nest(Top)`,
    });
    await expect(stubOf("m", folder)).rejects.toThrow("classes nest 100 deep");
  });

  test.for([PYTHON, ...OTHER_PYTHONS])("reads C and Python under %s", async (python) => {
    const folder = folderWith({
      "m.py": `
        import enum, functools
        from typing import Generic, List, Optional, TypeVar
        T = TypeVar("T", bound=int)
        class Tone(enum.Enum):
            LOW = "low"
        class Box(Generic[T]):
            size: int
            def put(self, items: List[T], tone: "Optional[Tone]" = Tone.LOW, *, at=object()) -> None: ...
            @functools.cached_property
            def weight(self) -> float: ...
            @classmethod
            async def load(cls, path, /): ...`,
    });
    expect(await stubOf("m", folder, { python })).toContain(
      dedent(`
        T = TypeVar("T", bound=int)  # noqa: Y001, PYI001

        class Tone(Enum):
            LOW = "low"

        class Box(Generic[T]):
            size: int
            def put(self, items: list[T], tone: Tone | None = Tone.LOW, *, at=...) -> None: ...
            weight: float
            @classmethod
            async def load(cls, path, /): ...`),
    );
    const stub = await stubOf("_struct", folder, { python });
    expect(stub).toContain("    @property\n    def size(self):");
    expect(stub).toContain("def calcsize(format, /):");
  });
});

describe("locating", () => {
  const files = {
    "plain.py": "raise SystemExit",
    [`both${SUFFIX}`]: "",
    "both.py": "",
    "src/pack/__init__.py": "raise SystemExit",
    [`src/pack/_core${SUFFIX}`]: "",
    "extra/space/part.py": "",
    "space/other.py": "",
  };

  test.for([
    ["plain", ["plain.py"]],
    ["both", ["both.py"]],
    ["pack", ["src/pack"]],
    ["pack._core", [`src/pack/_core${SUFFIX}`]],
    ["pack._core.inner", []],
    ["space.part", ["extra/space/part.py"]],
    ["space", ["extra/space", "space"]],
  ] as const)("%s needs no Python", async ([name, paths]) => {
    const folder = folderWith(files);
    const context = contextOf(folder, { python: "gone", search_paths: [folder.path("extra")] });
    expect(await locate(name, context)).toEqual({ paths: paths.map((path) => folder.path(path)) });
  });

  test("asks the interpreter for the rest", async () => {
    const context = contextOf(folderWith({ "json/notes.txt": "" }));
    expect((await locate("json", context)).paths).toEqual([expect.stringMatching(/python.*json$/)]);
    expect((await locate("json.tool", context)).paths[0]).toMatch(/tool\.py$/);
    expect(await locate("sys", context)).toEqual({ paths: [] });
    await expect(locate("json.nothing", context)).rejects.toThrow(/no module `json.nothing`/);
    await expect(locate("a/b.py", context)).rejects.toThrow(/no import name/);
  });

  test("follows the finder of an editable install, and imports nothing", async () => {
    const folder = folderWith({
      "checkout/lib/__init__.py": "open('ran', 'w').close()",
      [`checkout/lib/_fast${SUFFIX}`]: "",
      "site/edited-1.0.dist-info/direct_url.json": '{"dir_info": {"editable": true}}',
      "site/sitecustomize.py": `
        import importlib.util, os, sys
        class Finder:
            def find_spec(self, name, path=None, target=None):
                if name == "edited":
                    source = os.path.abspath("checkout/lib/__init__.py")
                    return importlib.util.spec_from_file_location(name, source)
        sys.meta_path.append(Finder())`,
    });
    vi.stubEnv("PYTHONPATH", folder.path("site"));
    const path = folder.path(`checkout/lib/_fast${SUFFIX}`);
    expect(await locate("edited._fast", contextOf(folder))).toEqual({ paths: [path] });
    const packages = await listCompiledPackages(contextOf(folder));
    expect(packages.find(({ name }) => name === "edited")?.modules).toEqual([
      { name: "edited._fast", path, hasStub: false },
    ]);
    expect(existsSync(folder.path("ran"))).toBe(false);
  });
});

test("the listing tells which compiled packages have stubs", async () => {
  const folder = folderWith({
    [`bare/_core${SUFFIX}`]: "",
    "bare/libhelper.so": "no module",
    "bare/_untagged.so": "PyInit__untagged\0",
    [`shipped${SUFFIX}`]: "",
    "shipped.pyi": "",
    [`local${SUFFIX}`]: "",
    "typings/local/__init__.pyi": "",
    [`apart${SUFFIX}`]: "",
    "apart-stubs/__init__.pyi": "",
  });
  symlinkSync(folder.root, folder.path("bare/loop"));
  const packages = await listCompiledPackages(contextOf(folder));
  const own = packages.filter(({ modules }) => modules[0]?.path.startsWith(folder.root));
  expect(own.map((each) => [each.hasStubs, ...each.modules.map(({ name }) => name)])).toEqual([
    [true, "apart"],
    [false, "bare._core", "bare._untagged"],
    [true, "local"],
    [true, "shipped"],
  ]);
  expect(packages.find(({ name }) => name === "numpy")?.isStandard).toBe(false);
});
