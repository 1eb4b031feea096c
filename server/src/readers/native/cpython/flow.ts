import { evaluate } from "../../cpp/semantic/evaluate";
import { declareLocal } from "../../cpp/semantic/execute";
import type { Program } from "../../cpp/semantic/program";
import type { Scope } from "../../cpp/semantic/scope";
import { numberIn } from "../../cpp/semantic/value";
import type { Body, Expr, Statement } from "../../cpp/syntax/ast";
import { arithmetic } from "../../cpp/syntax/constants";
import { ANYTHING, either, type Held, joined, NOTHING, type State } from "./held";

/** Gives what a call returns, and hears of what is passed to it. */
export type CallReader = (call: Expr & { kind: "call" }, flow: Flow) => Held;

/** Follows every path through a C function, to learn which Python objects it can return. */
export class Flow {
  /** The variables at the place that is being read. */
  state: State;
  private returned: Held = NOTHING;
  private readonly labels = new Map<string, State>();
  private readonly passed = new Set<string>();
  private jumpsBack = false;
  private exits: { broken: State; continued: State; entered: State; chosen?: Statement } = {
    broken: undefined,
    continued: undefined,
    entered: undefined,
  };

  constructor(
    readonly program: Program,
    readonly scope: Scope,
    private readonly readCall: CallReader,
    private readonly readName: (expr: Expr, flow: Flow) => Held,
  ) {}

  run(body: Body, parameters: ReadonlyMap<string, Held>): Held {
    for (let round = 0; round < (this.jumpsBack ? 2 : 1); round++) {
      this.state = new Map(parameters);
      this.statement({ kind: "block", body });
    }
    return this.returned;
  }

  held(expr: Expr): Held {
    return this.program.nested(ANYTHING, () => this.heldOnce(expr));
  }

  set(name: string, held: Held): void {
    this.state?.set(name, held);
  }

  /** The number that an expression is on every call that is being read. */
  fixedValue(expr: Expr): number | undefined {
    const of = (inner: Expr) => this.program.nested(undefined, () => this.fixedValue(inner));
    switch (expr.kind) {
      case "number":
        return expr.value;
      case "name": {
        const local = this.state?.get(localName(expr) ?? "");
        return local ? local.fixed : numberIn(this.valueOf(expr));
      }
      case "unary": {
        const operand = expr.operator === "!" ? of(expr.operand) : undefined;
        return operand === undefined ? undefined : Number(!operand);
      }
      case "binary": {
        const [left, right] = [of(expr.left), of(expr.right)];
        return left === undefined || right === undefined
          ? undefined
          : arithmetic(expr.operator, left, right);
      }
      default:
        return undefined;
    }
  }

  private heldOnce(expr: Expr): Held {
    switch (expr.kind) {
      case "null":
        return NOTHING;
      case "number":
        return expr.value === 0 ? NOTHING : ANYTHING;
      case "name":
        return this.state?.get(localName(expr) ?? "") ?? this.readName(expr, this);
      case "cast":
        return this.held(expr.value);
      case "call":
        return this.readCall(expr, this);
      case "assignment": {
        const given = this.held(expr.value);
        const held =
          expr.operator === "="
            ? { ...given, fixed: undefined, value: this.valueOf(expr.value) }
            : ANYTHING;
        const name = localName(expr.target);
        if (name && this.state?.has(name)) this.set(name, held);
        return held;
      }
      case "conditional": {
        const [yes, no] = this.branches(expr.condition);
        const [first, second] = [
          this.from(yes, () => (yes ? this.held(expr.yes) : NOTHING)),
          this.from(no, () => (no ? this.held(expr.no) : NOTHING)),
        ];
        this.state = joined(first.state, second.state);
        return either(first.result, second.result);
      }
      case "binary": {
        this.held(expr.left);
        const before = /^(?:&&|\|\|)$/.test(expr.operator)
          ? joined(this.state, undefined)
          : undefined;
        const right = this.held(expr.right);
        if (before) this.state = joined(before, this.state);
        return expr.operator === "," ? right : ANYTHING;
      }
      case "unary": {
        const name = expr.operator === "&" ? localName(expr.operand) : undefined;
        // Whatever gets its address may put anything there.
        if (name && this.state?.has(name)) this.set(name, ANYTHING);
        else this.held(expr.operand);
        return ANYTHING;
      }
      case "unread":
        for (const [name, held] of this.state ?? []) this.set(name, { role: held.role });
        this.returned = ANYTHING;
        return ANYTHING;
      default:
        return ANYTHING;
    }
  }

  private valueOf(expr: Expr) {
    return evaluate(this.program, expr, this.scope);
  }

  private from<Result>(state: State, work: () => Result): { state: State; result: Result } {
    this.state = state;
    const result = work();
    return { state: this.state, result };
  }

  /** The states in which a condition holds and fails. A pointer that was tested for null is null on one side. */
  private branches(condition: Expr): [State, State] {
    this.held(condition);
    const fixed = this.fixedValue(condition);
    if (fixed !== undefined) return fixed ? [this.state, undefined] : [undefined, this.state];
    const [yes, no] = [joined(this.state, undefined), joined(this.state, undefined)];
    const test = nullTestOf(condition);
    const side = test?.isNullWhenTrue ? yes : no;
    if (test && side?.has(test.name) && !side.get(test.name)?.role) side.set(test.name, NOTHING);
    return [yes, no];
  }

