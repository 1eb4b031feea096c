import type { ParameterKind } from "../model/declaration";
import type { Lines, Span } from "../model/lines";

/** A parsed file as plain data. Spans are offsets into `text`, exactly as it was given. */
export interface SyntaxTree {
  text: string;
  lines: Lines;
  /** Whatever could be read. Empty when a bracket or a string is left open. */
  body: Statement[];
  comments: Span[];
  /** In order of position. Python would refuse a file that has any. */
  errors: SyntaxProblem[];
}

export interface SyntaxProblem extends Span {
  message: string;
}

export type Statement =
  | FunctionStatement
  | ClassStatement
  | AssignStatement
  | ImportStatement
  | IfStatement
  | TryStatement
  | (Span & OtherStatement);

interface Definition extends Span {
  name: Identifier;
  /** The statement's span starts at the first of these, `@` included. */
  decorators: Node[];
  typeParameters: TypeParameterNode[];
  /** The offset just after the colon that ends the header. */
  headerEnd: number;
  body: Statement[];
}

export interface FunctionStatement extends Definition {
  kind: "function";
  isAsync: boolean;
  parameters: ParameterNode[];
  /** The parameter list, parentheses included. */
  parameterSpan: Span;
  returns?: Node;
}

export interface ClassStatement extends Definition {
  kind: "class";
  args: ArgumentNode[];
}

export interface AssignStatement extends Span {
  kind: "assign";
  targets: Node[];
  annotation?: Node;
  value?: Node;
}

export interface ImportStatement extends Span {
  kind: "import";
  /** What follows `from`, leading dots included. */
  from?: string;
  /** A star import has one, named `*`. */
  names: (Span & { name: string; alias?: string })[];
}

export interface IfStatement extends Span {
  kind: "if";
  arms: { test?: Node; body: Statement[] }[];
}

export interface TryStatement extends Span {
  kind: "try";
  body: Statement[];
  handlers: { caught: Node[]; alias?: string; body: Statement[] }[];
  orElse: Statement[];
  final: Statement[];
}

type OtherStatement =
  | { kind: "augment"; target: Node; operator: string; value: Node }
  | { kind: "alias"; name: Identifier; typeParameters: TypeParameterNode[]; value: Node }
  | { kind: "expression"; value: Node }
  /** A `for` has a target, and a `while` has none. */
  | {
      kind: "loop";
      target?: Node;
      subject: Node;
      body: Statement[];
      orElse: Statement[];
      isAsync: boolean;
    }
  | { kind: "with"; items: { value: Node; target?: Node }[]; body: Statement[]; isAsync: boolean }
  | { kind: "match"; subject: Node; cases: MatchCase[] }
  | { kind: "return"; value?: Node }
  | { kind: "raise" | "assert" | "delete" | "global"; parts: Node[] }
  | { kind: "pass" | "break" | "continue" };

export interface MatchCase {
  /** As the expression that it looks like. `p as name` is a `walrus`. */
  pattern: Node;
  /** The names that the pattern binds. */
  names: string[];
  guard?: Node;
  isCatchAll: boolean;
  body: Statement[];
}

export interface ParameterNode extends Span {
  name: Identifier;
  kind: ParameterKind;
  annotation?: Node;
  default?: Node;
}

export interface TypeParameterNode {
  name: string;
  prefix: "" | "*" | "**";
  bound?: Node;
  default?: Node;
}

export interface ArgumentNode {
  keyword?: string;
  star?: "*" | "**";
  value: Node;
}

export interface Identifier extends Span {
  kind: "name";
  id: string;
}

export interface StringNode extends Span {
  kind: "string";
  flavour: "str" | "bytes" | "format" | "template";
  /** Decoded and joined. Empty for a format or template string. */
  value: string;
}

export interface CallNode extends Span {
  kind: "call";
  callee: Node;
  args: ArgumentNode[];
}

export interface ComprehensionNode extends Span {
  kind: "comprehension";
  result: "list" | "set" | "dict" | "generator";
  /** One, or a dict's key and value. */
  elements: Node[];
  clauses: { target: Node; subject: Node; tests: Node[]; isAsync: boolean }[];
}

export type Node = Identifier | StringNode | CallNode | ComprehensionNode | (Span & OtherNode);

type OtherNode =
  | { kind: "attribute"; of: Node; name: string }
  | { kind: "subscript"; of: Node; args: Node[] }
  | { kind: "constant"; type: ConstantType; text: string }
  | { kind: "list" | "tuple" | "set"; items: Node[] }
  /** A `**` entry has no key. */
  | { kind: "dict"; entries: { key?: Node; value: Node }[] }
  | { kind: "starred" | "await"; value: Node }
  /** Unary, binary, boolean or a comparison; a chain of comparisons has the operator `chain`. */
  | { kind: "operation"; operator: string; operands: Node[] }
  | { kind: "conditional"; test: Node; ifTrue: Node; ifFalse: Node }
  | { kind: "yield"; isFrom: boolean; value?: Node }
  | { kind: "lambda"; parameters: ParameterNode[]; body: Node }
  | { kind: "walrus"; target: Identifier; value: Node }
  | { kind: "slice" | "other"; parts: Node[] };

export type ConstantType = "int" | "float" | "complex" | "bool" | "none" | "ellipsis";
