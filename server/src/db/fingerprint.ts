/**
 * A 64-bit digest of plain data, for telling a value from its next version. It is never empty.
 * Properties that are undefined, or named `ignoredKey`, do not count.
 */
export function fingerprint(data: unknown, ignoredKey?: string): string {
  let low = 0x811c9dc5;
  let high = 0x9e3779b9;
  const mix = (unit: number): void => {
    low = Math.imul(low ^ unit, 0x85ebca6b);
    low ^= low >>> 13;
    high = Math.imul(high + unit, 0xc2b2ae35);
    high ^= high >>> 16;
  };
  const addText = (text: string): void => {
    mix(text.length);
    for (let at = 0; at < text.length; at++) mix(text.charCodeAt(at));
  };
  // Negative numbers mark the structure, so that no text can be taken for it.
  const add = (value: unknown): void => {
    if (typeof value === "string") addText(value);
    else if (typeof value !== "object" || value === null) {
      mix(-1);
      addText(String(value));
    } else if (Symbol.iterator in value) {
      mix(-2);
      for (const item of value as Iterable<unknown>) add(item);
      mix(-3);
    } else {
      mix(-4);
      for (const key in value) {
        const inner = (value as Record<string, unknown>)[key];
        if (inner === undefined || key === ignoredKey) continue;
        addText(key);
        add(inner);
      }
      mix(-5);
    }
  };
  add(data);
  return `${(low >>> 0).toString(36)}.${(high >>> 0).toString(36)}`;
}
