/**
 * Remembers what a text means in one module, since bindings repeat the same signatures and types
 * many times. A meaning that depends on the place where the text stands is never kept.
 */
export class Memo<Value> {
  private readonly known = new Map<string, Value>();

  constructor(private readonly lookups: PlaceLookups) {}

  recall(key: string, work: () => Value): Value {
    const known = this.known.get(key);
    if (known !== undefined || this.known.has(key)) return known as Value;
    const before = this.lookups.count;
    const value = work();
    if (this.lookups.count === before) this.known.set(key, value);
    return value;
  }
}

/** Counts the answers that could have been different at another place in the module. */
export interface PlaceLookups {
  count: number;
}
