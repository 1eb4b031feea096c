import type { Database, Memo, Table } from "./database";

/**
 * Some results and all that they were made from, as plain data. Each memo has a place in every list,
 * after those that it depends on.
 */
export interface Snapshot {
  tableNames: string[];
  tables: Uint8Array;
  keys: string[];
  /** Empty for a memo that has none. */
  digests: string[];
  values: Map<number, unknown>;
  /** For each memo, how many dependencies it has and then their places. */
  dependencies: Uint32Array;
}

/** It runs no query, so a result is left out when anything below it has changed since it was verified. */
export function takeSnapshot(db: Database, roots: Iterable<Memo>): Snapshot {
  const tables = [...db.tables.values()];
  const memos: Memo[] = [];
  const dependencies: number[] = [];
  const places = new Map<Memo, number>();
  const OUTDATED = -1;
  const placeOf = (memo: Memo): number => {
    const known = places.get(memo);
    if (known !== undefined) return known;
    const own = memo.dependencies.map((each) =>
      each.changedAt > memo.verifiedAt ? OUTDATED : placeOf(each),
    );
    const place = own.includes(OUTDATED) ? OUTDATED : memos.push(memo) - 1;
    places.set(memo, place);
    if (place === OUTDATED) return place;
    dependencies.push(own.length);
    for (const each of own) dependencies.push(each);
    return place;
  };
  for (const root of roots) if (root.table.storedValueOf(root)) placeOf(root);
  const values = new Map<number, unknown>();
  for (const [place, memo] of memos.entries()) {
    const stored = memo.table.storedValueOf(memo);
    if (stored) values.set(place, stored.value);
  }
  db.hasNews = false;
  return {
    tableNames: tables.map(({ name }) => name),
    tables: Uint8Array.from(memos, ({ table }) => tables.indexOf(table)),
    keys: memos.map(({ key }) => key),
    digests: memos.map(({ digest }) => digest ?? ""),
    values,
    dependencies: Uint32Array.from(dependencies),
  };
}

/**
 * Fills a database that has read nothing yet, and leaves any other as it is. Nothing is believed until
 * the inputs below it have been read again.
 */
export function restoreSnapshot(db: Database, snapshot: Snapshot): void {
  const tables = snapshot.tableNames.map((name) => db.tables.get(name));
  if (tables.includes(undefined) || [...db.tables.values()].some(({ memos }) => memos.size > 0))
    return;
  const { keys, digests, dependencies } = snapshot;
  const memos: Memo[] = [];
  for (let place = 0, at = 0; place < keys.length; place++) {
    const memo = (tables[snapshot.tables[place] as number] as Table).add(keys[place] as string);
    const own = new Array<Memo>(dependencies[at++] as number);
    for (let index = 0; index < own.length; index++)
      own[index] = memos[dependencies[at++] as number] as Memo;
    memo.dependencies = own;
    memo.digest = digests[place] || undefined;
    memos.push(memo);
  }
  for (const [place, value] of snapshot.values)
    Object.assign(memos[place] as Memo, { value, hasValue: true });
}
