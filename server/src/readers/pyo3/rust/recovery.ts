import type { Span } from "../../../model/lines";
import type { Grammar, TreeNode } from "../../../syntax/tree";

/**
 * Parses Rust, and leaves out the smallest pieces that keep it from parsing. tree-sitter's own
 * recovery lets one open bracket swallow the rest of a file, so the pieces are found by indentation.
 */
export function parseTolerantly(grammar: Grammar, text: string): { root: TreeNode; gaps: Span[] } {
  const plain = text.includes("\r") ? text.replace(/\r(?!\n)/g, "\n") : text;
  const whole = grammar.parse(plain);
  if (whole.faults.length === 0) return { root: whole.root, gaps: [] };

  const lines = [...plain.matchAll(/^([ \t]*)(\S.*)/gm)].map(
    ({ index, 0: all, 1: indent = "", 2: code = "" }): Line => ({
      start: index + indent.length,
      end: index + all.length,
      indent: indent.length,
      code: code.trimEnd(),
    }),
  );
  const parses = (piece: string): boolean => grammar.parse(piece).faults.length === 0;
  const gaps = findGaps(lines, { text: plain, parses, before: "", after: "", depth: 0 });
  let kept = "";
  for (const gap of gaps)
    kept += plain.slice(kept.length, gap.start) + " ".repeat(gap.end - gap.start);
  const { root, faults } = grammar.parse(kept + plain.slice(kept.length));
  return { root, gaps: [...gaps, ...faults.map(({ start, end }) => ({ start, end }))] };
}

interface Line extends Span {
  indent: number;
  code: string;
}

interface Surroundings {
  text: string;
  parses(text: string): boolean;
  /** The headers of the enclosing blocks, and what closes them. */
  before: string;
  after: string;
  depth: number;
}

const DEEPEST_BLOCK = 6;
/** Each piece is parsed with its headers, so a long header would make the work quadratic. */
const LONGEST_HEADER = 4000;

function findGaps(lines: Line[], around: Surroundings): Span[] {
  const { text, parses, before, after, depth } = around;
  return splitIntoPieces(lines).flatMap((piece) => {
    const first = piece[0] as Line;
    const last = piece.at(-1) as Line;
    if (parses(`${before}\n${text.slice(first.start, last.end)}\n${after}`)) return [];
    const opening = piece.findIndex((line) => line.indent === first.indent && opensBlock(line));
    const header = text.slice(first.start, piece[opening]?.end ?? first.start);
    const inner = {
      ...around,
      before: `${before}\n${header}`,
      after: `${last.code}\n${after}`,
      depth: depth + 1,
    };
    const canEnter =
      opening >= 0 &&
      last.code.startsWith("}") &&
      depth < DEEPEST_BLOCK &&
      header.length + last.code.length < LONGEST_HEADER &&
      parses(`${inner.before}\n${inner.after}`);
    if (canEnter) return findGaps(piece.slice(opening + 1, -1), inner);
    return [{ start: first.start, end: last.end }];
  });
}

const opensBlock = (line: Line): boolean => line.code.endsWith("{") && !line.code.startsWith("//");

/** Items or statements, each with the attributes and comments above it. */
function splitIntoPieces(lines: Line[]): Line[][] {
  const pieces: Line[][] = [];
  const margin = lines[0]?.indent ?? 0;
  let isOpen = false;
  for (const line of lines) {
    const isOuter = line.indent <= margin;
    const continues = !isOuter || /^(?:[)\]{}>.]|\*[ /]|\*$|"|where\b|else\b)/.test(line.code);
    if (pieces.length > 0 && (isOpen || continues)) pieces.at(-1)?.push(line);
    else pieces.push([line]);
    if (isOuter && !continues)
      isOpen = /^(?:#\[|\/[/*])/.test(line.code) && !/[;,}]$/.test(code(line));
  }
  return pieces;
}

const code = (line: Line): string => (line.code.startsWith("/") ? "" : line.code);
