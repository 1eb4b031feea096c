import { expect, test, vi } from "vitest";
import { loadConfig } from "../../../server/src/project/config/load";
import { PYTHON } from "../../../server/src/project/inputs";
import { pace } from "../../../server/src/project/io/pace";
import { LiveProject } from "../../../server/src/project/live/live-project";
import { folderWith } from "../../support/folder";

vi.mock("../../../server/src/project/io/pace");

const USER = "from . import base\ndef first(): ...\ndef get():\n    return base.make()\n";
const SAVED = { "pkg/base.py": "def make() -> str: ...\n" };

function packageOfTwo() {
  const folder = folderWith({
    "pkg/__init__.py": "",
    "pkg/base.py": "def make() -> int: ...\n",
    "pkg/user.py": USER,
  });
  const loaded = loadConfig({ from: folder.root, folder: folder.root });
  return { folder, project: new LiveProject(loaded, { isLive: true }) };
}

/**
 * Builds `user.py` in the background. `base.py` is saved at one pause, and the project hears of it
 * at the same or a later one. Nothing, if the build has fewer pauses.
 */
async function dueAfterSave(savedAt: number, heardAt: number) {
  const { folder, project } = packageOfTwo();
  let pauses = 0;
  let due: (string | undefined)[] | undefined;
  vi.mocked(pace).mockImplementation(async () => {
    const pause = pauses++;
    if (pause === savedAt) folder.write(SAVED);
    if (pause !== heardAt) return;
    due = (await project.changed(folder.path("pkg/base.py"))).map(({ path }) => path);
  });
  const path = folder.path("pkg/user.py");
  await project.build({ kind: PYTHON, path }, { signal: new AbortController().signal });
  return due && { savedAt, heardAt, isDue: due.includes(path) };
}

test("a save finds a dependant at whatever point its first build has paused", async () => {
  const results = [];
  for (let heardAt = 0; heardAt < 8; heardAt++) {
    for (let savedAt = 0; savedAt <= heardAt; savedAt++) {
      results.push(await dueAfterSave(savedAt, heardAt));
    }
  }
  expect(results.filter(Boolean).length).toBeGreaterThan(3);
  expect(results.filter((result) => result && !result.isDue)).toEqual([]);
});

test("and when a preview has read the saved file before word of the save came", async () => {
  const { folder, project } = packageOfTwo();
  const path = folder.path("pkg/user.py");
  folder.write(SAVED);
  await project.preview({ kind: PYTHON, path }, new Map([[path, USER]]));
  expect(await project.changed(folder.path("pkg/base.py"))).toContainEqual({
    kind: PYTHON,
    path,
  });
});