  private statement(statement: Statement | undefined): void {
    const isEntry =
      statement?.kind === "label" || statement?.kind === "case" || statement?.kind === "block";
    if (!statement || !(this.state || isEntry)) return;
    const isRead = this.program.nested(false, () => {
      this.statementOnce(statement);
      return true;
    });
    if (!isRead) this.returned = ANYTHING;
  }

  private statementOnce(statement: Statement): void {
    switch (statement.kind) {
      case "expression":
        this.held(statement.value);
        break;
      case "declaration":
        for (const each of statement.declarations) {
          declareLocal(this.program, each, this.scope);
          if (each.kind !== "variable") continue;
          const given = each.value ? this.held(each.value) : each.args ? ANYTHING : NOTHING;
          const [variable] = this.scope.entities.get(each.name) ?? [];
          const value = variable?.kind === "variable" ? variable.value : undefined;
          // A static variable keeps what earlier calls put there.
          this.set(each.name, each.isStatic ? { value } : { ...given, fixed: undefined, value });
        }
        break;
      case "block":
        for (const each of statement.body.statements()) this.statement(each);
        break;
      case "if": {
        this.statement(statement.start);
        const [yes, no] = this.branches(statement.condition);
        const after = this.from(yes, () => this.statement(statement.yes)).state;
        this.state = joined(after, this.from(no, () => this.statement(statement.no)).state);
        break;
      }
      case "loop":
      case "each":
        this.loop(statement);
        break;
      case "switch": {
        this.held(statement.value);
        const outer = this.exits;
        const chosen = this.chosenCase(statement);
        const entered = this.state;
        this.exits = { broken: undefined, continued: outer.continued, entered, chosen };
        const skipped = this.from(undefined, () => this.statement(statement.body)).state;
        this.state = joined(joined(skipped, this.exits.broken), chosen ? undefined : entered);
        this.exits = { ...outer, continued: this.exits.continued };
        break;
      }
      case "case":
        if ((this.exits.chosen ?? statement) === statement)
          this.state = joined(this.state, this.exits.entered);
        break;
      case "label":
        this.passed.add(statement.name);
        this.state = joined(this.state, this.labels.get(statement.name));
        break;
      default:
        this.leave(statement);
    }
  }

  /** The one label that a `switch` over a fixed number goes to. */
  private chosenCase({ value, body }: Statement & { kind: "switch" }): Statement | undefined {
    const fixed = this.fixedValue(value);
    const inside = fixed !== undefined && body?.kind === "block" ? body.body.statements() : [];
    return inside.find(
      (each) => each.kind === "case" && each.value && this.fixedValue(each.value) === fixed,
    );
  }

  private leave(statement: Statement): void {
    const { exits } = this;
    if (statement.kind === "return") {
      const held = statement.value ? this.held(statement.value) : NOTHING;
      this.returned = either(this.returned, held);
    } else if (statement.kind === "goto") {
      this.jumpsBack ||= this.passed.has(statement.name);
      this.labels.set(statement.name, joined(this.labels.get(statement.name), this.state));
    } else if (statement.kind === "break") exits.broken = joined(exits.broken, this.state);
    else if (statement.kind === "continue") exits.continued = joined(exits.continued, this.state);
    this.state = undefined;
  }

  /** A second turn sees what the first one assigned, and is needed only when that changed a type. */
  private loop(statement: Statement & { kind: "loop" | "each" }): void {
    const outer = this.exits;
    this.exits = { broken: undefined, continued: undefined, entered: outer.entered };
    if (statement.kind === "each") for (const name of statement.names) this.set(name, ANYTHING);
    else if (statement.start !== statement.body) this.statement(statement.start);
    for (let turn = 0, isSettled = false; turn < 2 && !isSettled; turn++) {
      if (statement.kind === "loop" && statement.condition) this.held(statement.condition);
      const before = joined(this.state, undefined);
      this.statement(statement.body);
      this.state = joined(joined(before, this.state), this.exits.continued);
      isSettled = [...(before ?? [])].every(
        ([name, { types }]) => this.state?.get(name)?.types?.length === types?.length,
      );
    }
    this.state = joined(this.state, this.exits.broken);
    this.exits = outer;
  }
}

/** The name that an expression is, under any casts. */
export function localName(expr: Expr | undefined): string | undefined {
  if (expr?.kind === "cast") return localName(expr.value);
  return expr?.kind === "name" && expr.path.length === 1 ? expr.path[0]?.name : undefined;
}

/** The name of a local variable, or of an item of one, as in `args[1]`. */
export function objectName(expr: Expr | undefined): string | undefined {
  if (expr?.kind === "cast") return objectName(expr.value);
  if (expr?.kind !== "index") return localName(expr);
  return expr.index.kind === "number"
    ? `${localName(expr.object)}[${expr.index.value}]`
    : undefined;
}

function nullTestOf(condition: Expr): { name: string; isNullWhenTrue: boolean } | undefined {
  if (condition.kind === "unary" && condition.operator === "!") {
    const inner = nullTestOf(condition.operand);
    return inner && { ...inner, isNullWhenTrue: !inner.isNullWhenTrue };
  }
  const isComparison =
    condition.kind === "binary" &&
    /^[=!]=$/.test(condition.operator) &&
    condition.right.kind === "null";
  const name = localName(isComparison ? condition.left : condition);
  return name ? { name, isNullWhenTrue: isComparison && condition.operator === "==" } : undefined;
}
