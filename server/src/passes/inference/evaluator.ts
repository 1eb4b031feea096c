import { type Clue, typeClue } from "../../model/clue";
import type { Module, Signature, VariableDeclaration } from "../../model/declaration";
import {
  builtin,
  ELLIPSIS,
  type Expression,
  headId,
  INCOMPLETE,
  mapExpression,
  type Name,
  SELF,
  someName,
  subscript,
  unionMembers,
} from "../../model/expression";
import { firstPart } from "../../model/names";
import { members } from "../../model/walk";
import { dunderResult } from "../completion";
import { isPropertyDecorator, keepsResult, meaningfulDecorators } from "../decorators";
import type { FoundClass, Hierarchy } from "../hierarchy";
import { type Found, type Linker, nameOf } from "../linker";
import { isTypeVariable } from "../type-names";
import { functionResult, isStandardClass, methodResult, valueType } from "./library";
import { elementOf, indexResult, operatorResult } from "./operators";
import {
  argumentOf,
  classId,
  type Inferred,
  isNever,
  isNone,
  joinTypes,
  known,
  NEVER,
  STR,
  withoutNone,
} from "./types";

/** Where a clue was written. */
export interface Site {
  module: Module;
  owner?: FoundClass;
}

/** Chains of calls that are longer than this are not followed. */
const DEEPEST_CHAIN = 12;

/** Libraries whose comparisons give arrays or expressions. */
const ODD_COMPARERS =
  /^(numpy|pandas|scipy|torch|jax|tensorflow|xarray|polars|sympy|sqlalchemy|peewee|dask|cupy|z3)$/;

/** Turns clues into types, following calls and attributes across modules. */
export class Evaluator {
  private readonly settled = new Map<object, Inferred>();
  private readonly running = new Set<object>();
  private readonly oddComparers = new Map<Module, boolean>();
  /** Counts the answers that were cut short, which hold only for the question that is running. */
  private cuts = 0;

  constructor(
    private readonly linker: Linker,
    private readonly hierarchy: Hierarchy,
  ) {}

  /** What the body of a function returns. For a coroutine, that is the awaited result. */
  bodyResult(signature: Signature, site: Site): Inferred {
    const { facts } = signature;
    if (!facts || facts.isPlaceholder || facts.yields || facts.results.length === 0)
      return undefined;
    return this.once(facts, () => {
      const result = this.typeOf({ kind: "either", options: facts.results }, site);
      if (!result || isNone(result) || !facts.lastCalls) return result;
      // If a last call never returns, the `None` for falling off the end is not real.
      const mayNotReturn = (call: Clue): boolean => {
        const type = this.typeOf(call, site);
        return !type || isNever(type);
      };
      return facts.lastCalls.some(mayNotReturn) ? undefined : result;
    });
  }

  /** The type of each value that is assigned to a variable. */
  assignedTypes(variable: VariableDeclaration, site: Site): Inferred[] {
    this.running.add(variable);
    const types = this.typesOfClues(variable.clues ?? [], site);
    this.running.delete(variable);
    return types;
  }

