const MOST_FILES = 1000;

/** A save changes one file of a module that has many, so the others are not parsed again. */
export class ParsedFiles<Parsed> {
  private readonly known = new Map<string, { text: string; parsed: Parsed }>();

  of(path: string, text: string, parse: () => Parsed): Parsed {
    const known = this.known.get(path);
    if (known?.text === text) return known.parsed;
    if (this.known.size >= MOST_FILES) this.known.clear();
    const parsed = parse();
    this.known.set(path, { text, parsed });
    return parsed;
  }
}
