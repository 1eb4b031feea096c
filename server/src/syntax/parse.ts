import { Lines } from "../model/lines";
import type { Node, SyntaxTree } from "./ast";
import { Conversion, PRUNING } from "./conversion";
import { adaptToGrammar } from "./grammar-gaps";
import type { PackedTree } from "./packed-tree";
import { skim } from "./skim/skim";
import { convertBlock } from "./statements";
import { findUnbalanced, tokenize } from "./tokens";
import { type Grammar, loadGrammar, type TreeNode } from "./tree";

let python: Grammar | undefined;

/** Must finish before anything is parsed. `project/grammars` calls it. */
export async function initPython(runtimeWasm: Uint8Array, grammarWasm: Uint8Array): Promise<void> {
  python = await loadGrammar(runtimeWasm, grammarWasm, PRUNING);
}

/** Parses a source or a stub. It never throws on bad text: see `errors`. */
export function parsePython(text: string): SyntaxTree {
  const lines = new Lines(text);
  const unbalanced = findUnbalanced(text);
  if (unbalanced) return { text, lines, body: [], comments: [], errors: [unbalanced] };

  // Every change made for the grammar's sake keeps the length, so offsets hold for `text`.
  const plain = text.includes("\r") ? text.replace(/\r(?!\n)/g, "\n") : text;
  let parsed = grammar().parse(plain);
  const conversion = new Conversion(text);
  if (parsed.faults.length > 0) {
    const adapted = adaptToGrammar(plain);
    if (adapted.text !== plain) parsed = grammar().parse(adapted.text);
    for (const { parameter, value } of adapted.typeDefaults) {
      const node = parseExpression(text.slice(value.start, value.end));
      if (node) conversion.typeDefaults.set(parameter, node);
      else conversion.report(value, "this is not a valid default");
    }
  }
  for (const fault of parsed.faults.slice(0, 50)) conversion.reportFault(fault);
  return convert(parsed.root, conversion, lines);
}

/**
 * Parses only what a stub can depend on, so `readPython` gives the same stub as from the whole tree.
 * A syntax error in the rest goes unnoticed, unless it leaves a bracket, string or block open.
 */
export const skimPython = (text: string): SyntaxTree => finishSkimming(text, startSkimming(text));

/** The part of `skimPython` that a worker can do. Nothing for a text that must be parsed whole. */
export function startSkimming(text: string): PackedTree | undefined {
  const thinned = skim(text);
  const packed = thinned && grammar().pack(thinned.text);
  if (packed) thinned.restore(packed);
  return packed;
}

export function finishSkimming(text: string, packed: PackedTree | undefined): SyntaxTree {
  const tree =
    packed && convert(grammar().unpack(packed), new Conversion(text, true), new Lines(text));
  return tree && tree.errors.length === 0 ? tree : parsePython(text);
}

function grammar(): Grammar {
  if (!python) throw new Error("the Python grammar is not loaded");
  return python;
}

function convert(root: TreeNode, conversion: Conversion, lines: Lines): SyntaxTree {
  const { text } = conversion;
  const body = convertBlock(root, conversion);
  const errors = conversion.errors.sort((left, right) => left.start - right.start);
  let comments: SyntaxTree["comments"] | undefined;
  return {
    text,
    lines,
    body,
    errors,
    get comments() {
      comments ??= tokenize(text).filter((token) => token.kind === "comment");
      return comments;
    },
  };
}

/** One expression, such as a quoted annotation. Spans are offsets into `text`, plus one. */
export function parseExpression(text: string): Node | undefined {
  const isStarred = /^\s*\*/.test(text);
  const { body, errors } = parsePython(`(${text}\n${isStarred ? "," : ""})`);
  const [statement] = body;
  if (errors.length > 0 || body.length !== 1 || statement?.kind !== "expression") return undefined;
  const { value } = statement;
  if (isStarred && value.kind === "tuple") return value.items[0];
  return value.start === 0 && value.end <= text.length + 2 ? undefined : value;
}
