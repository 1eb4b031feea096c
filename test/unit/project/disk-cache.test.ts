import { copyFileSync, readdirSync, statSync, utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { DiskCache } from "../../../server/src/project/io/disk-cache";
import { folderWith } from "../../support/folder";

test("an entry under another's name is missing", () => {
  const folder = folderWith();
  const cache = new DiskCache(folder.root);
  cache.put("one", "1");
  cache.put("two", "2");
  const [from = "", to = ""] = readdirSync(folder.path("entries"));
  copyFileSync(folder.path(`entries/${from}`), folder.path(`entries/${to}`));
  const found = ["one", "two"].map((key) => cache.get(key)?.toString());
  expect([
    ["1", undefined],
    [undefined, "2"],
  ]).toContainEqual(found);
});

test("the oldest entries go when it is full, and nothing else in its folder does", () => {
  const others = { "venv/kept": "x".repeat(300_000), "entries/notes.txt": "kept" };
  const folder = folderWith(others);
  const entries = () => readdirSync(folder.path("entries")).map((name) => `entries/${name}`);
  const cache = new DiskCache(folder.root, 100_000);
  for (let count = 0; count < 30; count++) {
    for (const name of entries()) {
      const earlier = new Date(statSync(folder.path(name)).mtimeMs - 60_000);
      utimesSync(folder.path(name), earlier, earlier);
    }
    cache.put(`key ${count}`, "x".repeat(10_000));
  }
  const sizes = entries().map((name) => statSync(folder.path(name)).size);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(100_000);
  expect([cache.get("key 0"), cache.get("key 29")?.length]).toEqual([undefined, 10_000]);
  for (const [name, text] of Object.entries(others)) expect(folder.read(name)).toBe(text);
});
