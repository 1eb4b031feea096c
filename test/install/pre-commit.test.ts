import { existsSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { folderWith } from "../support/folder";
import { PYTHON } from "../support/judges";
import { attempt, commitAll, copyOfRepository, lendPackages, succeed } from "./clone";

test("pre-commit installs the three hooks, and each passes, fails or writes as it should", () => {
  const hooks = commitAll(lendPackages(copyOfRepository()), "--force");
  onTestFinished(() => hooks.remove());
  const rev = succeed(["git", "rev-parse", "HEAD"], hooks.root).trim();
  const ids = ["generate", "check", "lint"].map((name) => ({ id: `stubwright-${name}` }));
  const project = folderWith({
    ".pre-commit-config.yaml": JSON.stringify({
      exclude: "^legacy/",
      repos: [{ repo: hooks.root, rev, hooks: ids }],
    }),
    "stubwright.toml": 'exclude = ["vendor"]',
    "geo.py": "def area(r: float) -> float: ...\n",
    "legacy/old.py": "OLD = 1\n",
    "vendor/theirs.py": "def broken(:\n",
    "vendor/theirs.pyi": "x: Optional[int]\n",
    tool: "#!/usr/bin/env python\nprint(1)\n",
  });
  succeed(["chmod", "+x", "tool"], project.root);
  commitAll(project);
  const env = { PRE_COMMIT_HOME: folderWith().root };
  const run = (name: string) => {
    succeed(["git", "add", "."], project.root);
    const command = [PYTHON, "-m", "pre_commit", "run", "--all-files", `stubwright-${name}`];
    return attempt(command, project.root, env);
  };
  const ends = (code: number, text: string) => ({ code, said: expect.stringContaining(text) });

  expect(run("check")).toEqual(ends(1, "1 stub: 1 stale."));
  expect(run("generate")).toEqual(ends(1, "geo.pyi: new-stub"));
  expect(project.read("geo.pyi")).toContain("def area");
  expect(existsSync(project.path("legacy/old.pyi"))).toBe(false);
  expect(run("check")).toEqual(ends(0, "Passed"));
  project.write({ "geo.py": "def volume() -> float: ...\n" });
  expect(run("generate")).toEqual(ends(1, "files were modified by this hook"));

  expect(run("lint")).toEqual(ends(0, "Passed"));
  project.write({ "box.pyi": "x: Optional[int]\n" });
  expect(run("lint")).toEqual(ends(1, "box.pyi:1:4: missing-import"));
}, 600_000);
