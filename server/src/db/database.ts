/**
 * Inputs at a revision, and memoised queries over them. A query records what it reads. After an input
 * changes, a query runs again only if something it read now differs, and if its own result is the
 * same as before, the change stops there.
 */

export interface Definition<Value> {
  /** A pure function of the key and of other tables. An input's reads the outside world instead. */
  compute(key: string): Value;
  /** Equal for equal values. Without it, every new value counts as a change. */
  digest?(value: NoInfer<Value>): string;
  /** The value goes into snapshots. Any other is computed again when someone asks for it. */
  isStored?: boolean;
}

/** What is known about one key of one table. */
export interface Memo {
  readonly table: Table;
  readonly key: string;
  value: unknown;
  /** False when only its digest and dependencies came from a snapshot. */
  hasValue: boolean;
  digest: string | undefined;
  /** In the order they were read, since an earlier one may decide whether a later one is needed. */
  dependencies: readonly Memo[];
  /** The revision at which its value last differed. */
  changedAt: number;
  /** The last revision at which it was known to be true. */
  verifiedAt: number;
}

/** The revision of all that comes from a snapshot. */
export const RESTORED = 0;

export class Database {
  revision = RESTORED + 1;
  /** Whether it knows anything that the last snapshot does not. */
  hasNews = false;
  readonly tables = new Map<string, Table>();
  private reads: Set<Memo> | undefined;

  input<Value>(name: string, definition: Required<Pick<Definition<Value>, "compute" | "digest">>) {
    return new InputTable(this, name, definition);
  }

  query<Value>(name: string, definition: Definition<Value>) {
    return new QueryTable(this, name, definition);
  }

  /** Runs `work`, and adds what it reads to `reads`. */
  recording<Result>(reads: Set<Memo>, work: () => Result): Result {
    const outer = this.reads;
    this.reads = reads;
    try {
      return work();
    } finally {
      this.reads = outer;
    }
  }

  noteRead(memo: Memo): void {
    this.reads?.add(memo);
  }
}

export abstract class Table {
  readonly memos = new Map<string, Memo>();

  constructor(
    protected readonly db: Database,
    readonly name: string,
  ) {
    if (db.tables.has(name)) throw new Error(`two tables are named ${name}`);
    db.tables.set(name, this);
  }

  /** Brings a memo to the present revision. */
  abstract update(memo: Memo): void;

  /** What a snapshot keeps of a memo's value, if anything. */
  storedValueOf(_memo: Memo): { value: unknown } | undefined {
    return undefined;
  }

  /** Adds a memo that knows nothing yet. */
  add(key: string): Memo {
    const memo: Memo = {
      table: this,
      key,
      value: undefined,
      hasValue: false,
      digest: undefined,
      dependencies: [],
      changedAt: RESTORED,
      verifiedAt: RESTORED,
    };
    this.memos.set(key, memo);
    return memo;
  }

  /** Whether all that a memo read is as it was. This may run the queries that it read. */
  protected verify(memo: Memo): boolean {
    const { revision } = this.db;
    if (memo.verifiedAt === revision) return true;
    for (const dependency of memo.dependencies) {
      if (dependency.verifiedAt !== revision) dependency.table.update(dependency);
      if (dependency.changedAt > memo.verifiedAt) return false;
    }
    memo.verifiedAt = revision;
    return true;
  }
}

/** Facts of the outside world. Each is read when it is first needed, and stays until `refresh`. */
export class InputTable<Value> extends Table {
  constructor(
    db: Database,
    name: string,
    private readonly definition: Required<Pick<Definition<Value>, "compute" | "digest">>,
  ) {
    super(db, name);
  }

  get(key: string): Value {
    const memo = this.memos.get(key) ?? this.add(key);
    this.update(memo);
    this.db.noteRead(memo);
    return memo.value as Value;
  }

  /** Whether this process has read it. */
  has(key: string): boolean {
    return this.memos.get(key)?.hasValue ?? false;
  }

  /** Reads it again, if anything has used it. A difference starts a new revision. */
  refresh(key: string): void {
    const memo = this.memos.get(key);
    if (memo?.hasValue && this.read(memo)) memo.changedAt = ++this.db.revision;
  }

  update(memo: Memo): void {
    if (!memo.hasValue && this.read(memo)) memo.changedAt = this.db.revision;
    memo.verifiedAt = this.db.revision;
  }

  /** Says whether it differs from what was known. */
  private read(memo: Memo): boolean {
    const before = memo.digest;
    const value = this.definition.compute(memo.key);
    memo.value = value;
    memo.hasValue = true;
    memo.digest = this.definition.digest(value);
    return before !== undefined && before !== memo.digest;
  }
}

export class QueryTable<Value> extends Table {
  constructor(
    db: Database,
    name: string,
    private readonly definition: Definition<Value>,
  ) {
    super(db, name);
  }

  get(key: string): Value {
    const memo = this.require(key);
    if (!memo.hasValue) {
      memo.value = this.db.recording(new Set(), () => this.definition.compute(key));
      memo.hasValue = true;
    }
    return memo.value as Value;
  }

  /** Depends on a key with no need for its value, which a snapshot may not have kept. */
  require(key: string): Memo {
    let memo = this.memos.get(key);
    if (memo) this.update(memo);
    else memo = this.run(key);
    this.db.noteRead(memo);
    return memo;
  }

  /** The last value that this process has, which may be out of date. It records no dependency. */
  peek(key: string): Value | undefined {
    return this.memos.get(key)?.value as Value | undefined;
  }

  update(memo: Memo): void {
    if (!this.verify(memo)) this.run(memo.key, memo);
  }

  override storedValueOf({ hasValue, value }: Memo): { value: unknown } | undefined {
    return this.definition.isStored && hasValue ? { value } : undefined;
  }

  private run(key: string, known?: Memo): Memo {
    const { db, definition } = this;
    const reads = new Set<Memo>();
    const value = db.recording(reads, () => definition.compute(key));
    const digest = definition.digest?.(value);
    const memo = known ?? this.add(key);
    memo.dependencies = [...reads];
    if (!known) {
      for (const { changedAt } of reads) memo.changedAt = Math.max(memo.changedAt, changedAt);
    } else if (digest === undefined || digest !== memo.digest) memo.changedAt = db.revision;
    memo.value = value;
    memo.hasValue = true;
    memo.digest = digest;
    memo.verifiedAt = db.revision;
    db.hasNews = true;
    return memo;
  }
}
