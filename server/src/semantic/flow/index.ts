import type { Code } from "../../model/code";
import { firstPart } from "../../model/names";
import type {
  AssignStatement,
  FunctionStatement,
  IfStatement,
  ImportStatement,
  Node,
  Statement,
  TryStatement,
} from "../../syntax/ast";
import { parseExcerpt } from "../../syntax/parse";
import {
  dottedName,
  forEachNode,
  forEachStatement,
  nodesOf,
  targetLeaves,
} from "../../syntax/walk";
import type { Changes } from "./bindings";
import { type Definition, type FlowIndex, noExits, UNKNOWN_DEFINITION } from "./definition";
import { ExpressionWalk } from "./expressions";

/** Parses some code, and finds the definitions that reach each read in it. */
export function indexCode(code: Code, isFunction: boolean): FlowIndex {
  const statements = parseExcerpt(code.text);
  const [first] = statements;
  const index: FlowIndex = {
    definition: isFunction && first?.kind === "function" ? first : undefined,
    useOf: new Map(),
    uses: new Map(),
    stores: new Map(),
    bound: new Map(),
    attributeStores: new Map(),
    globals: new Set(),
    calls: [],
    exits: noExits(),
  };
  new StatementWalk(index, code).run(statements);
  return index;
}

const alwaysLeaves = (body: readonly Statement[]): boolean => {
  let isLeftEarly = false;
  forEachStatement(body, ({ kind }) => {
    isLeftEarly ||= kind === "continue" || kind === "break";
  });
  return body.at(-1)?.kind === "return" && !isLeftEarly;
};

interface Loop {
  depth: number;
  breaks: (Changes | undefined)[];
  continues: (Changes | undefined)[];
}

class StatementWalk extends ExpressionWalk {
  private loop: Loop | undefined;
  /** The offset of each annotated local's declaration. */
  private readonly declared = new Map<string, number>();

  constructor(
    index: FlowIndex,
    private readonly code: Code,
  ) {
    super(index);
  }

