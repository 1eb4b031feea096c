import { append } from "../../model/collections";
import type { ComprehensionNode, Node, ParameterNode, Statement } from "../../syntax/ast";
import { childNodes, dottedName, targetLeaves } from "../../syntax/walk";
import { Bindings } from "./bindings";
import {
  type Arm,
  type Definition,
  type FlowIndex,
  type Test,
  UNKNOWN_DEFINITION,
} from "./definition";
import { constantTruth, type Question, questionOf } from "./tests";

/** Walks expressions in the order in which they run, noting what each read sees. */
export class ExpressionWalk {
  protected readonly bindings: Bindings;
  protected arm: Arm | undefined;
  protected statement!: Statement;
  protected exits;
  /** Names that a nested function may rebind at any time. */
  protected readonly shared = new Set<string>();
  private readonly questions = new Map<Node, Question | undefined>();

  constructor(protected readonly index: FlowIndex) {
    this.exits = index.exits;
    this.bindings = new Bindings(
      (key) => index.definition !== undefined && index.stores.has(key) && !index.globals.has(key),
    );
  }

  protected visit(node: Node | undefined): void {
    if (!node) return;
    switch (node.kind) {
      case "string":
      case "constant":
        return;
      case "name":
        this.read(node.id, node);
        return;
      case "attribute": {
        this.visit(node.of);
        const key = dottedName(node);
        if (key) this.read(key, node);
        return;
      }
      case "call":
        this.visit(node.callee);
        for (const { value } of node.args) this.visit(value);
        this.index.calls.push(node);
        return;
      case "operation":
        if (node.operator === "and" || node.operator === "or")
          this.visitShortCircuit(node.operands, node.operator === "and");
        else for (const operand of node.operands) this.visit(operand);
        return;
      case "conditional":
        this.visit(node.test);
        this.bindings.join([
          this.when(node.test, true, () => this.visit(node.ifTrue)),
          this.when(node.test, false, () => this.visit(node.ifFalse)),
        ]);
        return;
      case "walrus":
        this.visit(node.value);
        this.assign(node.target, { kind: "value", node: node.value });
        return;
      case "comprehension":
        this.visitComprehension(node);
        return;
      case "lambda":
        this.nested(node.parameters, () => this.visit(node.body));
        return;
      case "yield":
        this.visit(node.value);
        this.exits.yields.push(node);
        this.exits.receives ||=
          this.statement.kind !== "expression" || this.statement.value !== node;
        return;
      default:
        for (const child of childNodes(node)) this.visit(child);
    }
  }

  /** Walks the path on which `test` came out as `outcome`. */
  protected when(test: Node, outcome: boolean, walk: () => void) {
    const outer = this.arm;
    const path = this.bindings.fork(() => {
      this.enter(test, outcome);
      walk();
    });
    this.arm = outer;
    return path;
  }

  protected enter(test: Node, outcome: boolean): void {
    this.arm = { outer: this.arm, test, outcome };
    this.assume(test, outcome);
  }

  protected assume(test: Node, outcome: boolean): void {
    if (constantTruth(test) === !outcome) this.bindings.isReachable = false;
    else if (test.kind === "operation" && test.operator === "not")
      this.assume(test.operands[0] as Node, !outcome);
    else if (test.kind === "operation" && test.operator === (outcome ? "and" : "or"))
      for (const operand of test.operands) this.assume(operand, outcome);
    else if (test.kind === "operation" && (test.operator === "and" || test.operator === "or"))
      this.bindings.join(
        test.operands.map((operand) => this.bindings.fork(() => this.assume(operand, outcome))),
      );
    else {
      // Both outcomes share one question, by which a join knows them for a pair.
      if (!this.questions.has(test)) this.questions.set(test, questionOf(test));
      const question = this.questions.get(test);
      if (question) this.narrow(question.subject, question.test, outcome !== question.isNegated);
    }
  }

