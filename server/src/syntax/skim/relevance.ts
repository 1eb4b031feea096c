import { parentOf } from "../../model/names";
import { isUsedOnce } from "../words";
import { MOST_ITEMS } from "./brackets";
import { type Glance, glance, type Mention } from "./glance";
import { type Line, lastEnd } from "./lines";

/** The lines of one body that a stub can depend on, each with what may still be cut from it. */
export type Kept = ReadonlyMap<Line, Glance>;

/**
 * Slices a function's body as the reader's flow analysis uses it: results, yields and assignments
 * to attributes, then whatever binds or narrows a name that those mention.
 */
export function relevantLines(text: string, definition: Line): Kept {
  const slice = new Slice(text, definition);
  slice.visit(definition.block ?? [], true);
  slice.followNames();
  return slice.kept;
}

/** Whether a line goes on with the statement before it. */
export const isClause = ({ word, block }: Line): boolean =>
  block !== undefined &&
  (word === "elif" || word === "else" || word === "except" || word === "finally");

export const isDefinition = ({ word }: Line): boolean => word === "def" || word === "class";

/** Whether a line could be only a string, which may stand in parentheses. */
export function mayBeString(text: string, { word, start, equals, prose }: Line): boolean {
  if (word !== "" || equals >= 0 || !prose) return false;
  return prose[0] === start || /^(?:\(|[ru]["'])/i.test(text.slice(start, start + 2));
}

const isTest = ({ word }: Line): boolean =>
  word === "if" || word === "elif" || word === "while" || word === "assert";

const CONSTANT_TEST = /\w+[\s(\\]*(?:True\b|False\b|None\b|[\d.#])/y;

/** After this many rounds all that is left is kept, so that a long body takes linear time. */
const MOST_ROUNDS = 8;

class Slice {
  readonly kept = new Map<Line, Glance>();
  private readonly wanted = new Set<string>();
  /** Lines that matter only once a name that they bind or narrow does. */
  private readonly candidates: Line[] = [];
  private readonly mayYield: boolean;
  private readonly hasGlobals: boolean;
  private readonly forwardable: readonly string[];

  constructor(
    private readonly text: string,
    private readonly definition: Line,
  ) {
    const [first] = definition.block ?? [];
    const hasDocstring = first !== undefined && mayBeString(text, first);
    const isPlain = hasDocstring && first.prose?.length === 2 && first.prose[1] === first.end;
    const code = text.slice(isPlain ? first.end : definition.end, lastEnd(definition));
    const afterDocstring = hasDocstring ? text.slice(first.end, lastEnd(definition)) : code;
    this.mayYield = code.includes("yield");
    this.hasGlobals = code.includes("global");
    const starred =
      code.includes("*") &&
      text.slice(definition.start, definition.end).match(/\*\s*[\w\x80-\uffff]+/g);
    // Only a `*args` or `**kwargs` that is used in one place can be forwarded.
    this.forwardable = (starred || [])
      .map((parameter) => parameter.slice(1).trim())
      .filter((name) => isUsedOnce(code, name) || isUsedOnce(afterDocstring, name));
  }

  /** `isLast` says that nothing runs after the block. */
  visit(block: readonly Line[], isLast: boolean): void {
    let lastStart = block.length - 1;
    while (lastStart > 0 && isClause(block[lastStart] as Line)) lastStart -= 1;
    for (let index = 0; index < block.length; index++) {
      const line = block[index] as Line;
      const isAtEnd = isLast && index >= lastStart;
      if (isDefinition(line)) this.candidates.push(line);
      else if (this.isReadWhole(line)) this.keep(line, true);
      else if (this.alwaysMatters(line, isAtEnd)) this.keep(line, this.needsBrackets(line));
      if (line.block && !isDefinition(line))
        this.visit(line.block, isAtEnd && line.word !== "for" && line.word !== "while");
    }
  }

  followNames(): void {
    if (this.wanted.size === 0) return;
    // Going backwards finds most chains at once.
    let waiting = this.candidates.reverse().map((line) => ({ line, names: this.namesSetBy(line) }));
    for (let round = 0, count = -1; count !== this.wanted.size; round++) {
      count = this.wanted.size;
      waiting = waiting.filter(({ line, names }) => {
        const matters = round > MOST_ROUNDS || names.some((name) => this.wanted.has(name));
        if (matters) this.keep(line, this.needsBrackets(line));
        return !matters;
      });
    }
  }

  private isReadWhole(line: Line): boolean {
    if (line.isIntricate || line.word === "match" || line.word === "case") return true;
    if (!this.mayYield && this.forwardable.length === 0) return false;
    const code = this.text.slice(line.start, line.end);
    return code.includes("yield") || this.forwardable.some((name) => code.includes(name));
  }

  /** A line that does not is noted as a candidate, if it could come to. */
  private alwaysMatters(line: Line, isAtEnd: boolean): boolean {
    const { text, definition } = this;
    const { word, start, end } = line;
    if (word === "return") {
      const body = definition.block ?? [];
      // A lone `return` may make the body a placeholder.
      return !definition.hasResult || body.includes(line, -2);
    }
    if (word === "global" || word === "nonlocal") return true;
    if (word === "" && line.equals < 0) {
      // A last call that might never return, or else a bare annotation or a docstring.
      const isCall = text[end - 1] === ")" && !mayBeString(text, line);
      return isCall ? isAtEnd && !definition.hasResult : text[start] !== "@";
    }
    if (isTest(line)) {
      // A constant test decides what can be reached.
      CONSTANT_TEST.lastIndex = start;
      if (CONSTANT_TEST.test(text)) return true;
    } else if (word === "" || word === "for" || word === "with") {
      if (this.hasGlobals || this.setsAttribute(line)) return true;
      if (word === "with" && text.slice(start, end).includes("suppress")) return true;
    } else if (word !== "except" && word !== "import" && word !== "from") return false;
    this.candidates.push(line);
    return false;
  }

  private setsAttribute(line: Line): boolean {
    const targets = this.text.slice(line.start, this.targetsEnd(line));
    return targets.includes(".") && this.namesSetBy(line).some((name) => name.includes("."));
  }

  private namesSetBy(line: Line): string[] {
    const { text } = this;
    const names: string[] = [];
    const { mentions } = glance(text, line.start, this.targetsEnd(line), line.word === "from");
    for (const mention of mentions) {
      if (line.word === "import") names.push(mention.name.replace(/\..*/, ""));
      else if (
        isTest(line) ? isNarrowed(text, mention) : isDefinition(line) || standsAlone(text, mention)
      )
        names.push(mention.name);
    }
    return names;
  }

  private targetsEnd({ word, start, end, equals }: Line): number {
    if (word !== "for") return word === "" ? equals : end;
    const at = this.text.slice(start, end).search(/\bin\b/);
    return at < 0 ? end : start + at;
  }

  /** Imports and annotations are read whole, and each target of a long unpacking has its own value. */
  private needsBrackets({ start, end, equals, word }: Line): boolean {
    if (word !== "") return word === "from";
    const targets = this.text.slice(start, equals < 0 ? end : equals);
    return targets.includes(":") || (targets.length > 2 * MOST_ITEMS && targets.includes(","));
  }

  private keep(line: Line, isWhole: boolean): void {
    const seen = glance(this.text, line.start, line.end, isWhole);
    this.kept.set(line, seen);
    if (isDefinition(line) || line.word === "import" || line.word === "from") return;
    // A test changes only the names that it narrows, and only `isinstance` reads another.
    if (isTest(line) && !isWhole && !seen.mentions.some(({ name }) => name === "isinstance"))
      return;
    for (const mention of seen.mentions) {
      for (let { name } = mention; name && !this.wanted.has(name); name = parentOf(name))
        this.wanted.add(name);
    }
  }
}

/** Neither called nor indexed. */
const standsAlone = (text: string, { end }: Mention): boolean =>
  text[end] !== "(" && text[end] !== "[";

const AFTER_SUBJECT =
  /\s*(?:[):,#\\;]|$|(?:and|or)\b|(?:is(?:\s+not)?|[=!]=)[\s(]*(?:None\b|[#\\]))|[ \t]*[\r\n]/y;
const BEFORE_OPERAND = /(?:[-+/%&|^<>=]|\b(?:is|in|is not)) ?$/;

/** Whether a test could be about the name's truth, its class or its being `None`. */
function isNarrowed(text: string, { start, end }: Mention): boolean {
  AFTER_SUBJECT.lastIndex = end;
  return (
    AFTER_SUBJECT.test(text) && !BEFORE_OPERAND.test(text.slice(Math.max(start - 8, 0), start))
  );
}