  run(statements: Statement[]): void {
    for (const [, names = ""] of this.code.text.matchAll(/^[ \t]*nonlocal (.*)/gm))
      for (const name of names.split(/[\s,;#]+/)) this.shared.add(name);
    const { definition } = this.index;
    for (const { name } of definition?.parameters ?? [])
      this.store(name.id, { kind: "parameter", name: name.id });
    this.block(definition?.body ?? statements, true);
  }

  /** `isLast` says that the function ends where the block does. */
  private block(body: readonly Statement[], isLast: boolean): void {
    const { arm, bindings } = this;
    let last: Statement | undefined;
    for (const statement of body) {
      if (!bindings.isReachable) break;
      this.statement = last = statement;
      this.step(statement, isLast && statement === body.at(-1));
    }
    const isOpenEnded = last?.kind === "if" || last?.kind === "try" || last?.kind === "with";
    // Whoever returns on the first round of a last loop counts on there being one.
    const isPastFirstRound = last?.kind === "loop" && !!last.target && alwaysLeaves(last.body);
    if (isLast && bindings.isReachable && !isOpenEnded && !isPastFirstRound) {
      const call =
        last?.kind === "expression" && last.value.kind === "call" ? last.value : undefined;
      this.exits.ends.push({ call, arm: this.arm });
    }
    this.arm = arm;
  }

  private step(statement: Statement, isLast: boolean): void {
    const { bindings, arm } = this;
    switch (statement.kind) {
      case "assign":
        this.assignment(statement);
        return;
      case "augment": {
        const { target, operator, value } = statement;
        if (target.kind !== "subscript") this.visit(target);
        this.visit(value);
        this.assign(target, { kind: "updated", operator, target, value });
        return;
      }
      case "return":
        this.visit(statement.value);
        if (dottedName(statement.value) === "NotImplemented")
          this.exits.refusals.push({ exception: statement.value, arm });
        else this.exits.returns.push({ value: statement.value, arm });
        bindings.isReachable = false;
        return;
      case "raise":
        for (const part of statement.parts) this.visit(part);
        this.exits.refusals.push({ exception: statement.parts[0], arm });
        bindings.isReachable = false;
        return;
      case "assert": {
        const [test, message] = statement.parts as [Node, Node?];
        this.visit(test);
        this.when(test, false, () => {
          this.visit(message);
          this.exits.refusals.push({ exception: undefined, arm: this.arm });
        });
        this.assume(test, true);
        return;
      }
      case "break":
      case "continue":
        this.loop?.[`${statement.kind}s`].push(bindings.changesSince(this.loop.depth));
        bindings.isReachable = false;
        return;
      case "if":
        this.branch(statement, isLast);
        return;
      case "loop":
        this.repeat(statement);
        return;
      case "try":
        this.attempt(statement, isLast);
        return;
      case "with":
        this.within(statement, isLast);
        return;
      case "match":
        this.match(statement);
        return;
      case "import":
        this.bindImports(statement);
        return;
      case "function":
        this.define(statement);
        return;
      case "class":
      case "alias":
        this.store(statement.name.id, UNKNOWN_DEFINITION);
        return;
      case "global":
        for (const name of statement.parts.map((part) => dottedName(part) ?? ""))
          if (!this.shared.has(name)) this.index.globals.add(name);
        return;
      default:
        for (const node of nodesOf(statement)) this.visit(node);
    }
  }

  private assignment({ targets, value: node, annotation, start }: AssignStatement): void {
    this.visit(node);
    const value: Definition | undefined = node && { kind: "value", node };
    for (const target of targets) {
      const name = target.kind === "name" ? target.id : "";
      const isDeclared = annotation !== undefined || this.code.declared?.[start] !== undefined;
      if (isDeclared && name) this.declared.set(name, start);
      const offset = isDeclared ? start : this.declared.get(name);
      if (offset !== undefined) this.assign(target, { kind: "declared", offset, value });
      else if (value) this.assign(target, value);
    }
  }

  private branch({ arms }: IfStatement, isLast: boolean): void {
    const { bindings, arm: outer, statement, exits } = this;
    const { depth } = bindings;
    const leaving = exits.returns.length + (this.loop?.continues.length ?? 0);
    const paths: (Changes | undefined)[] = [];
    let goesOn = outer;
    const walk = (body: Statement[]): void => {
      this.block(body, isLast);
      paths.push(bindings.changesSince(depth));
      if (bindings.isReachable) goesOn = this.arm;
    };
    bindings.fork(() => {
      for (const { test, body } of arms) {
        this.statement = statement;
        this.visit(test);
        if (!test) return walk(body);
        this.when(test, true, () => walk(body));
        this.enter(test, false);
      }
      walk([]);
    });
    bindings.join(paths);
    // After an early `return` or `continue`, the rest of the block is an arm of the `if` too.
    const hasLeft = exits.returns.length + (this.loop?.continues.length ?? 0) > leaving;
    this.arm = hasLeft && paths.filter(Boolean).length === 1 ? goesOn : outer;
  }

  private repeat(statement: Statement & { kind: "loop" }): void {
    const { target, subject, body, orElse, isAsync } = statement;
    const { bindings, loop: outer } = this;
    if (target) this.visit(subject);
    const heads = new Map<string, Definition & { kind: "join" }>();
    for (const key of this.assignedIn(statement)) {
      const before = bindings.get(key);
      const isLocal = this.index.definition && !key.includes(".") && !this.index.globals.has(key);
      if (isLocal) heads.set(key, { kind: "join", options: before ? [before] : [], isLoop: true });
      bindings.bind(key, heads.get(key) ?? null);
    }
    if (!target) this.visit(subject);
    const loop: Loop = { depth: bindings.depth, breaks: [], continues: [] };
    this.loop = loop;
    const end = bindings.fork(() => {
      if (target) this.assign(target, { kind: "element", node: subject, isAsync });
      else this.assume(subject, true);
      this.block(body, false);
    });
    this.loop = outer;
    for (const [key, head] of heads) {
      const again = new Set([end, ...loop.continues].map((path) => path?.get(key)));
      for (const each of again) if (each && each !== head) head.options.push(each);
    }
    const finished = bindings.fork(() => {
      if (!target) this.assume(subject, false);
      this.block(orElse, false);
    });
    bindings.join([finished, ...loop.breaks]);
  }

  private assignedIn(loop: Statement): Set<string> {
    const keys = new Set<string>();
    const add = (target: Node | undefined): void => {
      for (const key of target ? targetLeaves(target).map(dottedName) : []) if (key) keys.add(key);
    };
    const hasWalrus = this.code.text.slice(loop.start, loop.end).includes(":=");
    forEachStatement([loop], (statement) => {
      if (statement.kind === "assign") statement.targets.forEach(add);
      else if (statement.kind === "augment" || statement.kind === "loop") add(statement.target);
      else if (statement.kind === "with") for (const { target } of statement.items) add(target);
      for (const root of hasWalrus ? nodesOf(statement) : [])
        forEachNode(root, (node) => add(node.kind === "walrus" ? node.target : undefined));
    });
    return keys;
  }

  private attempt({ body, handlers, orElse, final }: TryStatement, isLast: boolean): void {
    const { bindings, arm: outer, statement } = this;
    const caught = handlers
      .filter((each) => each.body.at(-1)?.kind !== "raise")
      .flatMap((each) => (each.caught.length > 0 ? each.caught : [undefined]));
    let interruptions: Changes[] = [];
    const paths = [
      bindings.fork(() => {
        this.arm = { outer, test: undefined, outcome: true, caught };
        interruptions = bindings.trail(() => this.block(body, isLast && orElse.length === 0));
        this.arm = outer;
        this.block(orElse, isLast && orElse.length > 0);
      }),
    ];
    const interrupted = (walk: () => void): Changes | undefined =>
      bindings.fork(() => {
        bindings.join([new Map(), ...interruptions]);
        walk();
      });
    for (const { caught: classes, alias, body } of handlers) {
      this.arm = { outer, test: undefined, outcome: false };
      this.statement = statement;
      paths.push(
        interrupted(() => {
          for (const node of classes) this.visit(node);
          if (alias) this.store(alias, { kind: "caught", classes });
          this.block(body, isLast);
        }),
      );
    }
    this.arm = outer;
    if (!paths.some(Boolean)) interrupted(() => this.block(final, false));
    bindings.join(paths);
    this.block(final, false);
  }

  private within({ items, body, isAsync }: Statement & { kind: "with" }, isLast: boolean): void {
    const { bindings } = this;
    for (const { value, target } of items) {
      this.visit(value);
      if (target) this.assign(target, { kind: "entered", node: value, isAsync });
    }
    const swallows = items.some(
      ({ value }) => value.kind === "call" && dottedName(value.callee)?.endsWith("suppress"),
    );
    const end = bindings.fork(() => this.block(body, isLast));
    bindings.join(swallows ? [end, new Map()] : [end]);
    if (swallows) this.block([], isLast);
  }

  private match({ subject, cases }: Statement & { kind: "match" }): void {
    const { bindings, arm: outer, statement } = this;
    this.visit(subject);
    const paths = cases.map(({ pattern, names, guard, body }) =>
      bindings.fork(() => {
        this.statement = statement;
        this.arm = { outer, test: subject, outcome: true };
        const key = dottedName(subject);
        if (key) bindings.refine(key, UNKNOWN_DEFINITION);
        if (pattern.kind === "call") {
          this.visit(pattern.callee);
          this.narrow(subject, { kind: "instance", classes: pattern.callee, isExact: false }, true);
        }
        for (const name of names) this.store(name, UNKNOWN_DEFINITION);
        this.visit(guard);
        this.block(body, false);
      }),
    );
    this.arm = outer;
    bindings.join(cases.some((each) => each.isCatchAll) ? paths : [...paths, new Map()]);
  }

  private bindImports({ from, names }: ImportStatement): void {
    for (const { name, alias } of names) {
      const bound = alias ?? firstPart(name);
      const module = from ?? (alias ? name : bound);
      this.store(bound, { kind: "import", module, member: from === undefined ? undefined : name });
    }
  }

  private define(statement: FunctionStatement): void {
    const { exits: outer, loop } = this;
    for (const decorator of statement.decorators) this.visit(decorator);
    const exits = noExits();
    this.store(statement.name.id, { kind: "function", statement, exits });
    this.exits = exits;
    this.loop = undefined;
    this.nested(statement.parameters, () => this.block(statement.body, true));
    this.exits = outer;
    this.loop = loop;
  }
}
