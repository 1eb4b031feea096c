import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { generate, lint, merge, verify } from "../../server/src/api";
import { folderWith } from "../support/folder";
import { PYTHON } from "../support/judges";

test("generate takes type rules, and can leave the disk alone", async () => {
  const folder = folderWith({ "a.py": "def f(path: str) -> bytes: ..." });
  const typeRules = [(type) => (type === "bytes" ? "pathlib.Path" : undefined)];
  const { stubs, findings } = await generate({
    cwd: folder.root,
    paths: ["a.py"],
    check: true,
    typeRules,
  });
  expect(findings).toEqual([]);
  expect(stubs).toMatchObject([{ module: "a", outcome: "stale", path: folder.path("a.pyi") }]);
  expect(stubs[0]?.text).toContain("from pathlib import Path\n\ndef f(path: str) -> Path: ...");
  expect(existsSync(folder.path("a.pyi"))).toBe(false);
});

test("merge, lint and verify work on one stub", async () => {
  const folder = folderWith({
    "a.py": 'def f(a):\n    """Words."""',
    "a.pyi": "def f(b: Path) -> None: ...\n",
  });
  const cwd = folder.root;
  await merge({ cwd, source: "a.py", stub: "a.pyi" });
  expect(folder.read("a.pyi")).toContain('"""Words."""');
  const linted = await lint({ cwd, paths: ["a.pyi"] });
  expect(linted.findings.map(({ message }) => message).join()).toContain("Path");
  const verified = await verify({ cwd, modules: ["a"], config: { python: PYTHON } });
  expect(verified.findings.map(({ message }) => message).join()).toContain("a.f");
});

test("bad input is a finding, and nothing is thrown", async () => {
  const { root: cwd } = folderWith();
  const { findings } = await generate({ cwd, config: { union_style: "old" as never } });
  expect(findings).toMatchObject([{ rule: "bad-configuration", severity: "failure" }]);
});
