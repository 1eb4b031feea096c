import { expect, test } from "vitest";
import { Database } from "../../../server/src/db/database";
import { fingerprint } from "../../../server/src/db/fingerprint";
import { restoreSnapshot, takeSnapshot } from "../../../server/src/db/snapshot";
import { TaskTable, Trace } from "../../../server/src/db/tasks";

/** Texts, their lengths, and a task that reads one length. `ran` lists the queries that were run. */
function lengths(texts: Record<string, string>) {
  const db = new Database();
  const ran: string[] = [];
  const text = db.input("text", { compute: (key) => texts[key] ?? "", digest: fingerprint });
  const query = (name: string, compute: (key: string) => number) =>
    db.query(name, {
      compute: (key) => ran.push(`${name} ${key}`) && compute(key),
      digest: String,
    });
  const length = query("length", (key) => text.get(key).length);
  const doubled = query("doubled", (key) => 2 * length.get(key));
  const tasks = new TaskTable<number>(db, "task", (value) => value);
  const run = (key: string, meanwhile = () => {}) => {
    const trace = new Trace(db);
    const value = trace.record(() => doubled.get(key));
    meanwhile();
    tasks.set(key, value, trace);
  };
  const write = (key: string, value: string) => {
    texts[key] = value;
    text.refresh(key);
  };
  return { db, ran, doubled, tasks, run, write };
}

test("a change stops at a query whose result is the same", () => {
  const { ran, doubled, write } = lengths({ a: "one" });
  expect(doubled.get("a")).toBe(6);
  write("a", "two");
  expect(doubled.get("a")).toBe(6);
  expect(ran.splice(0)).toEqual(["doubled a", "length a", "length a"]);
  write("a", "three");
  expect(doubled.get("a")).toBe(10);
  expect(ran).toEqual(["length a", "doubled a"]);
});

test("a task that its input has overtaken is never current", () => {
  const { tasks, run, write } = lengths({ a: "one", b: "one" });
  run("a", () => write("a", "three"));
  run("b", () => write("a", "seventeen"));
  expect([tasks.current("a"), tasks.current("b")]).toEqual([undefined, 6]);
});

test("a snapshot is believed only where the inputs are the same, and leaves out what was outdated", () => {
  const first = lengths({ same: "one", differs: "one", outdated: "one" });
  for (const key of ["same", "differs", "outdated"]) first.run(key);
  first.write("outdated", "three");
  const snapshot = structuredClone(takeSnapshot(first.db, first.tasks.memos.values()));
  const { db, tasks, ran } = lengths({ same: "one", differs: "three", outdated: "three" });
  restoreSnapshot(db, snapshot);
  expect(tasks.current("same")).toBe(6);
  expect(ran).toEqual([]);
  expect([tasks.current("differs"), tasks.current("outdated")]).toEqual([undefined, undefined]);
});

test("fingerprints tell apart values that differ in structure or in one character", () => {
  const values = ["", "1", 1, "ab", "ba", "abc", "abd", ["a", "b"], ["ab"], [["a"], "b"], [], {}];
  const more = [{ a: "b" }, { ab: "" }, { a: { b: 1 } }, { a: {}, b: 1 }, null, undefined];
  const all = [...values, ...more];
  expect(new Set(all.map((each) => fingerprint(each))).size).toBe(all.length);
  expect(fingerprint({ a: 1, place: 2, b: undefined }, (key) => key === "place")).toBe(
    fingerprint({ a: 1 }),
  );
});
