import { rename } from "./case";
import { decodeLiteral, group, type Token, token, unraw } from "./tokens";

/** One `(pattern) => { body }` of a `macro_rules!`. */
export interface MacroRule {
  pattern: Token[];
  body: Token[];
}

/** The rules in the braces of a `macro_rules!`. */
export function macroRules(tokens: readonly Token[]): MacroRule[] {
  return tokens.flatMap((each, index) => {
    const [pattern, body] = [tokens[index - 1], tokens[index + 1]];
    return each.text === "=>" && pattern && body
      ? [{ pattern: pattern.tokens, body: body.tokens }]
      : [];
  });
}

/** What a call stands for. Nothing when no rule matches it, or when it grows too large. */
export function expandMacro(rules: readonly MacroRule[], args: Token[]): Token[] | undefined {
  for (const { pattern, body } of rules) {
    const bindings: Bindings = new Map();
    if (match(pattern, args, 0, bindings) !== args.length) continue;
    const budget = { tokens: LARGEST_EXPANSION };
    const expanded = transcribe(body, bindings, budget);
    return budget.tokens < 0 ? undefined : expanded;
  }
  return undefined;
}

/** What the `paste` crate makes of its argument: `[<get_ name>]` becomes `get_name`. */
export function paste(tokens: readonly Token[]): Token[] {
  return tokens.map((each) => {
    if (each.kind !== "group") return each;
    const inner = each.tokens;
    if (each.text !== "[" || inner[0]?.text !== "<" || inner.at(-1)?.text !== ">") {
      return group(each.text, paste(inner));
    }
    const parts: string[] = [];
    for (let at = 1; at < inner.length - 1; at++) {
      const { kind, text } = inner[at] as Token;
      if (text === ":")
        parts.push(rename(parts.pop() ?? "", PASTE_CASES.get(inner[++at]?.text ?? "")));
      else parts.push(kind === "string" ? decodeLiteral(text) : unraw(text));
    }
    return token("name", parts.join(""));
  });
}

const PASTE_CASES = new Map([
  ["lower", "lowercase"],
  ["upper", "UPPERCASE"],
  ["snake", "snake_case"],
  ["camel", "PascalCase"],
]);
const LARGEST_EXPANSION = 200_000;
const NO_MATCH = -1;

/** A `$name` holds tokens, or one binding for each time its repetition matched. */
type Binding = { tokens: Token[] } | { repeats: Binding[] };
type Bindings = Map<string, Binding>;

interface Repetition {
  inner: Token[];
  separator?: Token;
  isOnce: boolean;
  /** The index of its `*`, `+` or `?`. */
  last: number;
}

function repetitionAt(tokens: readonly Token[], at: number): Repetition | undefined {
  const [dollar, inner, next] = tokens.slice(at, at + 3);
  if (dollar?.text !== "$" || inner?.kind !== "group" || !next) return undefined;
  const separator = "*+?".includes(next.text) ? undefined : next;
  return {
    inner: inner.tokens,
    separator,
    isOnce: next.text === "?",
    last: at + (separator ? 3 : 2),
  };
}

/** The index after what the pattern matches from `from` on. */
function match(pattern: Token[], input: Token[], from: number, bindings: Bindings): number {
  let at = from;
  for (let index = 0; index < pattern.length && at !== NO_MATCH; index++) {
    const wanted = pattern[index] as Token;
    const repetition = repetitionAt(pattern, index);
    if (repetition) {
      at = matchRepetition(repetition, input, at, bindings);
      index = repetition.last;
    } else if (wanted.text === "$" && pattern[index + 2]?.text === ":") {
      const end = fragmentEnd(pattern[index + 3]?.text ?? "", input, at);
      bindings.set(pattern[index + 1]?.text ?? "", { tokens: input.slice(at, Math.max(at, end)) });
      at = end;
      index += 3;
    } else {
      const found = input[at];
      const isSame =
        found?.text === wanted.text &&
        match(wanted.tokens, found.tokens, 0, bindings) === found.tokens.length;
      at = isSame ? at + 1 : NO_MATCH;
    }
  }
  return at;
}

