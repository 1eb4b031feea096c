import { appendFileSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { relative } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Changes } from "../../server/src/project/changes";
import { Watcher } from "../../server/src/project/watch";
import { type Folder, folderWith } from "../support/folder";

describe("the watcher", () => {
  function watcherOf(folder: Folder) {
    const heard = new Set<string>();
    const watcher = new Watcher({
      onEvent: (path) => heard.add(relative(folder.root, path)),
      onError: (message) => expect.fail(message),
    });
    onTestFinished(() => watcher.close());
    const hears = async (name: string, act = () => {}) => {
      await vi.waitFor(() => [act(), expect(heard).toContain(name)], { timeout: 60_000 });
      heard.delete(name);
    };
    return { watcher, heard, hears };
  }

  test("hears of writes, renames and removals, but not in caches or loops", async () => {
    const folder = folderWith({ "pkg/a.py": "", "target/b.py": "" });
    symlinkSync(folder.root, folder.path("pkg/loop"));
    const { watcher, heard, hears } = watcherOf(folder);
    await watcher.addTree(folder.root);
    folder.write({ "target/b.py": "x = 1", "pkg/a.py": "x = 1" });
    await hears("pkg/a.py");
    renameSync(folder.path("pkg/a.py"), folder.path("pkg/c.py"));
    await hears("pkg/c.py");
    rmSync(folder.path("pkg/c.py"));
    await hears("pkg/c.py");
    await hears("new/deep/d.py", () => folder.write({ "new/deep/d.py": "" }));
    expect([...heard].filter((name) => /target.|loop./.test(name))).toEqual([]);
  });

  test("a root that is a link is watched, under the name it was given", async () => {
    const folder = folderWith({ "real/pkg/a.py": "" });
    symlinkSync(folder.path("real"), folder.path("link"));
    const { watcher, hears } = watcherOf(folder);
    await watcher.addTree(folder.path("link"));
    folder.write({ "real/pkg/a.py": "x = 1" });
    await hears("link/pkg/a.py");
  });

  test("follows a single file through a clean build", async () => {
    const folder = folderWith({ "target/lib/m.so": "old" });
    const { watcher, heard, hears } = watcherOf(folder);
    const rebuild = () => folder.write({ "target/lib/other.o": "", "target/lib/m.so": "new" });
    watcher.addFile(folder.path("target/lib/m.so"));
    await hears("target/lib/m.so", rebuild);
    rmSync(folder.path("target/lib"), { recursive: true });
    await hears("target/lib/m.so");
    rebuild();
    await hears("target/lib/m.so");
    expect([...heard]).toEqual([]);
  });
});

describe("changes", () => {
  function batchesOf(files: Record<string, string>) {
    const folder = folderWith(files);
    const batches: string[][] = [];
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    const changes = new Changes((paths) =>
      batches.push(paths.map((path) => relative(folder.root, path))),
    );
    const notice = (...names: string[]) => {
      for (const name of names) changes.notice(folder.path(name));
    };
    return { folder, batches, changes, notice };
  }

  test("a burst is one batch, and a late repeat is none", () => {
    const { batches, notice } = batchesOf({ "a.py": "", "b.py": "" });
    notice("a.py", "b.py", "a.py");
    vi.runAllTimers();
    notice("a.py");
    vi.runAllTimers();
    expect(batches).toEqual([["a.py", "b.py"]]);
  });

  test("our own write is no change, and the next one is", () => {
    const { folder, batches, changes, notice } = batchesOf({ "a.pyi": "" });
    changes.acknowledge(folder.path("a.pyi"));
    notice("a.pyi");
    vi.runAllTimers();
    expect(batches).toEqual([]);
    folder.write({ "a.pyi": "x: int" });
    notice("a.pyi");
    vi.runAllTimers();
    expect(batches).toEqual([["a.pyi"]]);
  });

  test("events that never stop do not hold a change back", () => {
    const { batches, notice } = batchesOf({ "a.py": "" });
    for (let step = 0; step < 200; step++) {
      notice("a.py");
      vi.advanceTimersByTime(10);
    }
    expect(batches).toEqual([["a.py"]]);
  });

  test("a binary counts only once the linker has left it alone", () => {
    const { folder, batches, notice } = batchesOf({ "m.so": "" });
    notice("m.so");
    vi.runAllTimers();
    notice("m.so");
    for (let step = 0; step < 10; step++) {
      appendFileSync(folder.path("m.so"), "more");
      vi.advanceTimersByTime(300);
    }
    expect(batches).toEqual([]);
    vi.runAllTimers();
    expect(batches).toEqual([["m.so"]]);
  });
});
