import { type Clue, type Forwarding, UNKNOWN } from "../../model/clue";
import type {
  FunctionStatement,
  IfStatement,
  Node,
  Statement,
  TryStatement,
} from "../../syntax/ast";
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
import { type ForwardingCall, findForwardingCall, readForwarding } from "./forwarding";
import { join, mayNarrow, narrow } from "./narrowing";

const MOST_LOCALS = 1000;

/** The local names that some statements bind. */
export function boundNames(body: readonly Statement[]): string[] {
  const names: string[] = [];
  const add = (target: Node | undefined): void => {
    if (target?.kind === "name") names.push(target.id);
    else if (target && target.kind !== "attribute")
      for (const leaf of targetLeaves(target)) if (leaf.kind === "name") names.push(leaf.id);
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
  private readonly forwardingCall: ForwardingCall | undefined;
  private breaks: Locals[] = [];

  constructor(
    definition: FunctionStatement,
    private readonly scopes: FlowScopes,
    attributes?: AttributeSite[],
  ) {
    const { tree, hasYields } = scopes.body.file;
    this.assigner = new Assigner(scopes, definition, attributes);
    this.mayYield =
      hasYields && tree.text.slice(definition.headerEnd, definition.end).includes("yield");
    this.forwardingCall = findForwardingCall(definition, tree.text);
  }

  /** `isLast` says that nothing runs after the block. */
  run(body: readonly Statement[], start: Locals | undefined, isLast = true): Locals | undefined {
    let locals = start;
    for (let index = 0; index < body.length; index++) {
      const statement = body[index] as Statement;
      // Every branch copies the locals, so with too many the walk gives up on the results.
      if (locals && locals.size > MOST_LOCALS && blocksOf(statement).length > 0) {
        this.results.push(UNKNOWN);
        if (this.mayYield)
          forEachStatement([statement], (inner) => this.noteYields(inner, new Map()));
        continue;
      }
      // Even a `yield` that never runs makes a generator.
      if (this.mayYield) this.noteYields(statement, locals ?? new Map());
      const next = index + 1 < body.length ? body[index + 1] : undefined;
      if (locals) locals = this.step(statement, next, locals, isLast && !next);
    }
    return locals;
  }

  private clue(node: Node | undefined, locals: Locals): Clue {
    return readClue(node, { scope: this.scopes.body, locals });
  }

  /** It changes `locals`, which are the caller's to copy. */
  private assuming(test: Node, outcome: boolean, locals: Locals): Locals | undefined {
    if (test.kind === "constant" && outcome === /^(False|None|0)$/.test(test.text))
      return undefined;
    if (mayNarrow(test)) narrow(test, outcome, locals, (node) => this.clue(node, locals));
    return locals;
  }

  private step(
    statement: Statement,
    next: Statement | undefined,
    locals: Locals,
    isLast: boolean,
  ): Locals | undefined {
    if (this.forwardingCall?.statement === statement)
      this.noteForwarding(this.forwardingCall, locals);
    switch (statement.kind) {
      case "return":
        if (statement.value?.kind !== "name" || statement.value.id !== "NotImplemented") {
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
      case "if":
        return this.branch(statement, locals, isLast);
      case "loop":
        return this.loop(statement, locals);
      case "try":
        return this.attempt(statement, locals, isLast);
      case "with":
        return this.within(statement, locals, isLast);
      case "match":
        return this.match(statement, locals, isLast);
      default:
        this.assigner.apply(statement, next, locals);
        return locals;
    }
  }

  private branch({ arms }: IfStatement, locals: Locals, isLast: boolean): Locals | undefined {
    let rest: Locals | undefined = locals;
    let end: Locals | undefined;
    for (const { test, body } of arms) {
      // An arm that only returns, after a test that narrows nothing, needs no copy of its own.
      const isShared = !test || (!mayNarrow(test) && body[0]?.kind === "return");
      const own: Locals | undefined = isShared ? rest : rest && new Map(rest);
      end = join(end, this.run(body, test && own ? this.assuming(test, true, own) : own, isLast));
      rest = test && rest && this.assuming(test, false, rest);
    }
    return join(end, rest);
  }

  private within(
    { items, body }: Statement & { kind: "with" },
    locals: Locals,
    isLast: boolean,
  ): Locals | undefined {
    for (const { target } of items) if (target) this.assigner.assign(target, UNKNOWN, locals);
    const swallows = items.some(
      ({ value }) => value.kind === "call" && dottedName(value.callee)?.endsWith("suppress"),
    );
    const before = swallows ? new Map(locals) : undefined;
    return join(this.run(body, locals, isLast), before);
  }

  private match(
    { subject, cases }: Statement & { kind: "match" },
    locals: Locals,
    isLast: boolean,
  ): Locals | undefined {
    let end: Locals | undefined;
    for (const { names, body } of cases) {
      const inside = new Map(locals);
      for (const name of [...names, dottedName(subject) ?? ""]) inside.set(name, UNKNOWN);
      end = join(end, this.run(body, inside, isLast));
    }
    return cases.some((each) => each.isCatchAll) ? end : join(end, locals);
  }

  private loop(statement: Statement & { kind: "loop" }, locals: Locals): Locals | undefined {
    const { target, subject, body } = statement;
    const items = target && this.clue(subject, locals);
    this.assigner.widen(body, locals);
    const inside = target ? new Map(locals) : this.assuming(subject, true, new Map(locals));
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
    const finished = join(locals, end) as Locals;
    const after = target ? finished : this.assuming(subject, false, finished);
    return breaks.reduce(join, this.run(statement.orElse, after, false));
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
    const end = ends.reduce(join, this.run(statement.orElse, tried, isLast));
    const afterFinal = this.run(statement.final, end ?? interrupted, false);
    return end && afterFinal;
  }

  private noteForwarding(found: ForwardingCall, locals: Locals): void {
    this.forwarding = readForwarding(found, this.clue(found.call.callee, locals));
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
