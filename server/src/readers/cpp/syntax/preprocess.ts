import { conditionHolds } from "./constants";
import { CPP_LIMITS } from "./limits";
import { Macros, macroOf } from "./macros";
import { literalText, type SourceFile, type Token, tokenAt } from "./tokens";

export interface Include {
  /** As written, without its quotes or brackets. */
  name: string;
  isQuoted: boolean;
  from: SourceFile;
}

/** Lines that were left out because nothing in the source defines `macro`. The build may. */
export interface SkippedLines {
  directive: Token;
  macro: string;
  tokens: readonly Token[];
}

/**
 * The preprocessor, over all files of one module. They share what their headers define, so each
 * guarded header is read once. What a source file defines itself ends with that file.
 */
export class Preprocessor {
  readonly macros: Macros;
  readonly skipped: SkippedLines[] = [];
  readonly unfound: Include[] = [];
  private readonly includes = new Map<SourceFile, Map<string, SourceFile | undefined>>();
  private readonly finished = new Set<SourceFile>();
  private readonly everDefined = new Set<string>();
  private tokensLeft: number = CPP_LIMITS.includedTokens;

  constructor(
    private readonly open: (include: Include) => SourceFile | undefined,
    private readonly onLimit: (at: Token, cause: string) => void,
  ) {
    this.macros = new Macros((use) => onLimit(use, "this macro expands past the limit"));
  }

  /** The tokens of a header, whose macros stay in force. */
  header(file: SourceFile): Token[] {
    const output: Token[] = [];
    this.read(file, output, 0);
    return output;
  }

  /** The tokens of a source file, with those of the headers that no earlier one included. */
  unit(file: SourceFile): Token[] {
    const { defined } = this.macros;
    const before = new Map(defined);
    const output = this.header(file);
    for (const [name, macro] of defined) {
      if (macro.name.file !== file) continue;
      const earlier = before.get(name);
      if (earlier) defined.set(name, earlier);
      else defined.delete(name);
    }
    return output;
  }

  hasRead(file: SourceFile): boolean {
    return this.includes.has(file);
  }

  /** The names that a file includes, also through the project's headers. */
  includedBy(file: SourceFile): Set<string> {
    const names = new Set<string>();
    const files = new Set([file]);
    for (const each of files) {
      for (const [name, found] of this.includes.get(each) ?? []) {
        names.add(name);
        if (found) files.add(found);
      }
    }
    return names;
  }

  private read(file: SourceFile, output: Token[], depth: number): void {
    const { tokens } = file;
    if (!this.includes.has(file)) this.includes.set(file, new Map());
    // For each open `#if`, whether one of its branches was taken.
    const taken: boolean[] = [];
    for (let at = 0; at < tokens.length; ) {
      const start = nextDirective(tokens, at);
      this.macros.expand(tokens, output, at, start);
      at = endOfLine(tokens, start);
      const [directive, ...line] = tokens.slice(start + 1, at);
      if (!directive) continue;
      if (/^(?:if|el)/.test(directive.text)) {
        if (directive.text.startsWith("if")) taken.push(false);
        if (!taken.at(-1) && this.holds(directive.text, line)) taken[taken.length - 1] = true;
        else at = this.skip(tokens, at, directive, taken.at(-1) ? [] : line);
      } else if (directive.text === "endif") taken.pop();
      else if (directive.text === "include") this.include(directive, line, output, depth);
      else if (directive.text === "undef") this.macros.defined.delete(line[0]?.text ?? "");
      else if (directive.text === "pragma" && line[0]?.text === "once") this.finished.add(file);
      else if (directive.text === "define") this.define(line);
    }
  }

  private define(line: Token[]): void {
    const macro = macroOf(line);
    if (!macro) return;
    this.macros.defined.set(macro.name.text, macro);
    this.everDefined.add(macro.name.text);
  }

