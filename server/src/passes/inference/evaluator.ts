import { type BodyFacts, type Clue, typeClue } from "../../model/clue";
import type { Module, Signature, VariableDeclaration } from "../../model/declaration";
import {
  builtin,
  ELLIPSIS,
  type Expression,
  INCOMPLETE,
  SELF,
  subscript,
  unionMembers,
} from "../../model/expression";
import type { FoundClass, Hierarchy } from "../../semantic/hierarchy";
import type { Found, Resolver } from "../../semantic/resolver";
import { dunderResult } from "../completion";
import { isPropertyDecorator, keepsResult, meaningfulDecorators } from "../decorators";
import { callResult } from "./calls";
import { EMPTY_DICT, EMPTY_LIST, joinTypes } from "./join";
import { attributeType, classType, isNameAttribute, memberType, nameType } from "./members";
import { Memo } from "./memo";
import { comparesOddly, elementOf, indexResult, operatorResult } from "./operators";
import {
  argumentOf,
  classId,
  type Inferred,
  isClassType,
  isNever,
  isNone,
  isSelf,
  known,
  NEVER,
  STR,
  withoutNone,
} from "./types";

/** Where a clue was written. */
export interface Site {
  module: Module;
  owner: FoundClass | undefined;
}

const OWN_CLASS = classType(SELF);

/** Turns clues into types, following calls and attributes across modules. */
export class Evaluator {
  readonly memo = new Memo();

  constructor(
    readonly resolver: Resolver,
    readonly hierarchy: Hierarchy,
  ) {}

  typeOf(clue: Clue, site: Site): Inferred {
    switch (clue.kind) {
      case "unknown":
        return undefined;
      case "call":
        return callResult(clue, false, site, this);
      case "type":
        return known(clue.type);
      case "name":
        return this.memo.remember(clue, () => nameType(clue.name, site, this));
      case "self":
        return SELF;
      case "attribute":
        return this.attributeOf(clue.of, clue.name, site);
      case "operator":
        return this.operationOf(clue.operator, clue.operands, site);
      case "either":
        return this.eitherOf(clue.options, site);
      case "cls":
        return OWN_CLASS;
      case "index":
        return this.eachMember(this.typeOf(clue.of, site), (type) =>
          indexResult(type, clue.isSlice, clue.position),
        );
      case "element":
        return this.eachMember(this.typeOf(clue.of, site), elementOf);
      case "collection":
        return this.collectionOf(clue, site);
      case "mapping":
        if (clue.keys.length === 0) return EMPTY_DICT;
        return subscript(
          builtin("dict"),
          this.commonType(clue.keys, site),
          this.commonType(clue.values, site),
        );
      case "narrowed": {
        const type = this.typeOf(clue.of, site);
        const isExact =
          type && this.expanded(type).kind !== "union" && classId(type) !== "builtins.object";
        return isExact ? type : undefined;
      }
      case "await":
        return clue.of.kind === "call" ? callResult(clue.of, true, site, this) : undefined;
      case "super":
        return undefined;
    }
  }

  /** What a call gives, as written or else as the body shows. */
  resultOf(signature: Signature, found: Found): Inferred {
    const decorators = meaningfulDecorators(signature.decorators, this.resolver, this.hierarchy);
    if (!decorators.every((each) => keepsResult(each) || isPropertyDecorator(each)))
      return undefined;
    if (signature.returns) return known(signature.returns.type);
    const owner = this.hierarchy.ownerOf(found);
    return (
      (owner && dunderResult(found.declaration.name)) ??
      this.bodyResult(signature, { module: found.module, owner })
    );
  }

  /** What the body of a function returns. For a coroutine, that is the awaited result. */
  bodyResult({ facts }: Signature, site: Site): Inferred {
    if (!facts || facts.isPlaceholder || facts.yields || facts.results.length === 0)
      return undefined;
    return this.memo.once(facts, () => this.returnedType(facts, site));
  }

  /** The type of each value that is assigned to a variable whose own type is being settled. */
  assignedTypes(variable: VariableDeclaration, site: Site): Inferred[] {
    return this.memo.during(variable, () => this.typesOfAssignments(variable, site));
  }

