import { lineEndOf } from "../../model/lines";
import { insert } from "../../stubs/edits";
import { type Imported, importsOf, listedName, spelling } from "../../stubs/imports";
import { isDocstring } from "../../stubs/logical-lines";
import { insertAtTop } from "../../stubs/top-of-file";
import { lineEnd } from "../../syntax/tokens";
import type { Edit } from "../repair";
import { type CodeLine, readCodeLines } from "./code-lines";

/** Makes the edits that add imports to one file. */
export class Importer {
  private top: Top | undefined;
  private readonly made = new Map<string, Edit[]>();

  constructor(private readonly text: string) {}

  /** No edit for an import that the top level has already. */
  add(...wanted: Imported[]): Edit[] {
    const key = wanted.map(spelling).join();
    const edits = this.made.get(key) ?? this.editsFor(wanted);
    this.made.set(key, edits);
    return edits;
  }

  /** Adds a statement after the imports that open the file. */
  below(statement: string): Edit {
    this.top ??= readTop(this.text);
    const above = this.top.preamble.at(-1);
    return above
      ? insert(lineEnd(this.text, above.end), lineEndOf(this.text) + statement)
      : insertAtTop(this.text, `${statement}\n`);
  }

  private editsFor(wanted: Imported[]): Edit[] {
    this.top ??= readTop(this.text);
    const { preamble, imported } = this.top;
    const seen = new Set<string>();
    const statements = new Map<string, Imported[]>();
    for (const each of wanted) {
      if (imported.has(spelling(each)) || seen.has(spelling(each))) continue;
      seen.add(spelling(each));
      const key = each.from ?? spelling(each);
      statements.set(key, [...(statements.get(key) ?? []), each]);
    }
    const edits = [...statements.values()].map((imports) => this.edit(imports, preamble));
    // Names that join the last import must go in before a new line at the same place.
    const joins = ({ newText }: Edit): number => Number(newText.startsWith(","));
    return edits.sort((left, right) => joins(right) - joins(left));
  }

  /** `imports` share their `from`. They join a statement that has it too, or else follow the last. */
  private edit(imports: Imported[], preamble: CodeLine[]): Edit {
    const from = imports[0]?.from;
    const names = imports.map(listedName).join(", ");
    for (const { tokens } of from ? preamble : []) {
      const [first] = importsOf(tokens) ?? [];
      const last = tokens.findLast(({ kind }) => kind === "name");
      if (last && first && first.from === from && first.name !== "*")
        return insert(last.end, `, ${names}`);
    }
    return this.below(`${from ? `from ${from} ` : ""}import ${names}`);
  }
}

interface Top {
  /** The docstring and the imports that open the file. */
  preamble: CodeLine[];
  /** The spelling of every import outside blocks. */
  imported: Set<string>;
}

function readTop(text: string): Top {
  const lines = readCodeLines(text).lines.filter(({ indent }) => !indent);
  const length = lines.findIndex(
    ({ tokens }, index) => !importsOf(tokens) && !(index === 0 && isDocstring(tokens)),
  );
  return {
    preamble: length < 0 ? lines : lines.slice(0, length),
    imported: new Set(lines.flatMap(({ tokens }) => importsOf(tokens) ?? []).map(spelling)),
  };
}
