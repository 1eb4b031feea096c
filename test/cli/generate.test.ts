import { existsSync, readdirSync, rmSync, symlinkSync, truncateSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { folderWith } from "../support/folder";

const F = "def f(a: int) -> int: ...\n";

function stubsIn(folder, name: string) {
  const found = readdirSync(folder.path(name), { recursive: true }) as string[];
  return found
    .filter((path) => path.endsWith(".pyi"))
    .map((path) => path.replaceAll("\\", "/"))
    .sort();
}

describe("a module's name follows from its place", () => {
  test.each([
    ["a src layout", ["src/p/__init__.py", "src/p/a.py"], "src", ["p/__init__.pyi", "p/a.pyi"]],
    ["a namespace below src", ["src/ns/p/__init__.py"], "src/ns/p", ["ns/p/__init__.pyi"]],
    ["a named namespace", ["ns/a.py", "ns/p/__init__.py"], "ns", ["ns/a.pyi", "ns/p/__init__.pyi"]],
    ["a package in some folder", ["vendor/p/__init__.py"], "vendor/p", ["p/__init__.pyi"]],
    ["one file of a package", ["p/__init__.py", "p/lib/a.py"], "p/lib/a.py", ["p/lib/a.pyi"]],
    ["a glob", ["a.py", "b.py", "c.txt"], "[ac].*", ["a.pyi"]],
    [
      "a walk",
      ["a.py", "setup.py", "tests/t.py", ".git/h.py", "env/pyvenv.cfg", "env/e.py"],
      ".",
      ["a.pyi"],
    ],
  ])("%s", (_, files, argument, stubs) => {
    const folder = folderWith(Object.fromEntries(files.map((name) => [name, F])));
    expect(folder.stubwright("generate", argument, "-o", "out").code).toBe(0);
    expect(stubsIn(folder, "out")).toEqual(stubs);
  });
});

test("--check writes nothing, and shows what is stale or orphaned", () => {
  const folder = folderWith({ "p/__init__.py": "", "p/a.py": F, "p/b.py": F });
  expect(folder.stubwright("generate", "p").said).toBe("3 stubs: 3 written.\n");
  expect(folder.stubwright("generate", "p", "--check").code).toBe(0);
  rmSync(folder.write({ "p/a.py": `${F}x = 1` }).path("p/b.py"));
  const checked = folder.stubwright("generate", "p", "--check");
  expect(checked.code).toBe(1);
  expect(checked.stdout).toContain("+x: int");
  expect(checked.said).toContain("b.pyi:1:1: stale-stub its source is gone.");
  expect(folder.read("p/a.pyi")).not.toContain("x: int");
  expect(folder.stubwright("generate", "p").said).toBe(
    "2 stubs: 1 written, 1 current, 1 removed.\n",
  );
});

test("--print writes nothing", () => {
  const folder = folderWith({ "a.py": F, "a.pyi": "mine: int\n" });
  expect(folder.stubwright("generate", "a.py", "--print")).toMatchObject({ code: 0, said: F });
  expect(folder.read("a.pyi")).toBe("mine: int\n");
});

test("a syntax error costs only its own stub, and changes no other", () => {
  const user = "from .a import _Base\nclass B(_Base): ...\n";
  const folder = folderWith({
    "p/__init__.py": "",
    "p/a.py": "class _Base: ...\n",
    "p/b.py": user,
  });
  folder.stubwright("generate", "p");
  const before = [folder.read("p/a.pyi"), folder.read("p/b.pyi")];
  const run = folder
    .write({ "p/b.py": `${user}def f():\n    x = = 1\n` })
    .stubwright("generate", "p");
  expect(run.code).toBe(2);
  expect(run.said).toMatch(/b\.py:4:\d+: syntax-error/);
  expect([folder.read("p/a.pyi"), folder.read("p/b.pyi")]).toEqual(before);
  expect(folder.stubwright("generate", "p", "--ignore-errors").code).toBe(0);
});

test("a large run agrees with one file at a time", () => {
  const module = (index: number) =>
    `from .m${index + 1} import _Box as _Next, size as _size\nclass _Box: ...\nclass A(_Next, make()): ...\ndef size(a):\n    n = len(a)\n    print(a)\n    return n\ndef twice(a):\n    return _size(a) * 2\n`;
  const files = Object.fromEntries(
    Array.from({ length: 220 }, (_, index) => [`p/m${index}.py`, module(index)]),
  );
  const folder = folderWith({ ...files, "p/__init__.py": "" });
  expect(folder.stubwright("generate", "p").said).toBe("221 stubs: 221 written.\n");
  expect(folder.read("p/m7.pyi")).toContain("def twice(a) -> int: ...");
  expect(folder.stubwright("generate", "p/m1*.py", "--check").code).toBe(0);
});

describe("configuration", () => {
  const PRIVATE = { "a.py": "_x = 1\n" };
  test.each([
    [{ "stubwright.toml": "include_private = true" }, [], true],
    [{ "pyproject.toml": "[tool.stubpy]\ninclude_private = true\nincremental = true" }, [], true],
    [{ "stubwright.toml": "", "stubpy.toml": "include_private = true" }, [], false],
    [{ "stubwright.toml": "include_private = true" }, ["--no-include-private"], false],
    [{ "stubwright.toml": "include_private = true" }, ["--no-config"], false],
    [{ "stubwright.toml": Buffer.from("\ufeffinclude_private = true\r\n", "utf16le") }, [], true],
  ])("case %#", (files, flags, isShown) => {
    const { said } = folderWith({ ...PRIVATE, ...files }).stubwright(
      "generate",
      "--print",
      ...flags,
    );
    expect(said).toBe(isShown ? "_x: int\n" : "");
  });

  test.each([
    [
      '\n\nunion_style = "moden"',
      2,
      "stubwright.toml:1:1: bad-configuration `union_style` must be one of modern, legacy",
    ],
    ["strict = true\ninclude = [", 2, "stubwright.toml:2:"],
    ["colour = 1", 0, "stubwright.toml:1:1: unknown-key `colour`"],
    ["colour = 1\nstrict = true", 1, "unknown-key"],
  ])("%j", (text, code, message) => {
    const run = folderWith({ ...PRIVATE, "stubwright.toml": text.trim() }).stubwright("generate");
    expect(run.code).toBe(code);
    expect(run.said).toContain(message);
  });

  test("include and exclude", () => {
    const config = 'include = ["p"]\nexclude = ["skip_*.py"]\noutput_dir = "out"';
    const folder = folderWith({
      "stubwright.toml": config,
      "a.py": F,
      "p/b.py": F,
      "p/skip_c.py": F,
    });
    folder.stubwright("generate");
    expect(stubsIn(folder, "out")).toEqual(["p/b.pyi"]);
  });
});

test("the flags of mypy's stubgen and of stubpy work", () => {
  const folder = folderWith({ "lib/p/__init__.py": F, "a.py": F });
  const stubgen = [
    "--no-import",
    "--parse-only",
    "--include-docstrings",
    "-q",
    "--search-path",
    "lib",
    "-p",
    "p",
  ];
  expect(folder.stubwright("generate", ...stubgen, "--output", "out")).toMatchObject({
    code: 0,
    said: "",
  });
  expect(folder.stubwright("generate", "a.py", "-o", "out/named.pyi", "--incremental").code).toBe(
    0,
  );
  expect(stubsIn(folder, "out")).toEqual(["named.pyi", "p/__init__.pyi"]);
});

describe("files as people save them give the clean file's stub", () => {
  const text = 'def é(a: int) -> int:\n    """Café.\n\n    More.\n    """\n';
  test.each([
    ["a mark and CRLF", Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`)],
    ["CR", Buffer.from(text.replaceAll("\n", "\r"))],
    [
      "tabs, a form feed and no last line end",
      Buffer.from(`\f${text.replaceAll("    ", "\t").trimEnd()}`),
    ],
    ["a coding line", Buffer.from(`#!/bin/python\n# vim: fileencoding=cp1252\n${text}`, "latin1")],
    ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
  ])("%s", (_, bytes) => {
    expect(
      folderWith({ "my dïr/a.py": bytes }).stubwright("generate", "my dïr/a.py", "--print").said,
    ).toBe(text);
  });
});

describe("bad input is named", () => {
  test.each([
    [{}, ["missing.py"], "missing.py: no-input no such file or folder."],
    [{}, ["requests"], "For an import name, use -m or -p."],
    [{ "a.txt": "" }, ["a.txt"], "no stub can be made of this file"],
    [
      { "a.py": Buffer.from("\n'é'", "latin1") },
      ["a.py"],
      "a.py:2:1: bad-encoding this line is not valid UTF-8",
    ],
    [{ "a.py": "# coding: klingon" }, ["a.py"], "the encoding `klingon` is not supported"],
    [{ "1/a.py": F, "2/a.py": F }, ["1", "2", "-o", "out"], "same-module"],
    [{}, ["--union-style", "old"], "must be one of modern, legacy"],
    [{}, ["--nonsense"], "unknown option"],
  ])("case %#", (files, args, message) => {
    const run = folderWith(files).stubwright("generate", ...args);
    expect(run.code).toBe(2);
    expect(run.said).toContain(message);
  });

  test("a file past the limit", () => {
    const folder = folderWith({ "a.py": "" });
    truncateSync(folder.path("a.py"), 33 * 2 ** 20);
    expect(folder.stubwright("generate", "a.py").said).toContain(
      "too-large larger than the limit of 32 MB",
    );
  });
});

test("links that loop, and sources that ask for no stub", () => {
  const folder = folderWith({ "p/a.py": F, "p/b.py": `#!/bin/python\n# stubwright: ignore\n${F}` });
  symlinkSync(folder.path("p"), folder.path("p/again"), "junction");
  expect(folder.stubwright("generate", "p").said).toBe("1 stub: 1 written.\n");
  expect(existsSync(folder.path("p/b.pyi"))).toBe(false);
});

test("--py-typed marks the top-level package", () => {
  const folder = folderWith({ "p/__init__.py": "", "p/q/__init__.py": F });
  folder.stubwright("generate", "p/q", "-o", "out", "--py-typed");
  expect(folder.read("out/p/py.typed")).toBe("");
});

test("a file's name cannot become a command to a CI service", () => {
  const folder = folderWith({ "##[error]a.py": "def (" });
  expect(folder.stubwright("generate", ".").said).toContain("##\\[error]a.py:1:5: syntax-error");
});
