import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { CLI, type Folder, folderWith } from "../support/folder";

const changed = (folder: Folder, ...args: string[]) => {
  const { code, said } = folder.stubwright("generate", "--changed", "-v", "-q", ...args);
  return {
    code,
    lines: said
      .split("\n")
      .filter((line) => /^(written|current) /.test(line))
      .sort(),
  };
};

test("changed files get stubs as their own configurations say, and the rest is passed over", () => {
  const files = {
    "one/stubwright.toml": 'output_dir = "stubs"\nexclude = ["made.py"]',
    "one/a.py": "A = 1\n",
    "one/made.py": "def broken(:\n",
    "two/pyproject.toml": '[tool.stubwright]\ninclude = ["b.py"]',
    "two/b.py": "B = 1\n",
    "two/other.py": "",
    "loose.py": "",
    "tests/test_it.py": "",
    "setup.py": "",
    "README.md": "",
    "data.json": "{}",
    tool: "#!/usr/bin/env python\n",
  };
  const folder = folderWith(files);
  expect(changed(folder, ...Object.keys(files), "gone.py")).toEqual({
    code: 1,
    lines: ["written loose.pyi", "written one/stubs/a.pyi", "written two/b.pyi"],
  });
  expect(changed(folder, ...Object.keys(files)).code).toBe(0);
  expect(changed(folder)).toEqual({ code: 0, lines: [] });
});

test("a change reaches the stubs that exist, however far, and makes no other", () => {
  const folder = folderWith({
    "stubwright.toml": "",
    "a.py": "def first():\n    return 1\n",
    "b.py": "from a import first\ndef second():\n    return first()\n",
    "c.py": "from b import second\ndef third():\n    return second()\n",
    "far.py": 'def far():\n    """Away."""\n',
  });
  folder.stubwright("generate", "a.py", "c.py", "far.py");
  folder.write({ "a.py": "def first():\n    return 'one'\n" });
  expect(changed(folder, "a.py", "--check").code).toBe(1);
  expect(changed(folder, "a.py").lines).toEqual(["written a.pyi", "written c.pyi"]);
  expect(folder.read("c.pyi")).toContain("def third() -> str");

  folder.write({ "stubwright.toml": "include_docstrings = false" });
  expect(changed(folder, "stubwright.toml").lines).toEqual([
    "current a.pyi",
    "current c.pyi",
    "written far.pyi",
  ]);
  folder.write({ "far.pyi": `${folder.read("far.pyi")}mine: int\n` });
  expect(changed(folder, "far.pyi").code).toBe(1);
});

const BAD = "x: Optional[int]\n";

test("lint takes changed files under their own configurations", () => {
  const files = {
    "one/stubwright.toml": 'exclude = ["made.pyi"]',
    "one/made.pyi": BAD,
    "two/stubwright.toml": 'disabled_rules = ["missing-import"]',
    "two/b.pyi": BAD,
    "loose.pyi": BAD,
    tool: "#!/usr/bin/env python\n",
  };
  const { code, stdout } = folderWith(files).stubwright("lint", "--changed", ...Object.keys(files));
  expect([code, stdout]).toEqual([
    1,
    expect.stringMatching(/^loose\.pyi:1:4: missing-import.*\n$/),
  ]);
});

test.each([".git", "an archive"])("annotations start at the top of a checkout with %s", (kind) => {
  const folder = folderWith({ [`${kind}/HEAD`]: "", "libs/geo/a.pyi": BAD });
  const { stdout } = spawnSync(process.execPath, [CLI, "lint", "--format", "github"], {
    cwd: folder.path("libs/geo"),
    encoding: "utf8",
    env: { ...process.env, GITHUB_WORKSPACE: kind === ".git" ? folder.path("libs") : folder.root },
  });
  expect(stdout).toMatch(/^::\w+ file=libs\/geo\/a\.pyi,line=1,/);
});