  typeOf(clue: Clue, site: Site): Inferred {
    const each = (inner: Clue, change: (type: Expression) => Inferred): Inferred => {
      const type = this.typeOf(inner, site);
      return type && joinTypes(unionMembers(this.expanded(type)).map(change));
    };
    const common = (items: Clue[]): Expression => {
      const type = joinTypes(items.map((item) => this.typeOf(item, site)));
      return !type || isNever(type) || isNone(type) || unionMembers(type).length > 2
        ? INCOMPLETE
        : type;
    };
    switch (clue.kind) {
      case "type":
        return known(clue.type);
      case "self":
        return SELF;
      case "cls":
        return subscript(builtin("type"), SELF);
      case "name":
        return this.nameType(clue.name, site);
      case "attribute":
        if (/^__(name|qualname|module)__$/.test(clue.name)) return STR;
        if (clue.of.kind === "super")
          return this.memberType(
            site.owner && this.hierarchy.inherited(site.owner, clue.name),
            SELF,
            site,
          );
        return each(clue.of, (type) => this.attributeType(type, clue.name, site));
      case "call":
        return this.callResult(clue, site, false);
      case "await":
        return clue.of.kind === "call" ? this.callResult(clue.of, site, true) : undefined;
      case "operator": {
        const operands = clue.operands.map((operand) => this.typeOf(operand, site));
        if (clue.operator === "instance")
          return headId(operands[0]) === "builtins.type" ? argumentOf(operands[0], 0) : undefined;
        const plain =
          clue.operator === "present"
            ? operands
            : operands.map((type) => type && this.expanded(type));
        return operatorResult(clue.operator, plain, this.comparesOddly(site.module));
      }
      case "index":
        return each(clue.of, (type) => indexResult(type, clue.isSlice, clue.position));
      case "element":
        return each(clue.of, elementOf);
      case "narrowed": {
        const type = this.typeOf(clue.of, site);
        return type && this.expanded(type).kind !== "union" && classId(type) !== "builtins.object"
          ? type
          : undefined;
      }
      case "collection": {
        if (clue.name !== "tuple") return subscript(builtin(clue.name), common(clue.items));
        if (clue.isOpen || clue.items.length === 0 || clue.items.length > 6)
          return subscript(builtin("tuple"), common(clue.items), ELLIPSIS);
        const items = clue.items.map((item) => this.typeOf(item, site));
        return subscript(
          builtin("tuple"),
          ...items.map((type) => (!type || isNever(type) ? INCOMPLETE : type)),
        );
      }
      case "mapping":
        return subscript(builtin("dict"), common(clue.keys), common(clue.values));
      case "either": {
        if (clue.options.some(({ kind }) => kind === "unknown")) return undefined;
        const types: Expression[] = [];
        for (const option of clue.options) {
          const type = this.typeOf(option, site);
          if (!type) return undefined;
          types.push(type);
        }
        return joinTypes(types);
      }
      default:
        return undefined;
    }
  }

  comparesOddly(module: Module): boolean {
    let answer = this.oddComparers.get(module);
    if (answer === undefined) {
      const imported = members(module.body).flatMap((each) =>
        each.kind === "import" ? [each.module] : [],
      );
      answer = [module.name, ...imported].some((name) => ODD_COMPARERS.test(firstPart(name)));
      this.oddComparers.set(module, answer);
    }
    return answer;
  }

  /** The class whose members a value of this type has, or which the value is. */
  classOf(type: Inferred, site: Site): FoundClass | undefined {
    const inner = headId(type) === "builtins.type" ? argumentOf(type, 0) : type;
    if (!inner || inner.kind === "union") return undefined;
    const found = headId(inner) === "typing.Self" ? site.owner : this.hierarchy.classOf(inner);
    return typeof found === "string" ? undefined : found;
  }

  /** An update such as `total += 0.5` depends on the variable itself, so it is judged after the others. */
  private typesOfClues(clues: readonly Clue[], site: Site): Inferred[] {
    const types = clues.map((clue) => this.typeOf(clue, site));
    const start = types.some(isNever) && joinTypes(types);
    return clues.map((clue, index) => {
      if (!start || isNever(start) || clue.kind !== "operator" || !isNever(types[index]))
        return types[index];
      const operands = clue.operands.with(0, typeClue(withoutNone(start)));
      return this.typeOf({ ...clue, operands }, site) ?? NEVER;
    });
  }

  private once(key: object, compute: () => Inferred): Inferred {
    if (this.settled.has(key)) return this.settled.get(key);
    if (this.running.has(key) || this.running.size > DEEPEST_CHAIN) {
      this.cuts += 1;
      return this.running.has(key) ? NEVER : undefined;
    }
    const { cuts } = this;
    this.running.add(key);
    const type = compute();
    this.running.delete(key);
    // An unknown stays unknown whatever the cut answers turn out to be.
    if (this.cuts === cuts || !type) this.settled.set(key, type);
    return type;
  }

  private expanded(type: Expression, depth = 0): Expression {
    const target =
      type.kind === "name" && type.module !== "builtins" ? this.linker.lookup(type) : undefined;
    const alias =
      target?.kind === "found" && target.declaration.kind === "alias"
        ? target.declaration
        : undefined;
    return alias && depth < 5 ? this.expanded(alias.target, depth + 1) : type;
  }

