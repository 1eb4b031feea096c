/**
 * A 64-bit digest of plain data, for telling a value from its next version. It is never empty.
 * Properties that are undefined, or that `ignores` picks, do not count.
 */
export function fingerprint(data: unknown, ignores?: Ignores): string {
  const digest = new Digest(ignores);
  digest.add(data);
  return `${(digest.low >>> 0).toString(36)}.${(digest.high >>> 0).toString(36)}`;
}

type Ignores = (key: string, owner: object) => boolean;

/** Negative, so that no text's length can be taken for one. */
const MARKS = { scalar: -1, list: -2, record: -3, end: -4 };

class Digest {
  low = 1;
  high = 2;

  constructor(private readonly ignores?: Ignores) {}

  add(value: unknown): void {
    if (typeof value === "string") this.addText(value);
    else if (typeof value !== "object" || value === null) {
      this.mix(MARKS.scalar);
      this.addText(String(value));
    } else if (Array.isArray(value)) {
      this.mix(MARKS.list);
      for (const item of value) this.add(item);
      this.mix(MARKS.end);
    } else if (value instanceof Set || value instanceof Map) this.add([...value]);
    else {
      this.mix(MARKS.record);
      for (const key in value) {
        const inner = (value as Record<string, unknown>)[key];
        if (inner === undefined || this.ignores?.(key, value)) continue;
        this.addText(key);
        this.add(inner);
      }
      this.mix(MARKS.end);
    }
  }

  private addText(text: string): void {
    const { length } = text;
    this.mix(length);
    for (let at = 1; at < length; at += 2)
      this.mix((text.charCodeAt(at - 1) << 16) | text.charCodeAt(at));
    if (length % 2) this.mix(text.charCodeAt(length - 1));
  }

  private mix(word: number): void {
    const low = Math.imul(this.low ^ word, 0x85ebca6b);
    const high = Math.imul((this.high + word) | 0, 0xc2b2ae35);
    this.low = low ^ (low >>> 13);
    this.high = high ^ (high >>> 16);
  }
}