function matchRepetition(
  repetition: Repetition,
  input: Token[],
  from: number,
  into: Bindings,
): number {
  const { inner, separator, isOnce } = repetition;
  const rounds: Bindings[] = [];
  let at = from;
  while (at < input.length && !(isOnce && rounds.length > 0)) {
    const isSeparated = separator !== undefined && rounds.length > 0;
    if (isSeparated && input[at]?.text !== separator.text) break;
    const round: Bindings = new Map();
    const end = match(inner, input, isSeparated ? at + 1 : at, round);
    if (end <= at) break;
    rounds.push(round);
    at = end;
  }
  for (const name of variablesOf(inner)) {
    into.set(name, { repeats: rounds.flatMap((round) => round.get(name) ?? []) });
  }
  return at;
}

function variablesOf(tokens: readonly Token[]): string[] {
  return tokens.flatMap((each, index) => {
    if (each.kind === "group") return variablesOf(each.tokens);
    return tokens[index - 1]?.text === "$" ? [each.text] : [];
  });
}

/** Rust limits what may follow each kind of fragment, so its end shows without parsing it. */
function fragmentEnd(kind: string, input: Token[], from: number): number {
  const first = input[from];
  if (kind === "vis") {
    if (first?.text !== "pub") return from;
    return from + (input[from + 1]?.text === "(" ? 2 : 1);
  }
  if (!first) return NO_MATCH;
  const one = (isMatch: boolean): number => (isMatch ? from + 1 : NO_MATCH);
  if (kind === "tt") return from + 1;
  if (kind === "ident") return one(first.kind === "name");
  if (kind === "lifetime") return one(first.kind === "lifetime");
  if (kind === "block") return one(first.text === "{");
  if (kind === "literal") {
    if (first.text === "-") return from + 2;
    return one(
      first.kind === "string" || first.kind === "literal" || /^(?:true|false)$/.test(first.text),
    );
  }
  const isType = kind === "ty" || kind === "path";
  let angles = 0;
  let at = from;
  for (; at < input.length; at++) {
    const { text } = input[at] as Token;
    if (kind === "item") {
      if (text === ";" || text === "{") return at + 1;
    } else if (text === "<" && (isType || angles > 0 || input[at - 1]?.text === "::")) angles += 1;
    else if (text === ">" && angles > 0) angles -= 1;
    else if (angles === 0 && (isType ? AFTER_TYPE : AFTER_EXPRESSION).has(text)) break;
  }
  return at > from ? at : NO_MATCH;
}

const AFTER_EXPRESSION = new Set([",", ";", "=>"]);
const AFTER_TYPE = new Set([...AFTER_EXPRESSION, "=", "|", ":", ">", "{", "as", "where"]);

function transcribe(body: Token[], bindings: Bindings, budget: { tokens: number }): Token[] {
  const result: Token[] = [];
  const append = (tokens: Token[]): void => {
    for (const each of tokens) result.push(each);
  };
  for (let index = 0; index < body.length && --budget.tokens >= 0; index++) {
    const each = body[index] as Token;
    const repetition = repetitionAt(body, index);
    const variable = each.text === "$" ? body[index + 1] : undefined;
    const bound = variable && bindings.get(variable.text);
    if (repetition) {
      for (const [round, inner] of roundsOf(repetition, bindings).entries()) {
        if (round > 0 && repetition.separator) result.push(repetition.separator);
        append(transcribe(repetition.inner, inner, budget));
      }
      index = repetition.last;
    } else if (bound && "tokens" in bound) {
      budget.tokens -= sizeOf(bound.tokens);
      append(bound.tokens);
      index += 1;
    } else if (each.kind === "group") {
      result.push(group(each.text, transcribe(each.tokens, bindings, budget)));
    } else if (variable?.text !== "crate") result.push(each);
  }
  return result;
}

const sizeOf = (tokens: readonly Token[]): number =>
  tokens.reduce((size, each) => size + 1 + sizeOf(each.tokens), 0);

function roundsOf({ inner }: Repetition, bindings: Bindings): Bindings[] {
  const rounds: Bindings[] = [];
  for (const name of variablesOf(inner)) {
    const bound = bindings.get(name);
    if (!bound || !("repeats" in bound)) continue;
    for (const [round, value] of bound.repeats.entries()) {
      rounds[round] = (rounds[round] ?? new Map(bindings)).set(name, value);
    }
  }
  return rounds;
}
