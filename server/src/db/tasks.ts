import { type Database, type Memo, RESTORED, Table } from "./database";

/** What one run of a task reads. A task may pause, so it says which of its steps count. */
export class Trace {
  readonly reads = new Set<Memo>();
  readonly startedAt: number;

  constructor(private readonly db: Database) {
    this.startedAt = db.revision;
  }

  record<Result>(step: () => Result): Result {
    return this.db.recording(this.reads, step);
  }
}

/**
 * The results of work that may pause or be cancelled, and that no query reads. The caller does the
 * work, and hands in the result with its trace. One that an input has overtaken is never current.
 */
export class TaskTable<Value> extends Table {
  /** `toStored` gives the plain data that a snapshot keeps of a result, or nothing to leave it out. */
  constructor(
    db: Database,
    name: string,
    private readonly toStored: (value: Value) => Value | undefined = () => undefined,
  ) {
    super(db, name);
  }

  /** The result for a key, if it is still true. */
  current(key: string): Value | undefined {
    const memo = this.memos.get(key);
    return memo && this.verify(memo) ? (memo.value as Value) : undefined;
  }

  /** Whether this process has made or confirmed a result, true or not by now. */
  has(key: string): boolean {
    return (this.memos.get(key)?.verifiedAt ?? RESTORED) > RESTORED;
  }

  set(key: string, value: Value, { reads, startedAt }: Trace): void {
    const known = { value, hasValue: true, dependencies: [...reads], verifiedAt: startedAt };
    Object.assign(this.add(key), known);
    this.db.hasNews = true;
  }

  /**
   * Call it before some inputs are refreshed. It tells which results of this process that change bears
   * on, even if they have been made again by the time it is asked.
   */
  watch(): { has(key: string): boolean; outdated(): Value[] } {
    const { revision } = this.db;
    const memos = new Map([...this.memos].filter(([key]) => this.has(key)));
    const isNews = (dependency: Memo): boolean => {
      dependency.table.update(dependency);
      return dependency.changedAt > revision;
    };
    return {
      has: (key) => memos.has(key),
      outdated: () =>
        [...memos.values()]
          .filter((memo) => !this.verify(memo) && memo.dependencies.filter(isNews).length > 0)
          .map(({ value }) => value as Value),
    };
  }

  update(): void {
    throw new Error(`a query has read the task ${this.name}`);
  }

  override storedValueOf(memo: Memo): { value: unknown } | undefined {
    const value = this.toStored(memo.value as Value);
    return value === undefined ? undefined : { value };
  }
}
