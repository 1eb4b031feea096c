import type { Span } from "../../model/lines";
import { KEYWORDS } from "../../model/names";
import { parseSignature, parseType } from "../../signatures/parse";
import type { Problem, Written, WrittenName, WrittenSignature } from "../../signatures/written";
import { type Imported, importsOf } from "../../stubs/imports";
import { splitAt } from "../../stubs/logical-lines";
import { type Token, tokenize } from "../../syntax/tokens";
import { isBracketProblem, misfitOf, type Spelling, typesOf } from "./spelling";
import { lineProblem } from "./validity";

/** What one statement of a stub says, however malformed it is. */
export interface Content {
  kind: "function" | "class" | "variable" | "import" | "decorator" | "branch" | "other";
  name?: WrittenName;
  /** The names that it declares. */
  targets: string[];
  imports: Imported[];
  typeParameters: string[];
  signature?: WrittenSignature;
  /** Annotations, bases and the right side of a type alias. */
  types: Written[];
  /** Defaults, assigned values, a decorator, and the names in a condition. */
  values: Written[];
  problems: Problem[];
  isAnnotated: boolean;
}

export function readContent(text: string, tokens: Token[]): Content {
  const [first, second] = tokens as [Token, ...Token[]];
  const empty: Content = {
    kind: "other",
    targets: [],
    imports: [],
    typeParameters: [],
    types: [],
    values: [],
    problems: [],
    isAnnotated: false,
  };
  const isClause = /^(?:else|try|except|finally)$/.test(first.text) && second?.text !== "=";
  if (isClause) return { ...empty, kind: "branch" };
  if (first.kind === "name" && (second?.text === ":" || second?.text === "=")) {
    return { ...empty, ...readVariable(text, tokens) };
  }
  const imports = importsOf(tokens);
  if (imports) return { ...empty, kind: "import", imports };
  if (first.text === "@")
    return { ...empty, kind: "decorator", ...readParts(text, [], [tokens.slice(1)]) };
  if (first.text === "if" || first.text === "elif")
    return { ...empty, kind: "branch", values: namesIn(tokens) };
  const keyword = first.text === "async" ? 1 : 0;
  if (tokens[keyword + 1]?.kind !== "name") return { ...empty, targets: unpackedNames(tokens) };
  const rest = tokens.slice(keyword + 1);
  const name = nameOf(rest[0] as Token);
  const declared = { ...empty, name, targets: [name.text], typeParameters: typeParametersOf(rest) };
  switch (tokens[keyword]?.text) {
    case "def":
      return { ...declared, kind: "function", ...readFunction(text, spanOf(rest)) };
    case "class":
      return { ...declared, kind: "class", ...readBases(text, rest) };
    case "type":
      return { ...declared, kind: "variable", ...readParts(text, splitAt(rest, "=").slice(1), []) };
    default:
      return empty;
  }
}

/** A statement's line as something whose brackets and arrow can be mended. */
export function spellingOf(content: Content, { start, end }: Span): Spelling {
  const misfit = (line: string): number => {
    const { types, problems } = readContent(line, tokenize(line).filter(isCode));
    return (
      misfitOf(line, types, problems) +
      Number(!problems.some(isBracketProblem) && !!lineProblem(line))
    );
  };
  return { start, end, types: content.types, problems: content.problems, misfit };
}

const isCode = ({ kind }: Token): boolean => kind !== "comment" && kind !== "newline";
const spanOf = (tokens: Token[]): Span => ({
  start: tokens[0]?.start ?? 0,
  end: tokens.at(-1)?.end ?? 0,
});
const nameOf = ({ text, start, end }: Token): WrittenName => ({ kind: "name", text, start, end });

function readFunction(text: string, span: Span): Partial<Content> {
  const signature = parseSignature(text, { ...span, isCode: true });
  if (!signature) return {};
  const { parameters, typeParameters, problems } = signature;
  const bounds = typeParameters.flatMap((each) => [each.bound ?? [], each.default ?? []].flat());
  const values = parameters.flatMap((parameter) => parameter.default ?? []);
  const types = typesOf({ ...signature, parameters: parameters.filter(({ name }) => name) });
  return { signature, types: [...bounds, ...types], values, problems };
}

function readBases(text: string, tokens: Token[]): Partial<Content> {
  const open = tokens.findIndex(({ text, depth }) => depth === 0 && (text === "(" || text === ":"));
  if (tokens[open]?.text !== "(") return {};
  const { parameters = [], problems = [] } =
    parseSignature(text, { ...spanOf(tokens.slice(open)), style: "types", isCode: true }) ?? {};
  const isAfterBases = ({ kind }: Problem): boolean => kind === "arrow" || kind === "unreadable";
  return {
    types: parameters.flatMap(({ type }) => type ?? []),
    values: parameters.flatMap((parameter) => parameter.default ?? []),
    problems: problems.filter((problem) => !isAfterBases(problem)),
  };
}

function readVariable(text: string, tokens: Token[]): Partial<Content> {
  const [target = [], ...rest] = splitAt(tokens, "=");
  const name = nameOf(target[0] as Token);
  const isAnnotated = target[1]?.text === ":";
  const annotation = target.slice(2);
  const chained = rest
    .slice(0, -1)
    .flatMap((part) => (part.length === 1 ? part.map(({ text }) => text) : []));
  // A repr may hold `=`, so the value is all that follows the names.
  const value = tokens.slice(target.length + 1 + 2 * chained.length);
  const isAlias = annotation.at(-1)?.text === "TypeAlias";
  const parts = isAlias
    ? readParts(text, [annotation, value], [])
    : readParts(text, [annotation], [value]);
  return { kind: "variable", name, targets: [name.text, ...chained], isAnnotated, ...parts };
}

function readParts(text: string, types: Token[][], values: Token[][]): Partial<Content> {
  const read = (parts: Token[][]) =>
    parts
      .filter(({ length }) => length > 0)
      .map((part) => parseType(text, { ...spanOf(part), isCode: true }));
  const [readTypes, readValues] = [read(types), read(values)];
  return {
    types: readTypes.map(({ type }) => type),
    values: readValues.map(({ type }) => type),
    problems: [...readTypes, ...readValues].flatMap(({ problems }) => problems),
  };
}

function typeParametersOf(tokens: Token[]): string[] {
  if (tokens[1]?.text !== "[") return [];
  const end = tokens.findIndex(({ depth }, index) => index > 1 && depth === 0);
  const parts = splitAt(tokens.slice(2, end < 0 ? undefined : end), ",", 1);
  return parts.flatMap((part) => part.find(({ kind }) => kind === "name")?.text ?? []);
}

/** The dotted names of a condition. */
function namesIn(tokens: Token[]): Written[] {
  const names: WrittenName[] = [];
  for (const [index, token] of tokens.entries()) {
    if (token.text === ":" && token.depth === 0) break;
    if (token.kind !== "name") continue;
    const last = names.at(-1);
    if (tokens[index - 1]?.text !== ".") names.push(nameOf(token));
    else if (last?.end === token.start - 1)
      Object.assign(last, { text: `${last.text}.${token.text}`, end: token.end });
  }
  return names.filter(({ text }) => !KEYWORDS.has(text));
}

/** `a` and `b` of `a, b = pair`. */
function unpackedNames(tokens: Token[]): string[] {
  const [target = [], value] = splitAt(tokens, "=");
  const isUnpacking = value && target.some(({ text }) => text === ",");
  return isUnpacking ? target.filter(({ kind }) => kind === "name").map(({ text }) => text) : [];
}
