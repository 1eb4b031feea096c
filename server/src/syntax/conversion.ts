import type { Span } from "../model/lines";
import type { Identifier, Node, SyntaxProblem } from "./ast";
import type { Pruning, TreeNode } from "./tree";

/** The state of turning one tree-sitter tree into our syntax tree. */
export class Conversion {
  readonly errors: SyntaxProblem[] = [];
  /** Defaults of type parameters, by the offset of the parameter; the grammar has no place for them. */
  readonly typeDefaults = new Map<number, Node>();
  expressionDepth = 0;
  blockDepth = 0;

  private readonly isAscii: boolean;

  /** `isLaidOut` says that the indentation has been checked already. */
  constructor(
    readonly text: string,
    readonly isLaidOut = false,
  ) {
    this.isAscii = !/[^\0-\x7f]/.test(text);
  }

  textOf({ start, end }: Span): string {
    return this.text.slice(start, end);
  }

  identifier(node: Span): Identifier {
    return { kind: "name", id: this.nameOf(node), start: node.start, end: node.end };
  }

  nameOf(node: Span): string {
    const written = this.text.slice(node.start, node.end);
    // Python reads `ﬁ` and `fi` as one name.
    return this.isAscii || !/\W/.test(written) ? written : written.normalize("NFKC");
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
    const at = fault.children.findIndex(({ type }) => !/_(statement|definition)$/.test(type));
    const start = (at > 0 ? fault.children[at] : undefined)?.start ?? fault.start;
    const [line = ""] = this.text.slice(start, Math.min(fault.end, start + 40)).split(/[\r\n]/);
    // Text that is pasted from a web page brings these along, and nobody can see them.
    const unseen = /^[^"'#]*?([\xa0\xad\u2000-\u200f\u202f\u3000])/.exec(line)?.[1];
    const code = unseen?.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
    const message = code
      ? `the invisible character U+${code} is not allowed in code`
      : `invalid syntax at \`${line.trim()}\``;
    this.report({ start, end: start + line.length }, message);
  }
}

/** The conversion needs no comments, brackets or commas, and reads a string from its text. */
export const PRUNING: Pruning = {
  withoutChildren: ["string"],
  leftOut: [..."()[]{},;", "comment", "line_continuation", "ERROR"],
};

export const partsOf = (node: TreeNode | undefined): TreeNode[] => node?.children ?? [];

export function childOf(node: TreeNode, type: string): TreeNode | undefined {
  for (const child of node.children) if (child.type === type) return child;
  return undefined;
}

/** The part that follows a keyword or a punctuation mark. */
export function partAfter(parts: TreeNode[], type: string): TreeNode | undefined {
  for (let index = 0; index < parts.length - 1; index++) {
    if (parts[index]?.type === type) return parts[index + 1];
  }
  return undefined;
}
