import { Failure, type Place } from "../model/finding";
import { isDottedName, isIdentifier } from "../model/names";
import { compilePythonRegex } from "./python-regex";

/** One rule of a nanobind pattern file. */
export interface Pattern {
  /** As it was written, without its colon. */
  query: string;
  regex: RegExp;
  /** The unindented block without its imports. With no line, the rule deletes. */
  lines: string[];
  imports: PatternImport[];
  place: Place;
}

/** `import module as alias`, or `from module import member as alias`. */
export interface PatternImport {
  /** May start with dots. */
  module: string;
  member?: string;
  alias?: string;
}

/** Throws a `Failure` at the first line that cannot be read: half a file would give wrong stubs. */
export function parsePatternFile(text: string, file: string): Pattern[] {
  const patterns: Pattern[] = [];
  let margin: number | undefined;
  for (const [index, raw] of text.split(/\r\n?|\n/).entries()) {
    const line = raw.trimEnd();
    const indent = line.length - line.trimStart().length;
    const start = { line: index, character: indent };
    const place = { file, range: { start, end: { line: index, character: line.length } } };
    const pattern = patterns.at(-1);
    if (line.startsWith("#")) continue;
    if (line && indent === 0) {
      patterns.push(startPattern(line, place));
      margin = undefined;
    } else if (!pattern) {
      if (line && line[indent] !== "#") {
        throw malformed("this indented line belongs to no rule. Put `name:` above it.", place);
      }
    } else if (/^\\(?:from|import)\s/.test(line.slice(indent))) {
      for (const each of parseImports(line.slice(indent), place)) pattern.imports.push(each);
    } else if (line || margin !== undefined) {
      margin ??= indent;
      pattern.lines.push(line.slice(Math.min(margin, indent)));
    }
  }
  for (const { lines } of patterns) while (lines.at(-1) === "") lines.pop();
  return patterns;
}

function startPattern(line: string, place: Place): Pattern {
  if (!line.endsWith(":")) {
    throw malformed("a rule starts with `regex:`. Add the colon, or indent this line.", place);
  }
  const query = line.slice(0, -1);
  try {
    return { query, regex: compilePythonRegex(query), lines: [], imports: [], place };
  } catch (error) {
    throw malformed(`this regular expression cannot be used: ${(error as Error).message}.`, place);
  }
}

function parseImports(line: string, place: Place): PatternImport[] {
  const bad = malformed("write `\\from module import a, b as c` or `\\import module as m`.", place);
  const [directive, ...words] = line.replace(/[()]/g, " ").trim().split(/\s+/);
  const [from, keyword] = directive === "\\from" ? words.splice(0, 2) : [];
  if (directive === "\\from") {
    const name = from?.replace(/^\.+/, "");
    if (keyword !== "import" || (name && !isDottedName(name))) throw bad;
  }
  const items = words.join(" ").replace(/,$/, "").split(",");
  return items.map((item) => {
    const [name = "", as, alias, extra] = item.trim().split(" ");
    const isNamed = from ? isIdentifier(name) || name === "*" : isDottedName(name);
    const isAliased = as === "as" && isIdentifier(alias ?? "") && extra === undefined;
    if (!isNamed || (as !== undefined && !isAliased)) throw bad;
    return from ? { module: from, member: name, alias } : { module: name, alias };
  });
}

function malformed(message: string, { file, range }: Place): Failure {
  return new Failure("malformed-pattern", message, file, range);
}