  protected narrow(subject: Node, test: Test, outcome: boolean): void {
    const key = dottedName(subject.kind === "walrus" ? subject.target : subject);
    if (!key) return;
    const of = this.bindings.get(key) ?? { kind: "value", node: subject };
    this.bindings.refine(key, { kind: "narrowed", of, test, outcome });
  }

  protected assign(target: Node, definition: Definition): void {
    this.index.bound.set(target, definition);
    if (target.kind === "name") this.store(target.id, definition);
    else if (target.kind === "tuple" || target.kind === "list")
      this.unpack(target.items, definition);
    else if (target.kind === "attribute") {
      this.visit(target.of);
      append(this.index.attributeStores, target.name, { owner: target.of, definition });
      const key = dottedName(target);
      if (key) this.bindings.bind(key, { kind: "assigned", target, value: definition });
    } else this.visit(target);
  }

  protected store(name: string, definition: Definition): void {
    append(this.index.stores, name, definition);
    this.bindings.bind(name, this.shared.has(name) ? UNKNOWN_DEFINITION : definition);
  }

  /** The body of a lambda or a nested `def`, which runs at some later time. */
  protected nested(parameters: readonly ParameterNode[], walk: () => void): void {
    for (const parameter of parameters) this.visit(parameter.default);
    const outer = this.arm;
    this.arm = { outer, test: undefined, outcome: true };
    this.bindings.fork(() => {
      for (const { name } of parameters) this.bindings.bind(name.id, UNKNOWN_DEFINITION);
      walk();
    });
    this.arm = outer;
  }

  private read(key: string, node: Node): void {
    const { statement, arm } = this;
    const use = { node, definition: this.bindings.get(key), statement, arm };
    if (use.definition) this.index.useOf.set(node, use);
    append(this.index.uses, key, use);
  }

  private unpack(targets: Node[], whole: Definition): void {
    const star = targets.findIndex(({ kind }) => kind === "starred");
    const values = whole.kind === "value" && "items" in whole.node ? whole.node.items : [];
    const isPaired =
      star < 0 &&
      values.length === targets.length &&
      !values.some(({ kind }) => kind === "starred");
    for (const [at, target] of targets.entries()) {
      this.assign(
        target.kind === "starred" ? target.value : target,
        isPaired
          ? { kind: "value", node: values[at] as Node }
          : { kind: "unpacked", of: whole, position: at, count: targets.length, star },
      );
    }
  }

  private visitShortCircuit(operands: Node[], goesOnIf: boolean): void {
    this.visit(operands[0]);
    this.aside([], () => {
      for (const [at, operand] of operands.slice(1).entries()) {
        this.enter(operands[at] as Node, goesOnIf);
        this.visit(operand);
      }
    });
  }

  private visitComprehension({ clauses, elements }: ComprehensionNode): void {
    const own = clauses.flatMap(({ target }) => targetLeaves(target).map(dottedName));
    this.visit(clauses[0]?.subject);
    this.aside(own, () => {
      for (const [at, { target, subject, tests, isAsync }] of clauses.entries()) {
        if (at > 0) this.visit(subject);
        this.assign(target, { kind: "element", node: subject, isAsync });
        for (const test of tests) {
          this.visit(test);
          this.enter(test, true);
        }
      }
      for (const element of elements) this.visit(element);
    });
    // They are no locals of the function, and must not hide a global.
    for (const name of own) {
      const stores = this.index.stores.get(name ?? "");
      if (stores?.pop() && stores.length === 0) this.index.stores.delete(name ?? "");
    }
  }

  /** Code that may not run. Of all that it binds, only the targets of `:=` are seen after it. */
  private aside(own: (string | undefined)[], walk: () => void): void {
    const { bindings, arm } = this;
    const bound = bindings.trail(() => bindings.fork(walk));
    this.arm = arm;
    const leaked = bound.filter((changes) => !own.some((name) => changes.has(name ?? "")));
    if (leaked.length > 0) bindings.join([new Map(), ...leaked]);
  }
}
