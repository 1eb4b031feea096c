import type { Body, Declaration, Statement } from "../syntax/ast";
import { CPP_LIMITS } from "../syntax/limits";
import { callMember } from "./calls";
import { evaluate, inDoubt } from "./evaluate";
import { isAuto } from "./functions";
import { converted, forget, initialValue } from "./objects";
import { applyUnary } from "./operators";
import type { Program } from "./program";
import { Scope } from "./scope";
import { resolveType } from "./types";
import { isUnknown, numberIn, truthOf, UNKNOWN, type Value, VOID, withoutReference } from "./value";

/**
 * Runs a body as far as constants decide it, and gives what it returns. Where a condition is not
 * known both ways are taken, and a loop whose turns are not known is run once.
 */
export function runBody(program: Program, body: Body, scope: Scope): Value {
  const returned: Value[] = [];
  new Run(program, returned).statements(body.statements(), scope);
  const [first, ...others] = returned;
  if (!first) return { type: VOID };
  if (others.length === 0) return first;
  const meant = returned.find((each) => each.meaning ?? each.fields);
  return meant ?? { type: (returned.find(({ type }) => !isUnknown(type)) ?? first).type };
}

/** Declares a local name. */
export function declareLocal(program: Program, declaration: Declaration, scope: Scope): void {
  if (declaration.kind !== "variable" || declaration.isExternal) {
    scope.declare(declaration);
    return;
  }
  const value = initialValue(program, declaration, scope);
  const type = isAuto(declaration.type) ? undefined : value.type;
  scope.bind(declaration.name, { kind: "variable", value, type, doubt: program.doubt });
}

/** How a statement ends. */
type Exit = "next" | "return" | "break" | "continue";

class Run {
  constructor(
    private readonly program: Program,
    private readonly returned: Value[],
  ) {}

  statements(list: Statement[], scope: Scope): Exit {
    for (const statement of list) {
      const exit = this.statement(statement, scope);
      if (exit !== "next") return exit;
      // Every `return` of a function gives the same type, so the first that is known will do.
      const last = this.returned.at(-1);
      if (this.program.isDeducing && last && !isUnknown(last.type)) return "return";
    }
    return "next";
  }

  private statement(statement: Statement | undefined, scope: Scope): Exit {
    if (!statement) return "next";
    const exit = this.program.nested(undefined, () => this.run(statement, scope));
    this.program.isTooDeep ||= !exit && !this.program.isDeducing && this.program.stepsLeft >= 0;
    return exit ?? "next";
  }

  private run(statement: Statement, outer: Scope): Exit {
    const { program } = this;
    const scope = "start" in statement || statement.kind === "block" ? new Scope(outer) : outer;
    switch (statement.kind) {
      case "expression": {
        const { value } = statement;
        if (value.kind === "unread")
          program.library?.lose(
            [{ ...UNKNOWN, isUnread: true }],
            value.at,
            "this statement could not be read",
          );
        else if (!program.isDeducing || value.kind === "assignment")
          evaluate(program, value, scope);
        return "next";
      }
      case "declaration":
        for (const declaration of statement.declarations) declareLocal(program, declaration, scope);
        return "next";
      case "block":
        return this.statements(statement.body.statements(), scope);
      case "if": {
        this.statement(statement.start, scope);
        const truth = truthOf(evaluate(program, statement.condition, scope));
        // A type does not depend on a variable's value, so only `if constexpr` may decide one.
        const isDecided = truth !== undefined && (!program.isDeducing || statement.isConstant);
        if (isDecided) return this.statement(truth ? statement.yes : statement.no, scope);
        const [yes, no] = [statement.yes, statement.no].map((each) => this.perhaps(each, scope));
        return yes === no && yes ? yes : "next";
      }
      case "loop":
        return this.loop(statement, scope);
      case "each":
        return this.each(statement, scope);
      case "switch":
        return this.choice(statement, new Scope(scope));
      case "return":
        this.returned.push(
          statement.value ? evaluate(program, statement.value, scope) : { type: VOID },
        );
        return "return";
      case "break":
      case "continue":
        return statement.kind;
      default:
        return "next";
    }
  }

  private perhaps(statement: Statement | undefined, scope: Scope): Exit {
    return inDoubt(this.program, () => this.statement(statement, scope));
  }

  private choice({ value, body }: Statement & { kind: "switch" }, scope: Scope): Exit {
    const { program } = this;
    const chosen = numberIn(evaluate(program, value, scope));
    const list = body?.kind === "block" ? body.body.statements() : [];
    const labels = list.map(
      (each) =>
        each.kind === "case" &&
        (each.value ? numberIn(evaluate(program, each.value, scope)) : "default"),
    );
    if (chosen === undefined || labels.includes(undefined) || program.isDeducing) {
      for (const each of list) this.perhaps(each, scope);
      return "next";
    }
    const start = labels.indexOf(labels.includes(chosen) ? chosen : "default");
    const exit = start < 0 ? "next" : this.statements(list.slice(start), scope);
    return exit === "break" ? "next" : exit;
  }

  private loop({ start, condition, step, body }: Statement & { kind: "loop" }, scope: Scope): Exit {
    const { program } = this;
    this.statement(start, scope);
    for (let turn = 0; turn < CPP_LIMITS.turns && condition && !program.isDeducing; turn++) {
      const truth = truthOf(evaluate(program, condition, scope));
      if (truth === false) return "next";
      if (!truth || (!step && condition.kind === "number")) break;
      const exit = this.statement(body, scope);
      if (exit === "break" || exit === "return") return exit === "return" ? exit : "next";
      if (step) evaluate(program, step, scope);
    }
    for (const [entity] of scope.entities.values()) if (entity?.kind === "variable") forget(entity);
    if (step) inDoubt(program, () => evaluate(program, step, scope));
    this.perhaps(body, scope);
    return "next";
  }

  private each({ names, type, items, body }: Statement & { kind: "each" }, outer: Scope): Exit {
    const { program } = this;
    const range = evaluate(program, items, outer);
    const turn = (item: Value): Exit => {
      const scope = new Scope(outer);
      const whole = isAuto(type)
        ? item
        : converted(program, item, resolveType(program, type, outer));
      for (const [index, name] of names.entries()) {
        const value = names.length > 1 ? (whole.items?.[index] ?? UNKNOWN) : whole;
        scope.bind(name, { kind: "variable", value, doubt: program.doubt });
      }
      return this.statement(body, scope);
    };
    if (range.items && !program.isDeducing) {
      for (const item of range.items) {
        const exit = turn(item);
        if (exit === "break" || exit === "return") return exit === "return" ? exit : "next";
      }
      return "next";
    }
    const held = withoutReference(range.type);
    const site = { scope: outer, at: items.at, end: items.at };
    const begin =
      held.kind === "array"
        ? { type: held }
        : callMember(program, { type: held }, "begin", [], site);
    inDoubt(program, () =>
      turn(begin ? applyUnary(program, "*", begin, outer, items.at) : UNKNOWN),
    );
    return "next";
  }
}
