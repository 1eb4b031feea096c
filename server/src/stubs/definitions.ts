import type { ParameterKind } from "../model/declaration";
import type { Span } from "../model/lines";
import type { Token } from "../syntax/tokens";
import { headerColon, isDocstring, type LogicalLine, logicalLines, splitAt } from "./logical-lines";

/** Some text, and where it stands. */
export interface Piece extends Span {
  text: string;
}

/**
 * One `def`, class header or variable, cut into the parts that a merge handles one by one. Its span
 * runs from the comments above it to the end of its docstring. Offsets are into `source`.
 */
export interface Definition extends Span {
  kind: "function" | "class" | "variable";
  name: string;
  source: string;
  /** Where the comments above it end. */
  codeStart: number;
  /** Those above it and on its header. */
  comments: Token[];
  decorators: Decorator[];
  header: LogicalLine;
  isAsync: boolean;
  parameters: Parameter[];
  /** A function's parameters or a class's bases, with the brackets. It may be empty. */
  list: Piece;
  /** A function's result, or a variable's type. */
  annotation?: Piece;
  value?: Piece;
  /** The end of the colon that opens a body. */
  bodyStart: number;
  doc?: Piece;
}

/** Its span is its whole line, without the line end. */
export interface Decorator extends Piece {
  /** The last part of its dotted name. */
  name: string;
}

export interface Parameter {
  name: string;
  kind: ParameterKind;
  annotation?: string;
  default?: string;
  /** How it was read. A parameter that a merge adds has none. */
  written?: Piece & { parameter: Parameter };
}

/** Those of one entry of an outline: several for overloads and for a property. */
export function definitionsOf(source: string): Definition[] {
  const definitions: Definition[] = [];
  let above: LogicalLine[] = [];
  for (const line of logicalLines(source)) {
    const last = definitions.at(-1);
    if (line.code.length === 0 || line.code[0]?.text === "@") {
      above.push(line);
      continue;
    }
    const isBody = last && line.indent.length > last.header.indent.length;
    if (last && (isBody || isDocstring(line.code))) {
      if (isDocstring(line.code) && last.end === last.header.end)
        last.doc = pieceOf(source, line.code);
      last.end = line.end;
    } else {
      const definition = readDefinition(source, above, line);
      if (definition) definitions.push(definition);
    }
    above = [];
  }
  return definitions;
}

export const hasDecorator = ({ decorators }: Definition, name: string): boolean =>
  decorators.some((each) => each.name === name);

/** Which part of a property it is. Empty for anything else. */
export function accessorOf({ decorators }: Definition): string {
  const name = decorators.find((each) => /property$|^(?:setter|deleter)$/.test(each.name))?.name;
  return name?.endsWith("property") ? "getter" : (name ?? "");
}

function readDefinition(
  source: string,
  above: readonly LogicalLine[],
  header: LogicalLine,
): Definition | undefined {
  const decorations = above.filter(({ code }) => code.length > 0);
  const isAsync = header.code[0]?.text === "async";
  const code = header.code.slice(Number(isAsync));
  const [keyword, name] = code as [Token, ...Token[]];
  const common = {
    source,
    start: (above[0] ?? header).start,
    end: header.end,
    codeStart: (decorations[0] ?? header).start,
    comments: [...above, header].flatMap(({ comments }) => comments),
    decorators: decorations.map((line) => decoratorOf(source, line)),
    header,
    isAsync,
    parameters: [],
  };
  const colon = headerColon(code);
  if (colon < 0) {
    const isVariable = keyword.kind === "name" && /^[:=]$/.test(name?.text ?? "");
    if (!isVariable || splitAt(code, ";").length > 1) return undefined;
    const list = emptyAt(keyword.end);
    const parts = typeAndValue(source, code.slice(1), 0);
    return { ...common, kind: "variable", name: keyword.text, list, bodyStart: list.end, ...parts };
  }
  if (!name || (keyword.text !== "def" && keyword.text !== "class")) return undefined;
  const head = code.slice(0, colon);
  const open = head.findIndex(({ text, depth }) => text === "(" && depth === 0);
  const close = head.findIndex(({ text, depth }) => text === ")" && depth === 0);
  const { start, end: bodyStart } = code[colon] as Token;
  const list = pieceOf(source, open < 0 ? [] : head.slice(open, close + 1)) ?? emptyAt(start);
  const block = { ...common, name: name.text, list, bodyStart };
  if (keyword.text === "class") return { ...block, kind: "class" };
  if (open < 0 || close < open) return undefined;
  const inline = code.slice(colon + 1);
  return {
    ...block,
    kind: "function",
    parameters: parametersOf(source, head.slice(open + 1, close)),
    annotation: pieceOf(source, head.slice(close + 2)),
    doc: isDocstring(inline) ? pieceOf(source, inline) : undefined,
  };
}

function decoratorOf(source: string, { start, end, code }: LogicalLine): Decorator {
  const call = code.findIndex(({ text }) => text === "(");
  const name = code.at(call < 0 ? -1 : call - 1)?.text ?? "";
  return { start, end, name, text: pieceOf(source, code)?.text ?? "" };
}

function parametersOf(source: string, code: readonly Token[]): Parameter[] {
  const parameters: Parameter[] = [];
  let usual: ParameterKind = "ordinary";
  for (const tokens of splitAt(code, ",", 1)) {
    const first = (tokens[0] as Token).text;
    const stars = first === "*" || first === "**" ? first.length : 0;
    if (first === "/") for (const earlier of parameters) earlier.kind = "positional-only";
    if (stars > 0) usual = "keyword-only";
    const name = tokens[Math.min(stars, 1)];
    if (name?.kind !== "name") continue;
    const { annotation, value } = typeAndValue(source, tokens.slice(tokens.indexOf(name) + 1), 1);
    const parameter: Parameter = {
      name: name.text,
      kind: stars === 0 ? usual : stars === 1 ? "args" : "kwargs",
      annotation: annotation?.text,
      default: value?.text,
    };
    parameter.written = { ...(pieceOf(source, tokens) as Piece), parameter };
    parameters.push(parameter);
  }
  return parameters;
}

/** Reads what follows a name: `: type = value`, or either half. */
function typeAndValue(
  source: string,
  code: readonly Token[],
  depth: number,
): { annotation?: Piece; value?: Piece } {
  const equals = code.findIndex((token) => token.text === "=" && token.depth === depth);
  return {
    annotation: pieceOf(source, code.slice(1, equals < 0 ? undefined : equals)),
    value: equals < 0 ? undefined : pieceOf(source, code.slice(equals + 1)),
  };
}

function pieceOf(source: string, code: readonly Token[]): Piece | undefined {
  const [start, end] = [code[0]?.start, code.at(-1)?.end];
  return start === undefined || end === undefined
    ? undefined
    : { start, end, text: source.slice(start, end) };
}

const emptyAt = (at: number): Piece => ({ start: at, end: at, text: "" });
