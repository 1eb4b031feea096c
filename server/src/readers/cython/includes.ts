import type { Finding } from "../../model/finding";
import { unread } from "../binding-findings";
import { ParsedFiles } from "../parsed-files";
import { keywordOf, type Line, parseLines, placeOf } from "./lines";
import { stringIn } from "./words";

export interface FileText {
  path: string;
  text: string;
}

/** The other files of a module. Each gives nothing when there is no such file. */
export interface CythonFiles {
  /** The `.pxd` beside the source. */
  ownDeclarations(): FileText | undefined;
  /** The `.pxd` of a module that is cimported, with that module's full name. */
  declarationsOf(module: string): (FileText & { module: string; isPackage: boolean }) | undefined;
  included(name: string, from: string): FileText | undefined;
}

/** Files that each include the next one twice would otherwise grow exponentially. */
const MOST_INCLUDES = 2000;
const DEEPEST_INCLUDE = 50;

const parsed = new ParsedFiles<Line[]>();

/** Parses files, with each `include` replaced by the lines that it names. */
export class Sources {
  private includesLeft = MOST_INCLUDES;
  private readonly reading: string[] = [];

  constructor(
    private readonly files: CythonFiles,
    private readonly report: (finding: Finding) => void,
  ) {}

  parse(path: string, text: string): Line[] {
    this.reading.push(path);
    const lines = this.splice(parsed.of(path, text, () => parseLines(path, text)));
    this.reading.pop();
    return lines;
  }

  private splice(lines: Line[]): Line[] {
    return lines.flatMap((line) => {
      // Even in C code that Python never sees, an open string or bracket may take more along.
      if (line.fault) this.report(unread(placeOf(line), line.fault));
      const name = keywordOf(line) === "include" ? stringIn(line.words.slice(1)) : undefined;
      if (name !== undefined) return this.include(name, line);
      return [line.body ? { ...line, body: this.splice(line.body) } : line];
    });
  }

  private include(name: string, line: Line): Line[] {
    const file = this.files.included(name, line.source.path);
    const fail = (cause: string, wayOut: string): Line[] => {
      this.report(unread(placeOf(line, line.words[1]), cause, wayOut));
      return [];
    };
    if (!file)
      return fail(`\`${name}\` was not found`, "Generate it, or add its folder to `search_paths`.");
    if (this.reading.includes(file.path))
      return fail(`\`${name}\` includes itself`, "Break the circle.");
    if (--this.includesLeft < 0 || this.reading.length > DEEPEST_INCLUDE) {
      return fail(
        `a module may include ${MOST_INCLUDES} files, ${DEEPEST_INCLUDE} deep`,
        "Include fewer.",
      );
    }
    return this.parse(file.path, file.text);
  }
}
