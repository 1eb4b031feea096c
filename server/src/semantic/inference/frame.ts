import { bytes, constant, named, string } from "../../model/expression";
import { memberIndex } from "../../model/walk";
import type { ArgumentNode, CallNode, Node } from "../../syntax/ast";
import { dottedName } from "../../syntax/walk";
import type { Evaluator } from "../evaluator";
import type { Definition, FlowIndex } from "../flow/definition";
import { callResult, type Passed } from "../types/calls";
import { bounded } from "../types/join";
import { attributeOf, memberType, nameType, ofObject } from "../types/members";
import { awaited, indexed, whenRead } from "../types/operators";
import { callableOf, LARGEST_TYPE, NEVER, NONE_TYPE, type Type, UNKNOWN } from "../types/type";
import { widened, withoutParameters } from "../types/unions";
import { definitionType, receiverType } from "./definitions";
import { displayType, slicedTuple } from "./displays";
import { globalType } from "./globals";
import { isReached } from "./narrowing";
import { operationType } from "./operations";
import type { Scope } from "./scope";
import { unpackedStruct } from "./struct-format";

/** A value that comes through more steps than this inside one body is unknown. */
const DEEPEST_EVALUATION = 120;

/** Evaluates the expressions of one scope. It lasts for one query, since what it remembers may be provisional. */
export class Frame {
  readonly index: FlowIndex;
  private readonly types = new Map<Node | Definition, Type>();
  private depth = 0;

  constructor(
    readonly scope: Scope,
    readonly evaluator: Evaluator,
  ) {
    this.index = evaluator.bodies.indexOf(scope);
  }

  typeOf(node: Node): Type {
    return this.types.get(node) ?? this.remember(node, () => this.evaluate(node));
  }

  /** `name` is what the definition was bound to. */
  valueOf(definition: Definition, name: string): Type {
    return (
      this.types.get(definition) ??
      this.remember(definition, () => definitionType(definition, name, this))
    );
  }

  argumentsOf(args: readonly ArgumentNode[]): Passed[] {
    return args.map(({ keyword, star, value }) => ({
      keyword,
      star,
      type: () => this.typeOf(value),
      depth: this.scope.depth,
    }));
  }

  /** An attribute as its class has it, whatever this code has assigned or tested. */
  attribute({ of, name }: Node & { kind: "attribute" }): Type {
    const { evaluator, scope } = this;
    if (of.kind !== "call" || dottedName(of.callee) !== "super")
      return (
        attributeOf(this.typeOf(of), name, evaluator) ??
        (this.typeOf(of) === NONE_TYPE ? NEVER : UNKNOWN)
      );
    const { owner } = scope;
    const member =
      owner && (evaluator.hierarchy.inherited(owner, name) ?? ofObject(owner, name, evaluator));
    const receiver = member && receiverType(scope, evaluator);
    return member && receiver ? memberType(member, receiver, evaluator) : UNKNOWN;
  }

  /** Whether a name is the builtin that it looks like. */
  isBuiltin(node: Node, name: string): boolean {
    return (
      node.kind === "name" &&
      node.id === name &&
      !this.index.stores.has(name) &&
      !memberIndex(this.scope.module.body).has(name)
    );
  }

  private remember(key: Node | Definition, compute: () => Type): Type {
    if (this.depth > DEEPEST_EVALUATION) return UNKNOWN;
    const { solver } = this.evaluator;
    this.depth += 1;
    solver.nesting += 1;
    let type = compute();
    this.depth -= 1;
    solver.nesting -= 1;
    if (type.size > 2 * LARGEST_TYPE) type = bounded(type);
    this.types.set(key, type);
    return type;
  }