  private nameType(name: Name, site: Site): Inferred {
    const target = this.linker.resolve(name);
    if (target.kind === "external") {
      const isClass = isStandardClass(target.name);
      return isClass ? subscript(builtin("type"), target.name) : valueType(target.name);
    }
    if (target.kind !== "found") return undefined;
    let type = this.memberType(target, undefined, site);
    for (const part of target.rest ? target.rest.split(".") : [])
      type = type && this.attributeType(type, part, site);
    return type;
  }

  private attributeType(type: Expression, name: string, site: Site): Inferred {
    if (name === "__class__") return subscript(builtin("type"), type);
    if (/^__(name|qualname|module)__$/.test(name)) return STR;
    const owner = this.classOf(type, site);
    return this.memberType(owner && this.hierarchy.member(owner, name), type, site);
  }

  /** The type of a declaration when it is read, and not called. */
  private memberType(found: Found | undefined, receiver: Inferred, site: Site): Inferred {
    if (!found) return undefined;
    const { declaration } = found;
    if (declaration.kind === "class") return subscript(builtin("type"), nameOf(found));
    if (declaration.kind === "variable")
      return this.received(this.variableType({ ...found, declaration }), found, receiver, site);
    const getter =
      declaration.kind === "property"
        ? declaration.getter
        : declaration.kind === "function"
          ? declaration.signatures[0]
          : undefined;
    const isRead =
      receiver &&
      headId(receiver) !== "builtins.type" &&
      getter?.decorators.some(isPropertyDecorator);
    return getter && isRead
      ? this.received(this.resultOf(getter, found), found, receiver, site)
      : undefined;
  }

  private variableType(found: Found<VariableDeclaration>): Inferred {
    const { declaration, module } = found;
    const owner = this.hierarchy.ownerOf(found);
    const written = declaration.annotation?.type;
    if ((written && headId(written) !== "typing.Final") || written?.kind === "subscript")
      return this.unlessDescriptor(known(written), owner);
    if (owner && declaration.value && this.hierarchy.kindOf(owner) === "enum")
      return declaration.name.startsWith("_") ? undefined : nameOf(owner);
    const inherited = owner && this.hierarchy.inherited(owner, declaration.name);
    if (inherited?.declaration.kind === "variable" && inherited.declaration.annotation)
      return known(inherited.declaration.annotation.type);
    if (!declaration.clues?.length) return undefined;
    const type = this.once(declaration, () =>
      joinTypes(this.typesOfClues(declaration.clues ?? [], { module, owner })),
    );
    // A variable that only starts as `None` is given its real value elsewhere.
    return isNone(type) ? undefined : this.unlessDescriptor(type, owner);
  }

  private unlessDescriptor(type: Inferred, owner: FoundClass | undefined): Inferred {
    const found = owner && type && type.kind !== "union" ? this.hierarchy.classOf(type) : undefined;
    return typeof found === "object" && this.hierarchy.member(found, "__get__") ? undefined : type;
  }

  private callResult(call: Clue & { kind: "call" }, site: Site, isAwaited: boolean): Inferred {
    const { callee } = call;
    const args = (): Inferred[] => call.args.map((arg) => this.typeOf(arg, site));
    const onReceiver = (receiver: Inferred, method: string): Inferred => {
      if (!receiver) return isAwaited ? undefined : methodResult(undefined, method, []);
      const results = unionMembers(this.expanded(receiver)).map((type) => {
        const owner = this.classOf(type, site);
        const member = owner && this.hierarchy.member(owner, method);
        if (member) return this.calledResult(member, type, site, isAwaited);
        return isAwaited ? undefined : methodResult(type, method, args());
      });
      return joinTypes(results);
    };
    if (callee.kind === "attribute" && callee.name !== "__class__") {
      if (callee.of.kind !== "super") return onReceiver(this.typeOf(callee.of, site), callee.name);
      const member = site.owner && this.hierarchy.inherited(site.owner, callee.name);
      return member ? this.calledResult(member, SELF, site, isAwaited) : dunderResult(callee.name);
    }
    if (callee.kind === "name") {
      const target = this.linker.resolve(callee.name);
      if (target.kind === "external")
        return isAwaited ? undefined : functionResult(target.name, args());
      if (target.kind !== "found") return undefined;
      if (!target.rest) {
        const owner = this.hierarchy.ownerOf(target);
        return this.calledResult(target, owner && nameOf(owner), site, isAwaited);
      }
      const dot = callee.name.name.lastIndexOf(".");
      return onReceiver(
        this.nameType({ ...callee.name, name: callee.name.name.slice(0, dot) }, site),
        callee.name.name.slice(dot + 1),
      );
    }
    return isAwaited ? undefined : this.valueCallResult(this.typeOf(callee, site), site);
  }

