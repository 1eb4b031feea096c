import { appendFileSync, renameSync, rmSync, symlinkSync, utimesSync } from "node:fs";
import { relative } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { ChangeBatcher } from "../../../server/src/project/live/changes";
import { Watcher } from "../../../server/src/project/live/watch";
import { type Folder, folderWith } from "../../support/folder";

describe("the watcher", () => {
  function watcherOf(folder: Folder) {
    const heard = new Set<string>();
    const watcher = new Watcher({
      onEvent: (path) => heard.add(relative(folder.root, path)),
      onError: (message) => expect.fail(message),
    });
    onTestFinished(() => watcher.close());
    const hears = async (name: string) => {
      await vi.waitFor(() => expect(heard).toContain(name), { timeout: 60_000, interval: 5 });
      heard.delete(name);
    };
    /** Events come in order, so all earlier ones are in once a new one is. */
    const settles = async (name: string) => {
      heard.delete(name);
      folder.write({ [name]: "" });
      await hears(name);
    };
    return { watcher, heard, hears, settles };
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

  test("hears of what a new folder held before it could be watched, and of what comes later", async () => {
    const folder = folderWith();
    const { watcher, hears } = watcherOf(folder);
    await watcher.addTree(folder.root);
    folder.write({ "new/deep/early.py": "" });
    await hears("new/deep/early.py");
    folder.write({ "new/deep/late.py": "" });
    await hears("new/deep/late.py");
  });

  test.each(["top/work", "top/work/pkg", "top"])(
    "goes on after %s is removed, or moved away, and made again",
    async (name) => {
      const folder = folderWith({ "top/work/pkg/a.py": "" });
      const { watcher, hears } = watcherOf(folder);
      await watcher.addTree(folder.path("top/work"));
      rmSync(folder.path(name), { recursive: true });
      for (const file of ["top/work/pkg/b.py", "top/work/pkg/c.py"]) {
        folder.write({ [file]: "" });
        await hears(file);
      }
      renameSync(folder.path(name), folder.path("away"));
      for (const file of ["top/work/pkg/d.py", "top/work/pkg/e.py"]) {
        folder.write({ [file]: "" });
        await hears(file);
      }
    },
  );

  test("a folder whose times are set is not taken for a new one", async () => {
    const folder = folderWith({ "pkg/a.py": "" });
    vi.setSystemTime(Date.now() + 1000);
    onTestFinished(() => void vi.useRealTimers());
    const { watcher, heard, settles } = watcherOf(folder);
    await watcher.addTree(folder.root);
    for (const name of ["", "pkg"]) utimesSync(folder.path(name), 0, 0);
    await settles("last.py");
    expect([...heard].filter((name) => name.endsWith("a.py"))).toEqual([]);
  });

  test.each(["target/debug", "target"])(
    "follows a single file when a clean build removes %s",
    async (name) => {
      const folder = folderWith({ "target/debug/m.so": "old", "mark/file": "" });
      const { watcher, heard, hears, settles } = watcherOf(folder);
      const rebuild = () =>
        folder.write({ "target/debug/other.o": "", "target/debug/m.so": "new" });
      for (const file of ["target/debug/m.so", "mark/file"]) watcher.addFile(folder.path(file));
      for (const change of [
        rebuild,
        () => rmSync(folder.path(name), { recursive: true }),
        rebuild,
      ]) {
        change();
        await settles("mark/file");
        await hears("target/debug/m.so");
      }
      expect([...heard]).toEqual([]);
    },
  );
});

describe("changes", () => {
  function batchesOf(files: Record<string, string>) {
    const folder = folderWith(files);
    const batches: string[][] = [];
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    const changes = new ChangeBatcher((paths) =>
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
