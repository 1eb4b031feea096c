import { type Clue, type Forwarding, UNKNOWN } from "../../model/clue";
import type { FunctionStatement, Node, Statement, TryStatement } from "../../syntax/ast";
import {
  blocksOf,
  dottedName,
  forEachNode,
  forEachStatement,
  nodesOf,
  targetLeaves,
} from "../../syntax/walk";
import { Assigner, type FlowScopes } from "./assigning";
import { type Locals, NONE_CLUE, readClue } from "./clues";
import type { AttributeSite } from "./flow";
import { findForwardingCall, readForwarding } from "./forwarding";
import { join, narrow } from "./narrowing";

const MOST_LOCALS = 1000;

/** The local names that some statements bind. */
export function boundNames(body: readonly Statement[]): string[] {
  const names: string[] = [];
  const add = (target: Node | undefined): void => {
    for (const leaf of target ? targetLeaves(target) : [])
      if (leaf.kind === "name") names.push(leaf.id);
  };
  forEachStatement(body, (statement) => {
    if (statement.kind === "assign") statement.targets.forEach(add);
    else if (statement.kind === "augment" || statement.kind === "loop") add(statement.target);
    else if (statement.kind === "with") for (const item of statement.items) add(item.target);
    else if (statement.kind === "function" || statement.kind === "class") add(statement.name);
  });
  return names;
}

/**
 * Walks a body once, from top to bottom, with what is known of its locals. `undefined` in place of
 * the locals means that the point cannot be reached.
 */
export class FlowWalk {
  readonly results: Clue[] = [];
  readonly lastCalls: Clue[] = [];
  yields?: { items: Clue[]; receives: boolean };
  forwarding?: Forwarding;
  private readonly assigner: Assigner;
  private readonly mayYield: boolean;
  private readonly forwardingCall: ReturnType<typeof findForwardingCall>;
  private breaks: Locals[] = [];

  constructor(
    private readonly definition: FunctionStatement,
    private readonly scopes: FlowScopes,
    attributes?: AttributeSite[],
  ) {
    const text = scopes.body.file.tree.text.slice(definition.headerEnd, definition.end);
    this.assigner = new Assigner(scopes, text, attributes);
    this.mayYield = text.includes("yield");
    this.forwardingCall = findForwardingCall(definition, scopes.body.file.tree.text);
  }

  /** `isLast` says that nothing runs after the block. */
  run(body: readonly Statement[], start: Locals | undefined, isLast = true): Locals | undefined {
    let locals = start;
    for (const [index, statement] of body.entries()) {
      // Every branch copies the locals, so with too many the walk gives up on the results.
      if (locals && locals.size > MOST_LOCALS && blocksOf(statement).length > 0) {
        this.results.push(UNKNOWN);
        if (this.mayYield)
          forEachStatement([statement], (inner) => this.noteYields(inner, new Map()));
        continue;
      }
      // Even a `yield` that never runs makes a generator.
      if (this.mayYield) this.noteYields(statement, locals ?? new Map());
      if (locals)
        locals = this.step(statement, body[index + 1], locals, isLast && index === body.length - 1);
    }
    return locals;
  }

  private clue(node: Node | undefined, locals: Locals): Clue {
    return readClue(node, { scope: this.scopes.body, locals });
  }

  private assuming(test: Node, outcome: boolean, before: Locals): Locals | undefined {
    if (test.kind === "constant" && outcome === /^(False|None|0)$/.test(test.text))
      return undefined;
    const locals = new Map(before);
    narrow(test, outcome, locals, (node) => this.clue(node, locals));
    return locals;
  }

