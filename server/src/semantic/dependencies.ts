/** What one answer was worked out from: other answers, or one top-level name of a module. */
export class Trace {
  readonly parts: Trace[] = [];
  /** Spares most repeats in `parts` without a set. */
  lastReader: Trace | undefined = undefined;
  lastWalk = 0;
  /** The last state of the sources in which it was known to hold, or `STALE`. */
  verifiedAt = 0;

  /**
   * An empty name stands for the module's being there, `*` for its names, and `**` for all that it
   * declares. None of these covers the code inside functions.
   */
  constructor(
    readonly module = "",
    readonly name = "",
  ) {}
}

/** Follows the dotted path of a function or a class, or nothing for a whole module, to stand for its code. */
export const CODE = "()";

const STALE = -1;

export type Memo<Key, Value> = Map<Key, { value: Value; trace: Trace | undefined }>;

/** Records which names each answer depends on, also when the answer was remembered. */
export class Dependencies {
  private current = new Trace();
  private walks = 0;
  private state = 0;
  private readonly names = new Map<string, Map<string, Trace>>();

  use(module: string, name = ""): void {
    let traces = this.names.get(module);
    if (!traces) {
      traces = new Map();
      this.names.set(module, traces);
    }
    let trace = traces.get(name);
    if (!trace) {
      trace = this.start(module, name);
      traces.set(name, trace);
    }
    this.add(trace);
  }

  start(module?: string, name?: string): Trace {
    const trace = new Trace(module, name);
    trace.verifiedAt = this.state;
    return trace;
  }

  /** Outdates every answer that used anything of this module. */
  forget(module: string): void {
    for (const trace of this.names.get(module)?.values() ?? []) trace.verifiedAt = STALE;
    this.names.delete(module);
    this.state += 1;
  }

  /** Whether nothing that an answer used has been forgotten since. */
  holds(root: Trace | undefined): boolean {
    if (!root || root.verifiedAt === this.state) return true;
    if (root.verifiedAt === STALE) return false;
    const readers = new Map<Trace, Trace | undefined>([[root, undefined]]);
    const pending = [root];
    for (let trace = pending.pop(); trace; trace = pending.pop()) {
      for (const part of trace.parts) {
        if (part.verifiedAt === STALE) {
          for (let each: Trace | undefined = trace; each; each = readers.get(each))
            each.verifiedAt = STALE;
          return false;
        }
        if (part.verifiedAt === this.state || readers.has(part)) continue;
        readers.set(part, trace);
        pending.push(part);
      }
    }
    for (const trace of readers.keys()) trace.verifiedAt = this.state;
    return true;
  }

  add(trace: Trace): void {
    if (trace.lastReader === this.current) return;
    trace.lastReader = this.current;
    this.current.parts.push(trace);
  }

  within<T>(trace: Trace, work: () => T): T {
    const outer = this.current;
    this.current = trace;
    try {
      return work();
    } finally {
      this.current = outer;
    }
  }

  /** For answers that follow from declarations alone. What is inferred belongs to the `Solver`. */
  remember<Key, Value>(memo: Memo<Key, Value>, key: Key, compute: () => Value): Value {
    let entry = memo.get(key);
    if (!entry || !this.holds(entry.trace)) {
      const trace = this.start();
      const value = this.within(trace, compute);
      entry = { value, trace: trace.parts.length > 1 ? trace : trace.parts[0] };
      memo.set(key, entry);
    }
    if (entry.trace) this.add(entry.trace);
    return entry.value;
  }

  recall<Key, Value>(memo: Memo<Key, Value>, key: Key): Value | undefined {
    const entry = memo.get(key);
    if (!entry || !this.holds(entry.trace)) return undefined;
    if (entry.trace) this.add(entry.trace);
    return entry.value;
  }

  has<Key>(memo: Memo<Key, unknown>, key: Key): boolean {
    const entry = memo.get(key);
    return entry !== undefined && this.holds(entry.trace);
  }

  forEachUse(root: Trace, visit: (module: string, name: string) => void): void {
    const walk = ++this.walks;
    const pending = [root];
    for (let trace = pending.pop(); trace; trace = pending.pop()) {
      if (trace.module) visit(trace.module, trace.name);
      for (const part of trace.parts) {
        if (part.lastWalk !== walk) pending.push(part);
        part.lastWalk = walk;
      }
    }
  }
}
