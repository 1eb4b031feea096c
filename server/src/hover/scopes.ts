import type { Module } from "../model/declaration";
import { type Name, named } from "../model/expression";
import { absoluteModule, firstPart } from "../model/names";
import type {
  ClassStatement,
  FunctionStatement,
  Identifier,
  ImportStatement,
  Node,
  Statement,
} from "../syntax/ast";
import { dottedName, forEachNode, forEachStatement, nodesOf, targetLeaves } from "../syntax/walk";

export type ModuleName = Pick<Module, "name" | "isPackage">;

/** What some source text stands for, as far as its own file can tell. */
export type Reference =
  | Name
  | { kind: "attribute" | "parameter"; of: Reference; name: string }
  /** `instance` is a value of the type `of`, and `super` looks past the class `of`. */
  | { kind: "call" | "instance" | "super"; of: Reference }
  /** The first of these that leads anywhere. */
  | { kind: "either"; options: Reference[] };

type Definition = FunctionStatement | ClassStatement;

/** One statement that gives a name a value. With no part, nothing is known of the value. */
interface Binding {
  statement: Statement;
  imported?: Name;
  annotation?: Node;
  value?: Node;
}

/** Ends a chain such as `a = a.next()`, repeated down a long function. */
const MOST_STEPS = 40;

/** Python's rules for names, as they apply at one place in a file. */
export class Scopes {
  private constructor(
    private readonly module: ModuleName,
    private readonly top: readonly Statement[],
    /** Outermost first. */
    private readonly definitions: readonly Definition[],
    private readonly offset: number,
    private readonly budget: { steps: number },
  ) {}

  /** `statements` are those around `offset`, outermost first. */
  static around(
    module: ModuleName,
    statements: readonly Statement[],
    top: readonly Statement[],
    offset: number,
  ): Scopes {
    const definitions = statements.filter(isDefinition).filter((each) => each.headerEnd <= offset);
    return new Scopes(module, top, definitions, offset, { steps: MOST_STEPS });
  }

  /** What a definition in the innermost scope declares. A stub has nothing local to a function. */
  declared({ name }: { name: Identifier }): Reference | undefined {
    return this.memberAt(this.definitions.length, name.id);
  }

  dotted([first = "", ...rest]: readonly string[]): Reference | undefined {
    let reference = first ? this.lookUp(first) : undefined;
    for (const name of rest) reference &&= { kind: "attribute", of: reference, name };
    return reference;
  }

  referenceOf(node: Node | undefined): Reference | undefined {
    if (!node || this.budget.steps-- <= 0) return undefined;
    if (node.kind === "name") return this.lookUp(node.id);
    if (node.kind === "await") return this.referenceOf(node.value);
    if (node.kind === "attribute") {
      const of = this.referenceOf(node.of);
      return of && { kind: "attribute", of, name: node.name };
    }
    if (node.kind !== "call") return undefined;
    const isSuper = dottedName(node.callee) === "super";
    const of = isSuper ? this.ownerAt(this.definitions.length - 1) : this.referenceOf(node.callee);
    return of && { kind: isSuper ? "super" : "call", of };
  }

  private lookUp(name: string): Reference | undefined {
    for (let depth = this.definitions.length; depth >= 0; depth--) {
      const definition = this.definitions[depth - 1];
      // A class's names are out of sight in the functions inside it.
      if (definition?.kind === "class" && depth < this.definitions.length) continue;
      if (definition?.typeParameters.some((each) => each.name === name)) return undefined;
      const bindings = bindingsOf(name, definition?.body ?? this.top, this.module);
      const before = bindings.findLast(({ statement }) => statement.start <= this.offset);
      if (definition?.kind === "function" && !before) {
        if (definition.parameters.some((each) => each.name.id === name)) {
          return this.parameterOf(definition, depth, name);
        }
      }
      const isLate = depth < this.definitions.length;
      const binding =
        bindings.find((each) => each.annotation) ??
        (isLate ? (bindings.find((each) => each.imported) ?? bindings.at(-1)) : before) ??
        bindings[0];
      if (!binding) continue;
      if (binding.imported) return binding.imported;
      const there = this.at(depth, binding.statement.start - 1);
      const value = there.instanceOf(binding.annotation) ?? there.referenceOf(binding.value);
      return either(this.memberAt(depth, name), value);
    }
    // A star import may bring it.
    return named(this.module.name, name);
  }