  private holds(directive: string, line: Token[]): boolean {
    const { defined } = this.macros;
    if (directive === "else") return true;
    if (directive.endsWith("def"))
      return defined.has(line[0]?.text ?? "") !== directive.endsWith("ndef");
    const answered: Token[] = [];
    for (let at = 0; at < line.length; at++) {
      const token = line[at] as Token;
      if (token.text !== "defined") {
        answered.push(token);
        continue;
      }
      const hasParentheses = line[at + 1]?.text === "(";
      const name = line[at + (hasParentheses ? 2 : 1)]?.text ?? "";
      answered.push(tokenAt(token, defined.has(name) ? "1" : "0", "number"));
      at += hasParentheses ? 3 : 1;
    }
    return conditionHolds(this.macros.expand(answered));
  }

  /** Gives the start of the directive that ends the branch. */
  private skip(tokens: readonly Token[], from: number, directive: Token, line: Token[]): number {
    let at = nextDirective(tokens, from);
    for (let open = 0; at < tokens.length; at = nextDirective(tokens, at + 1)) {
      const word = tokens[at + 1]?.text ?? "";
      if (open === 0 && /^(?:el|endif)/.test(word)) break;
      if (word.startsWith("if")) open += 1;
      if (word === "endif") open -= 1;
    }
    const option = line.find(
      ({ kind, text }) => kind === "word" && !NO_OPTION.test(text) && !this.everDefined.has(text),
    );
    if (option && tokens[at + 1]?.text === "endif")
      this.skipped.push({ directive, macro: option.text, tokens: tokens.slice(from, at) });
    return at;
  }

  private include(directive: Token, line: Token[], output: Token[], depth: number): void {
    const parts = line[0]?.kind === "word" ? this.macros.expand(line) : line;
    const isQuoted = parts[0]?.kind === "string";
    const written = parts.map(({ text }) => text).join("");
    const name = isQuoted ? literalText(written.replaceAll("\\", "/")) : written.slice(1, -1);
    const from = directive.file;
    const known = this.includes.get(from);
    const file = known?.has(name) ? known.get(name) : this.open({ name, isQuoted, from });
    known?.set(name, file);
    if (!file) this.unfound.push({ name, isQuoted, from });
    if (!file || this.finished.has(file) || this.macros.defined.has(guardOf(file))) return;
    this.tokensLeft -= file.tokens.length + 100;
    if (depth < CPP_LIMITS.includeDepth && this.tokensLeft > 0) this.read(file, output, depth + 1);
    else this.onLimit(directive, "the includes go past the limit here");
  }
}

/** Names of the language, the compiler and Python itself, which no build of the project chooses. */
const NO_OPTION = /^(?:defined$|true$|false$|__(?!APPLE)|_?Py|PYPY|GRAAL|NDEBUG|_?DEBUG$)/;

/** The macro of an `#ifndef` around the whole file; empty when there is none. */
function guardOf({ tokens }: SourceFile): string {
  const texts = tokens.slice(0, 6).map(({ text }) => text);
  const isGuard = texts[1] === "ifndef" && texts[4] === "define" && texts[2] === texts[5];
  if (!isGuard) return "";
  let at = 0;
  for (let open = 0; at < tokens.length; at = nextDirective(tokens, at + 1)) {
    const word = tokens[at + 1]?.text ?? "";
    if (word.startsWith("if")) open += 1;
    if ((word === "endif" && --open === 0) || (open === 1 && word.startsWith("el"))) break;
  }
  return at + 2 >= tokens.length ? (texts[2] ?? "") : "";
}

function nextDirective(tokens: readonly Token[], from: number): number {
  let at = from;
  while (at < tokens.length && !(tokens[at]?.startsLine && tokens[at]?.text === "#")) at += 1;
  return at;
}

function endOfLine(tokens: readonly Token[], start: number): number {
  let at = start + 1;
  while (at < tokens.length && !tokens[at]?.startsLine) at += 1;
  return at;
}