  private step(
    statement: Statement,
    next: Statement | undefined,
    locals: Locals,
    isLast: boolean,
  ): Locals | undefined {
    if (this.forwardingCall?.statement === statement) {
      const { call } = this.forwardingCall;
      this.forwarding = readForwarding(
        call,
        this.definition,
        (node) => this.clue(node, locals),
        this.scopes.body.file.tree.text,
      );
    }
    switch (statement.kind) {
      case "return":
        if (dottedName(statement.value) !== "NotImplemented") {
          this.results.push(statement.value ? this.clue(statement.value, locals) : NONE_CLUE);
        }
        return undefined;
      case "break":
        this.breaks.push(locals);
        return undefined;
      case "raise":
      case "continue":
        return undefined;
      case "assert":
        return statement.parts[0] && this.assuming(statement.parts[0], true, locals);
      case "expression":
        if (isLast && statement.value.kind === "call")
          this.lastCalls.push(this.clue(statement.value, locals));
        return locals;
      case "if": {
        let rest: Locals | undefined = locals;
        const ends = statement.arms.map(({ test, body }) => {
          const taken = test && rest ? this.assuming(test, true, rest) : rest;
          rest = test && rest ? this.assuming(test, false, rest) : undefined;
          return this.run(body, taken, isLast);
        });
        return join([...ends, rest]);
      }
      case "loop":
        return this.loop(statement, locals);
      case "try":
        return this.attempt(statement, locals, isLast);
      case "with": {
        for (const { target } of statement.items)
          if (target) this.assigner.assign(target, UNKNOWN, locals);
        const swallows = statement.items.some(
          ({ value }) => value.kind === "call" && /suppress$/.test(dottedName(value.callee) ?? ""),
        );
        const before = swallows ? new Map(locals) : undefined;
        return join([this.run(statement.body, locals, isLast), before]);
      }
      case "match": {
        const ends = statement.cases.map(({ names, body }) => {
          const inside = new Map(locals);
          for (const name of [...names, dottedName(statement.subject) ?? ""])
            inside.set(name, UNKNOWN);
          return this.run(body, inside, isLast);
        });
        return join([
          ...ends,
          statement.cases.some((each) => each.isCatchAll) ? undefined : locals,
        ]);
      }
      default:
        this.assigner.apply(statement, next, locals);
        return locals;
    }
  }

  private loop(statement: Statement & { kind: "loop" }, locals: Locals): Locals | undefined {
    const { target, subject, body } = statement;
    const items = target && this.clue(subject, locals);
    this.assigner.widen(body, locals);
    const inside = target ? new Map(locals) : this.assuming(subject, true, locals);
    if (target && items && inside) {
      this.assigner.assign(
        target,
        items === UNKNOWN ? items : { kind: "element", of: items },
        inside,
      );
    }
    const outer = this.breaks;
    this.breaks = [];
    const end = this.run(body, inside, false);
    const { breaks } = this;
    this.breaks = outer;
    const finished = join([locals, end]) as Locals;
    const after = target ? finished : this.assuming(subject, false, finished);
    return join([this.run(statement.orElse, after, false), ...breaks]);
  }

  private attempt(statement: TryStatement, locals: Locals, isLast: boolean): Locals | undefined {
    const interrupted = new Map(locals);
    this.assigner.widen(statement.body, interrupted);
    const tried = this.run(statement.body, locals, isLast && statement.orElse.length === 0);
    const ends = statement.handlers.map(({ alias, body }) => {
      const inside = new Map(interrupted);
      if (alias) inside.set(alias, UNKNOWN);
      return this.run(body, inside, isLast);
    });
    const end = join([this.run(statement.orElse, tried, isLast), ...ends]);
    const afterFinal = this.run(statement.final, end ?? interrupted, false);
    return end && afterFinal;
  }

  private noteYields(statement: Statement, locals: Locals): void {
    for (const root of nodesOf(statement)) {
      forEachNode(root, (node) => {
        if (node.kind !== "yield") return node.kind !== "lambda";
        const value = node.value ? this.clue(node.value, locals) : NONE_CLUE;
        this.yields ??= { items: [], receives: false };
        this.yields.items.push(node.isFrom ? { kind: "element", of: value } : value);
        this.yields.receives ||= statement.kind !== "expression" || statement.value !== node;
        return true;
      });
    }
  }
}
