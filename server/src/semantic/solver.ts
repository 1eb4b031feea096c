import type { Dependencies, Trace } from "./dependencies";
import { NEVER, type Type, UNKNOWN } from "./types/type";

// Inferred types are queries that may depend on each other in circles. Tarjan's algorithm finds each
// circle, whose members start from `Never` and are evaluated in rounds until nothing changes. A round
// sees only the values of the round before, so the result is the same wherever the circle was entered.

/** A type that has changed this often is not going to settle. */
const MOST_CHANGES = 6;

/** Evaluation that is nested deeper goes on from an empty call stack. */
const DEEPEST_NESTING = 140;

interface Query {
  table: Queries;
  key: object;
  compute: () => Type;
  value: Type;
  trace: Trace;
  /** In the list of open queries; -1 once it is settled. */
  position: number;
  /** The lowest position that it is known to reach. */
  lowest: number;
  readers: Set<Query> | undefined;
  changes: number;
}

/** Queries by what they ask about. Whoever holds the table decides how long they are kept. */
export type Queries = Map<object, Query>;

/** The evaluation of one query, and then of the circle that it turns out to head. */
interface Task {
  head: Query;
  /** The open queries from the head up to here are the circle, as far as it is known. */
  end: number;
  round: Query[];
  results: Type[];
  firstStale: number;
}

/** Thrown to empty the call stack. The tasks stay, and are taken up again from the last. */
const UNWIND = { isUnwinding: true };

export class Solver {
  /** How deep the call stack is, in nested expressions. */
  nesting = 0;
  private readonly open: Query[] = [];
  private readonly tasks: Task[] = [];
  /** Open queries that have read a value which no longer stands. */
  private readonly stale: Query[] = [];

  constructor(private readonly dependencies: Dependencies) {}

  /** `compute` may be run several times, and must have no other effect. */
  solve(table: Queries, key: object, compute: () => Type): Type {
    let query = table.get(key);
    if (!query || !this.dependencies.holds(query.trace)) query = this.start(table, key, compute);
    this.dependencies.add(query.trace);
    const task = this.tasks[this.tasks.length - 1];
    if (query.position < 0 || !task) return query.value;
    const reader = task.round[task.results.length] as Query;
    task.head.lowest = Math.min(task.head.lowest, query.lowest);
    query.readers ??= new Set();
    query.readers.add(reader);
    if (query.position >= task.head.position && query.position < task.end) return query.value;
    this.stale.push(reader);
    return NEVER;
  }

  private start(table: Queries, key: object, compute: () => Type): Query {
    const position = this.open.length;
    const query: Query = {
      table,
      key,
      compute,
      value: NEVER,
      trace: this.dependencies.start(),
      position,
      lowest: position,
      readers: undefined,
      changes: 0,
    };
    table.set(key, query);
    this.open.push(query);
    const firstStale = this.stale.length;
    const task = { head: query, end: position + 1, round: [query], results: [], firstStale };
    if (this.tasks.push(task) === 1) this.runAll();
    else if (this.nesting > DEEPEST_NESTING) throw UNWIND;
    else this.run(task);
    return query;
  }

  private runAll(): void {
    const { nesting } = this;
    for (let task = this.tasks.at(-1); task; task = this.tasks.at(-1)) {
      try {
        this.run(task);
      } catch (thrown) {
        this.nesting = nesting;
        if (thrown === UNWIND) continue;
        for (const { table, key } of this.open.splice(0)) table.delete(key);
        this.tasks.length = this.stale.length = 0;
        throw thrown;
      }
    }
  }

  private run(task: Task): void {
    const { head } = task;
    this.nesting += 4;
    while (task.round.length > 0) {
      const { round, results } = task;
      for (let query = round[results.length]; query; query = round[results.length])
        results.push(this.dependencies.within(query.trace, query.compute));
      for (const [index, query] of round.entries()) this.update(query, results[index] as Type);
      // It is part of a larger circle, whose head goes on with it.
      if (head.lowest < head.position) break;
      const stale = this.stale.length > task.firstStale ? this.stale.splice(task.firstStale) : [];
      task.round = stale.length > 0 ? [...new Set(stale)].filter(mayChange) : stale;
      task.results = [];
      task.end = this.open.length;
    }
    if (head.lowest === head.position) {
      for (const query of this.open.splice(head.position)) {
        query.position = -1;
        query.readers = undefined;
        query.compute = settled;
      }
    }
    this.nesting -= 4;
    this.tasks.pop();
  }

  private update(query: Query, value: Type): void {
    if (value.key === query.value.key) return;
    query.changes += 1;
    query.value = mayChange(query) ? value : UNKNOWN;
    for (const reader of query.readers ?? []) this.stale.push(reader);
  }
}

const mayChange = ({ changes }: Query): boolean => changes <= MOST_CHANGES;

/** Takes the place of a closure, so that what it held can be freed. */
const settled = (): Type => UNKNOWN;
