/**
 * Line breaking as `ruff format` does it: a group stays on one line if it fits, and otherwise all
 * of its own breaks are taken.
 */
export type Layout = string | Layout[] | Group | Break;

interface Group {
  kind: "group";
  parts: Layout[];
  flat: string;
  /** It breaks only if it fits then: parentheses that do not help are not added. */
  onlyIfFits?: string;
}

interface Break {
  kind: "break";
  flat: string;
  /** What ends the line, what starts the next, and how the depth changes between them. */
  before: string;
  after: string;
  step: number;
}

export const INDENT = "    ";

const INDENTS = [0, 1, 2, 3].map((depth) => INDENT.repeat(depth));

export const indentOf = (depth: number): string => INDENTS[depth] ?? INDENT.repeat(depth);

/** No character is wider than two columns. */
export const fitsLine = (line: string, width: number): boolean =>
  line.length * 2 <= width || widthOf(line) <= width;

export function lineBreak(flat: string, rest: Partial<Break> = {}): Break {
  return { kind: "break", flat, before: "", after: "", step: 0, ...rest };
}

export function group(...parts: Layout[]): Group {
  return { kind: "group", parts, flat: flatText(parts), onlyIfFits: undefined };
}

export function flatText(layout: Layout): string {
  if (typeof layout === "string") return layout;
  if (!Array.isArray(layout)) return layout.flat;
  let text = "";
  for (const part of layout) text += flatText(part);
  return text;
}

export function joined(items: Layout[], separator: Layout): Layout[] {
  const parts: Layout[] = [];
  for (const item of items) {
    if (parts.length > 0) parts.push(separator);
    parts.push(item);
  }
  return parts;
}

const COMMA = lineBreak(", ", { before: "," });
const OPEN = lineBreak("", { step: 1 });
const CLOSE = lineBreak("", { step: -1 });
const CLOSE_WITH_COMMA = lineBreak("", { before: ",", step: -1 });
const TRAILING_COMMA = lineBreak("", { before: ",", step: Number.NaN });

/** The breaks of a list that goes one item to a line as soon as it breaks, as a literal does. */
export function exploding(open: string, items: Layout[], close: string): Layout[] {
  if (items.length === 0) return [open + close];
  return [open, OPEN, joined(items, COMMA), CLOSE_WITH_COMMA, close];
}

/** The breaks of a list that first tries all items on one line of their own, as a call does. */
export function hugging(open: string, items: Layout[], close: string): Layout[] {
  if (items.length === 0) return [open + close];
  const inner = items.length === 1 ? items : group(joined(items, COMMA), TRAILING_COMMA);
  return [open, OPEN, inner, CLOSE, close];
}

const OPEN_PARENTHESIS = lineBreak("", { before: "(", step: 1 });
const CLOSE_PARENTHESIS = lineBreak("", { after: ")", step: -1 });

/** Parentheses that appear only when the content must leave the line. */
export function parenthesizedIfBroken(content: Layout): Layout {
  return group(OPEN_PARENTHESIS, content, CLOSE_PARENTHESIS);
}

/** For content that cannot break: parentheses appear only when they make it fit. */
export function parenthesizedIfThatFits(content: string): Layout {
  const parts = [OPEN_PARENTHESIS, content, CLOSE_PARENTHESIS];
  return { kind: "group", parts, flat: content, onlyIfFits: content };
}

/** `depth` is the indentation of the first line, which is included. */
export function render(layout: Layout, at: { depth: number; width: number }): string {
  let { depth } = at;
  const { width } = at;
  let line = indentOf(depth);
  const whole = line + flatText(layout);
  if (fitsLine(whole, width)) return whole;
  let done = "";
  const pending = [layout];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (typeof next === "string") line += next;
    else if (Array.isArray(next)) pending.push(...next.toReversed());
    else if (next.kind === "group") {
      const fits = widthOf(line + next.flat + textBeforeBreak(pending)) <= width;
      const isHopeless = widthOf(indentOf(depth + 1) + (next.onlyIfFits ?? "")) > width;
      if (fits || (next.onlyIfFits && isHopeless)) line += next.flat;
      else pending.push(next.parts);
    } else if (Number.isNaN(next.step)) line += next.before;
    else {
      depth += next.step;
      done += `${line}${next.before}\n`;
      line = indentOf(depth) + next.after;
    }
  }
  return done + line;
}

/** What must still go on the current line: everything up to the next place that may break. */
function textBeforeBreak(pending: readonly Layout[]): string {
  let text = "";
  const reachesBreak = (layout: Layout): boolean => {
    if (typeof layout === "string") {
      text += layout;
      return false;
    }
    if (Array.isArray(layout)) return layout.some(reachesBreak);
    if (layout.kind === "group") return layout.parts.some(reachesBreak);
    text += layout.before;
    return true;
  };
  pending.findLast(reachesBreak);
  return text;
}

const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6]|\p{Emoji_Presentation}/gu;

/** Columns on screen, which is what ruff counts. */
function widthOf(text: string): number {
  if (!/[^\0-\x7f]/.test(text)) return text.length;
  return [...text.replace(WIDE, "  ").replace(/\p{Mn}/gu, "")].length;
}