  private valueCallResult(type: Inferred, site: Site): Inferred {
    if (headId(type).endsWith(".Callable")) return argumentOf(type, 1);
    if (headId(type) !== "builtins.type") return undefined;
    const found = this.classOf(type, site);
    return !found || this.makesOwnInstances(found) ? argumentOf(type, 0) : undefined;
  }

  private calledResult(found: Found, receiver: Inferred, site: Site, isAwaited: boolean): Inferred {
    const { declaration } = found;
    if (declaration.kind === "variable" && headId(declaration.value) === "typing.NewType")
      return nameOf(found);
    if (declaration.kind !== "function") {
      return isAwaited
        ? undefined
        : this.valueCallResult(this.memberType(found, receiver, site), site);
    }
    const results = declaration.signatures.map((signature) => {
      const isCall =
        !signature.decorators.some(isPropertyDecorator) &&
        (signature.isAsync ?? false) === isAwaited;
      return isCall ? this.resultOf(signature, found) : undefined;
    });
    const result = joinTypes(results);
    // Which overload applies depends on the arguments.
    if (results.length > 1 && result?.kind === "union") return undefined;
    return this.received(result, found, receiver, site);
  }

  private resultOf(signature: Signature, found: Found): Inferred {
    const decorators = meaningfulDecorators(signature.decorators, this.linker, this.hierarchy);
    if (!decorators.every((each) => keepsResult(each) || isPropertyDecorator(each)))
      return undefined;
    if (signature.returns) return known(signature.returns.type);
    const owner = this.hierarchy.ownerOf(found);
    return (
      (owner && dunderResult(found.declaration.name)) ??
      this.bodyResult(signature, { module: found.module, owner })
    );
  }

  /** A member's type as the caller sees it: `Self` is the receiver, and foreign type variables mean nothing. */
  private received(type: Inferred, from: Found, receiver: Inferred, site: Site): Inferred {
    if (!type) return undefined;
    const instance = headId(receiver) === "builtins.type" ? argumentOf(receiver, 0) : receiver;
    const isOwn =
      headId(instance) === "typing.Self" &&
      this.hierarchy.ownerOf(from)?.declaration === site.owner?.declaration;
    const isUnusable = (name: Name): boolean =>
      headId(name) === "typing.Self"
        ? !instance
        : name.module !== "builtins" &&
          isTypeVariable(name, this.linker) &&
          !(isOwn && isClassVariable(name, site.owner));
    if (someName(type, isUnusable)) return undefined;
    return mapExpression(type, (node) =>
      instance && node.kind === "name" && headId(node) === "typing.Self" ? instance : node,
    );
  }

  /** A class with its own `__new__` may give back something else. */
  private makesOwnInstances(found: FoundClass): boolean {
    const creator = this.hierarchy.member(found, "__new__");
    if (creator?.declaration.kind !== "function") return true;
    const results = creator.declaration.signatures.map((signature) =>
      this.resultOf(signature, creator),
    );
    return results.every(
      (type) =>
        type &&
        (isNever(type) ||
          headId(type) === "typing.Self" ||
          this.classOf(type, found)?.declaration === found.declaration),
    );
  }
}

/** Whether a type variable is one that the class is generic in. */
export function isClassVariable(name: Name, owner: FoundClass | undefined): boolean {
  if (!owner) return false;
  const { bases, typeParameters } = owner.declaration;
  if (name.module === "") return typeParameters?.some((each) => each.name === name.name) ?? false;
  return bases.some((base) => someName(base, (each) => headId(each) === headId(name)));
}
