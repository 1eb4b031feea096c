import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { Apply, Generate, LearnTypes, PrepareRun } from "../../server/src/lsp/protocol";
import { withListItems } from "../../server/src/project/config/editing";
import { PYTHON } from "../support/judges";
import { editorWith, eventually } from "./editor";

const FILES = {
  "pyproject.toml": "[tool.stubwright]  # ours\nline_length = 100\n",
  "lib.py": "def half(number):\n    return number.real\n",
  "old.py": "def name(user):\n    return user.title()\n",
  "old.pyi": "def name(user): ...  # by hand\n",
  "bare.py": "def f(x): ...\n",
};

test("a run is proposed before anything is written, and its types last", async () => {
  const editor = await editorWith(FILES, { isTrusted: true, settings: { python: PYTHON } });
  await editor.ask(Generate, "lib.py");
  const { run } = await editor.ask(PrepareRun, "lib.py");
  const program = "import lib, old, bare; lib.half(1); lib.half(2); old.name('a'); bare.f(1)";
  spawnSync("python", ["-c", program], { cwd: run?.cwd, env: { ...process.env, ...run?.env } });
  const { changes, problems } = await editor.ask(LearnTypes, "lib.py");
  expect(problems).toEqual([]);
  const names = ["lib.pyi", "old.pyi", "recorded-types.json", "pyproject.toml"];
  expect(changes.map(({ uri }) => uri)).toEqual(names.map((name) => editor.uri(name)));
  expect(editor.has("recorded-types.json")).toBe(false);

  const forged = { ...changes[3], after: "python = 'other'" };
  expect((await editor.ask(Apply, "", { changes: [forged] })).problems).toHaveLength(1);
  expect((await editor.ask(Apply, "", { changes })).problems).toEqual([]);
  await editor.holds("old.pyi", "def name(user: str) -> str: ...  # by hand");
  await editor.holds("pyproject.toml", '# ours\ntype_info = ["recorded-types.json"]\nline_length');
  await editor.open("lib.py");
  await editor.save("lib.py", `${FILES["lib.py"]}LATER = 1\n`);
  await editor.holds("lib.pyi", "LATER");
  await editor.holds("lib.pyi", "def half(number: int) -> int: ...");
  await eventually(async () =>
    expect((await editor.hover("lib.py", "def ^half"))?.text).toContain("Seen in 2 calls"),
  );

  editor.folder.stubwright(
    "trace",
    "-o",
    names[2],
    "--",
    PYTHON,
    "-c",
    "import lib; lib.half(0.5)",
  );
  await editor.holds("lib.pyi", "def half(number: float) -> float: ...");
});

test("no run is prepared in a workspace that is not trusted", async () => {
  const editor = await editorWith(FILES, { isTrusted: false });
  expect(await editor.ask(PrepareRun, "lib.py")).toMatchObject({
    problems: [{ rule: "untrusted" }],
  });
  expect((await editor.ask(LearnTypes, "lib.py")).problems).toMatchObject([{ rule: "no-input" }]);
});

test.for([
  ["", 'k = ["a"]\n'],
  ["k = []\r\n", 'k = ["a"]\r\n'],
  ['k = [\n  "b",  # old\n]\n', 'k = ["a", \n  "b",  # old\n]\n'],
  [
    "[tool.stubwright]\n[tool.other]\nk = []\n",
    '[tool.stubwright]\nk = ["a"]\n[tool.other]\nk = []\n',
  ],
  ["[tool]\nstubwright = { x = 1 }\n", undefined],
])("an item is added to the list in %j", ([before = "", after]) =>
  expect(withListItems(before, "pyproject.toml", "k", ["a"])).toBe(after),
);
