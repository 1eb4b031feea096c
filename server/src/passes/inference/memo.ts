import { type Inferred, NEVER } from "./types";

/** Chains of calls that are longer than this are not followed. */
const DEEPEST_CHAIN = 12;

/** Remembers inferred types, and cuts short the questions that lead back to themselves. */
export class Memo {
  private readonly settled = new Map<object, Inferred>();
  private readonly running = new Set<object>();
  /** Counts the answers that were cut short, which hold only for the question that is running. */
  private cuts = 0;

  /** For a step of a chain: a function's result, or a variable's type. */
  once(key: object, compute: () => Inferred): Inferred {
    if (this.settled.has(key)) return this.settled.get(key);
    if (this.running.has(key) || this.running.size > DEEPEST_CHAIN) {
      this.cuts += 1;
      return this.running.has(key) ? NEVER : undefined;
    }
    const { cuts } = this;
    const type = this.during(key, compute);
    // An unknown stays unknown whatever the cut answers turn out to be.
    if (this.cuts === cuts || !type) this.settled.set(key, type);
    return type;
  }

  /** For a question that is only asked often. */
  remember(key: object, compute: () => Inferred): Inferred {
    if (this.settled.has(key)) return this.settled.get(key);
    const { cuts } = this;
    const type = compute();
    if (this.cuts === cuts) this.settled.set(key, type);
    return type;
  }

  during<Result>(key: object, compute: () => Result): Result {
    this.running.add(key);
    const result = compute();
    this.running.delete(key);
    return result;
  }
}
