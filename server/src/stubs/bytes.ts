/** Text built one character at a time, with none of the cost of joining small strings. */
export class Bytes {
  store: Buffer;
  length = 0;

  constructor(capacity: number) {
    this.store = Buffer.allocUnsafe(capacity + 64);
  }

  /** A UTF-16 unit beyond ASCII becomes three bytes that are all beyond it too. */
  addCode(code: number): void {
    this.reserve(3);
    if (code >= 0x80) {
      this.store[this.length++] = 0xc0 | (code >> 12);
      this.store[this.length++] = 0x80 | ((code >> 6) & 0x3f);
    }
    this.store[this.length++] = code >= 0x80 ? 0x80 | (code & 0x3f) : code;
  }

  add(text: string): void {
    for (let at = 0; at < text.length; at++) this.addCode(text.charCodeAt(at));
  }

  /** Like `add`, and quicker for more than a line. */
  addLong(text: string): void {
    const isAscii = this.reserve(text.length + 4).write(text, this.length) === text.length;
    if (isAscii) this.length += text.length;
    else this.add(text);
  }

  /** The store, with room for this many more bytes. */
  reserve(count: number): Buffer {
    const needed = this.length + count;
    if (needed > this.store.length) this.store = Buffer.concat([this.store], 2 * needed);
    return this.store;
  }

  /** Adds the words of a text with one space between them. */
  addWords(text: string): void {
    const words = text.trim();
    let isAfterSpace = false;
    for (let at = 0; at < words.length; at++) {
      const code = words.charCodeAt(at);
      const isSpace =
        code <= 32
          ? code === 32 || (code >= 9 && code <= 13)
          : code >= 0xa0 && /\s/.test(words[at] as string);
      if (!isSpace) this.addCode(code);
      else if (!isAfterSpace) this.addCode(32);
      isAfterSpace = isSpace;
    }
  }

  remove(at: number): void {
    this.store.copyWithin(at, at + 1, this.length--);
  }

  /** Removes and returns all that follows an offset. */
  take(from: number): string {
    const taken = this.store.toString("latin1", from, this.length);
    this.length = from;
    return taken;
  }

  view(): Buffer {
    return this.store.subarray(0, this.length);
  }
}
