import type { CallNode, FunctionStatement, Node, Statement } from "../../syntax/ast";

/** Where a name, or a chain of attributes such as `self.size`, got the value that it has at one point. */
export type Definition =
  | { kind: "unknown" }
  | { kind: "parameter"; name: string }
  | { kind: "value"; node: Node }
  /** The offset is the key of its type in `Code.declared`. */
  | { kind: "declared"; offset: number; value: Definition | undefined }
  /** An attribute, which may be a property that gives back something else than it was given. */
  | { kind: "assigned"; target: Node & { kind: "attribute" }; value: Definition }
  | { kind: "updated"; operator: string; target: Node; value: Node }
  /** The target at `position` among `count`, of which the one at `star`, unless it is -1, takes the rest. */
  | { kind: "unpacked"; of: Definition; position: number; count: number; star: number }
  | { kind: "element" | "entered"; node: Node; isAsync: boolean }
  | { kind: "caught"; classes: Node[] }
  | { kind: "import"; module: string; member: string | undefined }
  | { kind: "function"; statement: FunctionStatement; exits: Exits }
  | { kind: "narrowed"; of: Definition; test: Test; outcome: boolean }
  /** At the head of a loop, an option may lead back to the join itself. */
  | { kind: "join"; options: Definition[]; isLoop: boolean };

export const UNKNOWN_DEFINITION: Definition = { kind: "unknown" };

/** What a condition asks about one subject. */
export type Test =
  | { kind: "truth" | "none" }
  | { kind: "instance"; classes: Node; isExact: boolean }
  | { kind: "equal"; value: Node }
  /** It is the first argument of a call, such as `callable`. */
  | { kind: "call"; call: CallNode };

/** A stretch of code that runs only when `test` came out as `outcome`. */
export interface Arm {
  outer: Arm | undefined;
  /** None for the body of a `try`, a handler or a nested function. */
  test: Node | undefined;
  outcome: boolean;
  /** Of a `try`: the classes that it recovers from, with `undefined` for a bare `except`. */
  caught?: (Node | undefined)[];
}

/** One read of a name, or of a chain of attributes. */
export interface Use {
  node: Node;
  /** None when nothing in this code has bound or narrowed it. */
  definition: Definition | undefined;
  statement: Statement;
  arm: Arm | undefined;
}

/** One assignment to an attribute. */
export interface AttributeStore {
  owner: Node;
  definition: Definition;
}

/** How a function ends. */
export interface Exits {
  returns: { value: Node | undefined; arm: Arm | undefined }[];
  yields: (Node & { kind: "yield" })[];
  /** It uses what is sent in. */
  receives: boolean;
  /** Each way to run off its end, with the call that comes last there. */
  ends: { call: CallNode | undefined; arm: Arm | undefined }[];
  /** Where it raises, or answers `NotImplemented`. */
  refusals: { exception: Node | undefined; arm: Arm | undefined }[];
}

/** The scopes and bindings of some code, which follow from its text alone. */
export interface FlowIndex {
  /** When the code is a `def`. */
  definition: FunctionStatement | undefined;
  /** The reads that see a definition. */
  useOf: Map<Node, Use>;
  /** By dotted name. */
  uses: Map<string, Use[]>;
  /** Every binding of each plain name. */
  stores: Map<string, Definition[]>;
  /** What each target of an assignment or a loop is bound to. */
  bound: Map<Node, Definition>;
  attributeStores: Map<string, AttributeStore[]>;
  /** The names that it declares `global`. */
  globals: Set<string>;
  calls: CallNode[];
  exits: Exits;
}

export const noExits = (): Exits => ({
  returns: [],
  yields: [],
  receives: false,
  ends: [],
  refusals: [],
});
