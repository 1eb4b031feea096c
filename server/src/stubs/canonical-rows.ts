import { Bytes } from "./bytes";

/**
 * A canonical form while it is written. Each statement is a row that starts with its depth, and
 * each comment is a row after it. Imports that follow one another are held back and sorted, since
 * their order and grouping are a sorter's choice.
 */
export class Rows {
  readonly bytes: Bytes;
  /** The indents of the blocks that are open. */
  private readonly indents: number[] = [];
  private run: ImportRun | undefined = undefined;

  constructor(capacity: number) {
    this.bytes = new Bytes(capacity);
  }

  /** The depth of the next line of code, which has this indent. */
  enter(indent: number): number {
    const { indents } = this;
    while (indent < (indents.at(-1) ?? 0)) indents.pop();
    if (indent !== indents.at(-1)) indents.push(indent);
    return indents.length;
  }

  /** `opening` is what precedes `import`, with no spaces. */
  addImport(depth: number, opening: string, names: string[]): void {
    if (this.run?.depth !== depth) this.endImports();
    this.run ??= { depth, names: new Map(), comments: [] };
    const earlier = this.run.names.get(opening);
    if (earlier) for (const name of names) earlier.push(name);
    else this.run.names.set(opening, names);
  }

  addComment(words: string): void {
    if (this.run) this.run.comments.push(`\n#${words}`);
    else this.bytes.add(`\n#${words}`);
  }

  /** Comes before each statement that is no import, and at the end. */
  endImports(): void {
    if (this.run) this.bytes.addLong(importRows(this.run));
    this.run = undefined;
  }
}

interface ImportRun {
  depth: number;
  /** By what precedes `import`. */
  names: Map<string, string[]>;
  comments: string[];
}

function importRows({ depth, names, comments }: ImportRun): string {
  const rows: string[] = [];
  names.forEach((listed, opening) => {
    const sorted = listed.length === 1 ? listed[0] : [...new Set(listed)].sort();
    rows.push(`\n${depth} ${opening} import ${sorted}`);
  });
  return rows.sort().join("") + comments.sort().join("");
}