  private evaluate(node: Node): Type {
    const { evaluator } = this;
    const { annotations } = evaluator;
    switch (node.kind) {
      case "name":
      case "attribute": {
        const definition = this.index.useOf.get(node)?.definition;
        if (definition) return this.valueOf(definition, dottedName(node) ?? "");
        return node.kind === "name" ? this.outerName(node.id) : whenRead(this.attribute(node));
      }
      case "call":
        return whenRead(this.call(node));
      case "constant":
        return annotations.literal(constant(node.text)) ?? UNKNOWN;
      case "string":
        if (node.flavour === "template") return UNKNOWN;
        // Only a short text can choose an overload.
        if (node.flavour === "format" || !/^[\w+.-]{0,24}$/.test(node.value))
          return annotations.instance(node.flavour === "bytes" ? "bytes" : "str");
        return (
          annotations.literal(node.flavour === "bytes" ? bytes(node.value) : string(node.value)) ??
          UNKNOWN
        );
      case "operation":
        return operationType(node, this);
      case "subscript": {
        const of = this.typeOf(node.of);
        const part = slicedTuple(of, node.args, this);
        if (part) return part;
        return of.kind === "unknown"
          ? UNKNOWN
          : whenRead(indexed(of, this.indexType(node.args), evaluator));
      }
      case "slice":
        return annotations.instance("slice");
      case "conditional": {
        const arms = [true, false].filter((outcome) =>
          isReached({ outer: undefined, test: node.test, outcome }, this),
        );
        return evaluator.join(
          arms.map((outcome) => this.typeOf(outcome ? node.ifTrue : node.ifFalse)),
        );
      }
      case "walrus":
        return this.typeOf(node.value);
      case "await":
        return awaited(this.typeOf(node.value), evaluator);
      case "lambda":
        return callableOf(undefined, widened(withoutParameters(this.typeOf(node.body))));
      default:
        return displayType(node, this);
    }
  }

  indexType(args: readonly Node[]): Type {
    const types = args.map((arg) => this.typeOf(arg));
    return types.length === 1 ? (types[0] as Type) : this.evaluator.annotations.tuple(types);
  }

  private outerName(id: string): Type {
    const { evaluator, index } = this;
    const { module, owner, signature, name } = this.scope;
    if (signature && index.stores.has(id) && !index.globals.has(id)) return UNKNOWN;
    const member =
      !signature && owner && id !== name && memberIndex(owner.declaration.body).has(id);
    if (member) return nameType(named(module.name, `${owner.path}.${id}`), evaluator) ?? UNKNOWN;
    return globalType(id, module, evaluator);
  }

  /** `kwargs.pop("strict", False)` is a parameter in all but spelling, and its default gives its type. */
  private optionType({ callee, args: [key, fallback] }: CallNode): Type | undefined {
    if (callee.kind !== "attribute" || !/^(get|pop)$/.test(callee.name)) return undefined;
    const source = this.index.useOf.get(callee.of)?.definition;
    const last = this.scope.signature?.parameters.at(-1);
    const isOption =
      source?.kind === "parameter" && last?.kind === "kwargs" && last.name === source.name;
    if (!isOption || last.annotation || key?.value.kind !== "string" || !fallback) return undefined;
    const type = widened(this.typeOf(fallback.value));
    // A number may stand for any other number, or for none.
    return /^builtins\.(bool|str|bytes)$/.test(type.key) ? type : undefined;
  }

  private call(node: CallNode): Type | undefined {
    const { evaluator, scope } = this;
    const cast = scope.code?.declared?.[node.end - 1];
    if (cast) return evaluator.annotations.typeOf(cast);
    const [holder, name, fallback] = node.args;
    if (holder && name?.value.kind === "string" && this.isBuiltin(node.callee, "getattr")) {
      const found = attributeOf(this.typeOf(holder.value), name.value.value, evaluator) ?? UNKNOWN;
      return fallback ? evaluator.join([found, this.typeOf(fallback.value)]) : found;
    }
    const option = this.optionType(node);
    if (option) return option;
    const callee = this.typeOf(node.callee);
    if (callee.kind === "unknown") return UNKNOWN;
    return (
      unpackedStruct(callee, node, evaluator.annotations) ??
      callResult(callee, this.argumentsOf(node.args), evaluator)
    );
  }
}
