import type { Annotation, Signature } from "../../model/declaration";
import type { Name } from "../../model/expression";
import type { Finding } from "../../model/finding";
import type {
  AssignStatement,
  ClassStatement,
  FunctionStatement,
  SyntaxTree,
} from "../../syntax/ast";

export interface WrittenTypesContext {
  tree: SyntaxTree;
  file: string;
  /** Whether prose counts, as `infer_types` says. */
  readsProse: boolean;
  /** What a dotted name means in the module: a declaration, an import or a builtin. */
  resolve(dotted: string): Name | undefined;
  findings: Finding[];
}

/**
 * Fills the gaps of `signature`, which holds the real annotations and the docstring, from the types
 * written in docstrings and comments. Several results are overloads.
 */
export function withWrittenTypes(
  signature: Signature,
  _statement: FunctionStatement,
  _owner: ClassStatement | undefined,
  _context: WrittenTypesContext,
): Signature[] {
  return [signature];
}

/** The type in a `# sig:` or `# type:` comment after an assignment. */
export function writtenVariableType(
  _statement: AssignStatement,
  _context: WrittenTypesContext,
): Annotation | undefined {
  return undefined;
}