  /** An update such as `total += 0.5` depends on the variable itself, so it is judged after the others. */
  typesOfAssignments({ clues = [] }: VariableDeclaration, site: Site): Inferred[] {
    const types = clues.map((clue) => this.typeOf(clue, site));
    const start = types.some(isNever) && joinTypes(types);
    if (!start || isNever(start)) return types;
    return clues.map((clue, index) => {
      if (clue.kind !== "operator" || !isNever(types[index])) return types[index];
      const operands = clue.operands.with(0, typeClue(withoutNone(start)));
      return this.operationOf(clue.operator, operands, site) ?? NEVER;
    });
  }

  /** The class whose members a value of this type has, or which the value is. */
  classOf(type: Inferred, site: Site): FoundClass | undefined {
    const inner = isClassType(type) ? argumentOf(type, 0) : type;
    if (!inner || inner.kind === "union") return undefined;
    const found = isSelf(inner) ? site.owner : this.hierarchy.classOf(inner);
    return typeof found === "string" ? undefined : found;
  }

  /** Joins what `change` makes of each member of a union, or of the alias of one. */
  eachMember(type: Inferred, change: (member: Expression) => Inferred): Inferred {
    return type && joinTypes(unionMembers(this.expanded(type)).map(change));
  }

  private returnedType({ results, lastCalls }: BodyFacts, site: Site): Inferred {
    const result = this.eitherOf(results, site);
    if (!result || isNone(result) || !lastCalls) return result;
    // If a last call never returns, the `None` for falling off the end is not real.
    const mayNotReturn = (call: Clue): boolean => {
      const type = this.typeOf(call, site);
      return !type || isNever(type);
    };
    return lastCalls.some(mayNotReturn) ? undefined : result;
  }

  private eitherOf(options: readonly Clue[], site: Site): Inferred {
    for (const option of options) if (option.kind === "unknown") return undefined;
    const types: Expression[] = [];
    for (const option of options) {
      const type = this.typeOf(option, site);
      if (!type) return undefined;
      types.push(type);
    }
    return joinTypes(types);
  }

  private attributeOf(holder: Clue, name: string, site: Site): Inferred {
    if (isNameAttribute(name)) return STR;
    if (holder.kind === "super")
      return memberType(site.owner && this.hierarchy.inherited(site.owner, name), SELF, site, this);
    return this.eachMember(this.typeOf(holder, site), (type) =>
      attributeType(type, name, site, this),
    );
  }

  private operationOf(operator: string, clues: readonly Clue[], site: Site): Inferred {
    const operands = clues.map((operand) => this.typeOf(operand, site));
    if (operator === "instance")
      return isClassType(operands[0]) ? argumentOf(operands[0], 0) : undefined;
    const plain =
      operator === "present" ? operands : operands.map((type) => type && this.expanded(type));
    return operatorResult(operator, plain, comparesOddly(site.module));
  }

  private collectionOf(
    { name, items, isOpen }: Clue & { kind: "collection" },
    site: Site,
  ): Expression {
    if (name === "list" && items.length === 0) return EMPTY_LIST;
    if (name !== "tuple") return subscript(builtin(name), this.commonType(items, site));
    if (isOpen || items.length === 0 || items.length > 6)
      return subscript(builtin(name), this.commonType(items, site), ELLIPSIS);
    const types = items.map((item) => this.typeOf(item, site));
    return subscript(
      builtin(name),
      ...types.map((type) => (!type || isNever(type) ? INCOMPLETE : type)),
    );
  }

  private commonType(items: readonly Clue[], site: Site): Expression {
    const type = this.eitherOf(items, site);
    return !type || isNever(type) || isNone(type) || unionMembers(type).length > 2
      ? INCOMPLETE
      : type;
  }

  private expanded(type: Expression, depth = 0): Expression {
    if (type === SELF || type.kind !== "name" || type.module === "builtins" || depth >= 5)
      return type;
    const target = this.resolver.lookup(type);
    return target.kind === "found" && target.declaration.kind === "alias"
      ? this.expanded(target.declaration.target, depth + 1)
      : type;
  }
}
