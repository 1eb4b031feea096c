import { CPP_LIMITS } from "./limits";
import { SourceFile, type Token, tokenAt } from "./tokens";

export interface Macro {
  name: Token;
  /** Absent for a macro with no parentheses. */
  parameters?: string[];
  isVariadic: boolean;
  body: readonly Token[];
}

/** Reads what follows `#define`. */
export function macroOf(line: readonly Token[]): Macro | undefined {
  const [name, open] = line;
  if (name?.kind !== "word") return undefined;
  if (open?.text !== "(" || open.followsSpace)
    return { name, isVariadic: false, body: line.slice(1) };
  const close = line.findIndex(({ text }) => text === ")");
  if (close < 0) return undefined;
  const parameters = line
    .slice(2, close)
    .flatMap(({ kind, text }) => (kind === "word" ? text : []));
  const isVariadic = line[close - 1]?.text === "...";
  if (isVariadic && line[close - 2]?.kind !== "word") parameters.push("__VA_ARGS__");
  return { name, parameters, isVariadic, body: line.slice(close + 1) };
}

/** The macros in force, and their expansion as the C standard has it. */
export class Macros {
  readonly defined = new Map<string, Macro>();
  private leftInAll: number = CPP_LIMITS.allMacroTokens;
  private leftInUse = 0;

  constructor(private readonly onLimit: (use: Token) => void) {}

  /** Adds `tokens` from `start` to `end` to `output`, with their macros expanded. */
  expand(tokens: readonly Token[], output: Token[] = [], start = 0, end = tokens.length): Token[] {
    return this.expandAt(0, tokens, output, start, end);
  }

  private expandAt(
    depth: number,
    tokens: readonly Token[],
    output: Token[],
    start: number,
    end: number,
  ): Token[] {
    // What macros have made and is still to be scanned, last token first.
    const pending: Token[] = [];
    let at = start;
    const next = (): Token | undefined => pending.pop() ?? (at < end ? tokens[at++] : undefined);
    for (let token = next(); token; token = next()) {
      const macro = token.kind === "word" ? this.defined.get(token.text) : undefined;
      const following = pending.at(-1) ?? (at < end ? tokens[at] : undefined);
      if (
        !macro ||
        token.madeBy?.has(token.text) ||
        (macro.parameters && following?.text !== "(")
      ) {
        output.push(token);
        continue;
      }
      if (depth === 0 && !token.madeBy) this.leftInUse = CPP_LIMITS.macroTokens;
      const args = macro.parameters ? argumentsFor(macro, next) : [];
      const isWithinLimits = depth < CPP_LIMITS.depth && this.leftInUse > 0 && this.leftInAll > 0;
      if (!isWithinLimits) {
        this.onLimit(token);
        continue;
      }
      const made = this.substitute(macro, token, args, depth);
      this.leftInUse -= made.length + 1;
      this.leftInAll -= made.length + 1;
      if (this.leftInUse < 0) this.onLimit(token);
      // The comment above a declaration stays there when the declaration starts with a macro.
      const heir = made.length > 0 ? undefined : token.comment && next();
      if (heir) pending.push({ ...heir, comment: token.comment });
      for (let index = made.length - 1; index >= 0; index--) pending.push(made[index] as Token);
    }
    return output;
  }

  private substitute(macro: Macro, use: Token, args: Token[][], depth: number): Token[] {
    const { body, parameters = [] } = macro;
    const madeBy = new Set(use.madeBy).add(use.text);
    const written = (token?: Token): Token[] | undefined => {
      const index = token ? parameters.indexOf(token.text) : -1;
      return index < 0 ? undefined : (args[index] ?? []);
    };
    const own = (token: Token): Token => ({
      ...tokenAt(use, token.text, token.kind),
      followsSpace: token.followsSpace,
    });
    const made: Token[] = [];
    let wasEmpty = false;
    for (let at = 0; at < body.length && made.length <= this.leftInUse; at++) {
      const token = body[at] as Token;
      const isPasted = body[at - 1]?.text === "##";
      if (token.text === "##") continue;
      const quoted = token.text === "#" ? written(body[at + 1]) : undefined;
      const argument = written(token);
      let piece = argument ?? [own(token)];
      if (quoted) {
        piece = [tokenAt(quoted[0] ?? use, stringized(quoted), "string")];
        at += 1;
      } else if (token.text === "__VA_OPT__") {
        const inner = argumentsFor({ ...macro, parameters: [""] }, () => body[++at])[0] ?? [];
        const hasRest = (args[parameters.length - 1] ?? []).length > 0 && depth < CPP_LIMITS.depth;
        piece = hasRest ? this.substitute({ ...macro, body: inner }, use, args, depth + 1) : [];
      } else if (argument && !isPasted && body[at + 1]?.text !== "##") {
        piece = this.expandAt(depth + 1, argument, [], 0, argument.length);
      }
      const left: Token | undefined = isPasted && !wasEmpty ? made.at(-1) : undefined;
      // GNU's `, ##__VA_ARGS__` drops the comma when nothing follows.
      if (left?.text === "," && piece.length === 0) made.pop();
      else if (left && left.text !== "," && piece[0]) {
        made[made.length - 1] = pasted(left, piece[0]);
        piece = piece.slice(1);
      }
      wasEmpty = argument?.length === 0 && !left;
      for (const each of piece) made.push(each);
    }
    return made.map((token, index) => ({
      ...token,
      madeBy: token.madeBy?.has(token.text) ? new Set(madeBy).add(token.text) : madeBy,
      ...(index === 0 && { comment: use.comment, startsLine: use.startsLine }),
    }));
  }
}

/** Takes the parenthesized arguments from `next`. The last of a variadic macro holds the rest. */
function argumentsFor(macro: Macro, next: () => Token | undefined): Token[][] {
  const most = macro.isVariadic ? (macro.parameters?.length ?? 0) : Number.POSITIVE_INFINITY;
  const args: Token[][] = [[]];
  next();
  let depth = 0;
  for (let token = next(); token && (token.text !== ")" || depth > 0); token = next()) {
    if (token.text === "(") depth += 1;
    if (token.text === ")") depth -= 1;
    if (token.text === "," && depth === 0 && args.length < most) args.push([]);
    else args.at(-1)?.push(token);
  }
  return args;
}

const LONGEST_MADE_TOKEN = 65_536;

function stringized(tokens: readonly Token[]): string {
  const parts = tokens.map(({ text, followsSpace }, at) => (at && followsSpace ? " " : "") + text);
  return `"${parts.join("").slice(0, LONGEST_MADE_TOKEN).replace(/["\\]/g, "\\$&")}"`;
}

function pasted(left: Token, right: Token): Token {
  const text = (left.text + right.text).slice(0, LONGEST_MADE_TOKEN);
  return tokenAt(left, text, new SourceFile("", text).tokens[0]?.kind);
}