  private parameterOf(owner: FunctionStatement, depth: number, name: string) {
    const index = owner.parameters.findIndex((each) => each.name.id === name);
    const parameter = owner.parameters[index];
    const isStatic = owner.decorators.some((each) => dottedName(each) === "staticmethod");
    const isSingle = parameter?.kind !== "args" && parameter?.kind !== "kwargs";
    const receiver = index === 0 && isSingle && !isStatic && this.ownerAt(depth - 1);
    if (receiver) return { kind: "instance", of: receiver } as const;
    const of = this.memberAt(depth - 1, owner.name.id);
    const written = isSingle ? parameter?.annotation : undefined;
    return either(
      of && { kind: "parameter", of, name },
      this.at(depth - 1, owner.start).instanceOf(written),
    );
  }

  /** A value of the one class that an annotation names, `None` aside. */
  private instanceOf(node: Node | undefined): Reference | undefined {
    if (node?.kind === "subscript") {
      const isWrapper = /\b(Optional|Final|ClassVar|Annotated)$/.test(dottedName(node.of) ?? "");
      return this.instanceOf(isWrapper ? node.args[0] : node.of);
    }
    if (node?.kind === "operation") {
      const types = node.operands.filter((each) => each.kind !== "constant");
      return types.length === 1 ? this.instanceOf(types[0]) : undefined;
    }
    const of =
      node?.kind === "string" ? this.dotted(node.value.split(".")) : this.referenceOf(node);
    return of && { kind: "instance", of };
  }

  /** The class whose body is the scope at `depth`. */
  private ownerAt(depth: number): Reference | undefined {
    const owner = this.definitions[depth - 1];
    return owner?.kind === "class" ? this.memberAt(depth - 1, owner.name.id) : undefined;
  }

  private memberAt(depth: number, name: string): Name | undefined {
    const owners = this.definitions.slice(0, depth);
    if (owners.some((owner) => owner.kind === "function")) return undefined;
    return named(this.module.name, [...owners.map((owner) => owner.name.id), name].join("."));
  }

  private at(depth: number, offset: number): Scopes {
    return new Scopes(this.module, this.top, this.definitions.slice(0, depth), offset, this.budget);
  }
}

/** What one item of an import statement binds. */
export function importedName(
  { from }: ImportStatement,
  item: ImportStatement["names"][number],
  module: ModuleName,
): Name {
  if (from !== undefined) return named(absoluteModule(from, module) ?? "", item.name);
  return named(item.alias ? item.name : firstPart(item.name), "");
}

const isDefinition = (statement: Statement): statement is Definition =>
  statement.kind === "function" || statement.kind === "class";

function either(...candidates: (Reference | undefined)[]): Reference | undefined {
  const options = candidates.filter((option) => option !== undefined);
  return options.length > 1 ? { kind: "either", options } : options[0];
}

/** In source order. There are none when the scope declares the name `global` or `nonlocal`. */
function bindingsOf(name: string, body: readonly Statement[], module: ModuleName): Binding[] {
  const bindings: Binding[] = [];
  let isOuter = false;
  const isName = (node: Node | undefined): boolean => node?.kind === "name" && node.id === name;
  forEachStatement(body, (statement) => {
    const bind = (target: Node | undefined, parts: Partial<Binding> = {}): void => {
      if (isName(target)) bindings.push({ statement, ...parts });
      else if (target && targetLeaves(target).some(isName)) bindings.push({ statement });
    };
    if ("name" in statement) bind(statement.name);
    else if (statement.kind === "global") isOuter ||= statement.parts.some(isName);
    else if (statement.kind === "loop") bind(statement.target);
    else if (statement.kind === "import") {
      const item = statement.names.find((each) => (each.alias ?? firstPart(each.name)) === name);
      if (item) bindings.push({ statement, imported: importedName(statement, item, module) });
    } else if (statement.kind === "assign") {
      const { annotation, value } = statement;
      for (const target of statement.targets) bind(target, { annotation, value });
    } else if (statement.kind === "with") {
      for (const { target, value } of statement.items) bind(target, { value: entered(value) });
    } else if (statement.kind === "try") {
      for (const { alias, caught } of statement.handlers) {
        const annotation = caught.length === 1 ? caught[0] : undefined;
        if (alias === name) bindings.push({ statement, annotation });
      }
    } else if (statement.kind === "match" && !/^\p{Lu}/u.test(name)) {
      // A pattern's names include the classes that it tests for, which are capitalised.
      if (statement.cases.some((each) => each.names.includes(name))) bindings.push({ statement });
    }
    for (const node of nodesOf(statement)) {
      forEachNode(node, (each) => {
        if (each.kind === "walrus") bind(each.target, { value: each.value });
      });
    }
  });
  return isOuter ? [] : bindings;
}

/** `manager.__enter__()`. */
function entered(manager: Node): Node {
  const { start, end } = manager;
  const callee: Node = { kind: "attribute", of: manager, name: "__enter__", start, end };
  return { kind: "call", callee, args: [], start, end };
}
