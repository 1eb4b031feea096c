import type { Span } from "../model/lines";
import type { Identifier, Node, SyntaxProblem } from "./ast";
import type { TreeNode } from "./tree";

/** The state of turning one tree-sitter tree into our syntax tree. */
export class Conversion {
  readonly errors: SyntaxProblem[] = [];
  /** Defaults of type parameters, by the offset of the parameter; the grammar has no place for them. */
  readonly typeDefaults = new Map<number, Node>();
  expressionDepth = 0;
  blockDepth = 0;

  constructor(readonly text: string) {}

  textOf({ start, end }: Span): string {
    return this.text.slice(start, end);
  }

  identifier(node: Span): Identifier {
    const written = this.textOf(node);
    // Python reads `ﬁ` and `fi` as one name.
    const id = /[^\w]/.test(written) ? written.normalize("NFKC") : written;
    return { kind: "name", id, start: node.start, end: node.end };
  }

  report({ start, end }: Span, message: string): void {
    this.errors.push({ start, end, message });
  }

  reportFault(fault: TreeNode): void {
    if (fault.type !== "ERROR") {
      this.report(fault, `\`${fault.type}\` is missing here`);
      return;
    }
    // Recovery may wrap whole good statements; the fault is after them.
    const first = fault.children.find(
      (child) => !/_(statement|definition)$|^comment$/.test(child.type),
    );
    const start = first?.start ?? fault.start;
    const [line = ""] = this.text.slice(start, Math.min(fault.end, start + 40)).split(/[\r\n]/);
    this.report({ start, end: start + line.length }, `invalid syntax at \`${line.trim()}\``);
  }
}

const NOISE = new Set([..."()[]{},;", "comment", "line_continuation", "ERROR"]);

/** A node's children without comments, brackets and commas. */
export function partsOf(node: TreeNode | undefined): TreeNode[] {
  return node ? node.children.filter((child) => !NOISE.has(child.type)) : [];
}

export function childOf(node: TreeNode, type: string): TreeNode | undefined {
  return node.children.find((child) => child.type === type);
}

/** The part that follows a keyword or a punctuation mark. */
export function partAfter(parts: TreeNode[], type: string): TreeNode | undefined {
  const index = parts.findIndex((part) => part.type === type);
  return index < 0 ? undefined : parts[index + 1];
}
