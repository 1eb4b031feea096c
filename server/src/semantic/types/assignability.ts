import type { Expression } from "../../model/expression";
import { isDunder } from "../../model/names";
import { memberIndex } from "../../model/walk";
import type { Evaluator } from "../evaluator";
import { type FoundClass, idOf } from "../hierarchy";
import { substitute } from "./annotations";
import { callResult, type Passed, passing } from "./calls";
import { attributeOf, memberType, upcast } from "./members";
import {
  type CallableType,
  type Instance,
  isInstance,
  somePart,
  type Type,
  type TypeVariable,
  UNFILLED,
  UNKNOWN,
} from "./type";
import { mapType, widened } from "./unions";

/** Whether every `source` is a `target`. Nothing when an unknown part decides it. */
export function isAssignable(
  source: Type,
  target: Type,
  evaluator: Evaluator,
): boolean | undefined {
  const solution = new Solution(evaluator, true);
  return solution.assign(source, target) && (solution.isDoubtful ? undefined : true);
}

/** Like `isAssignable` for a new value, such as `[1]` for a `list[float]`. What is unknown passes. */
export function mayPass(source: Type, target: Type, evaluator: Evaluator): boolean {
  return new Solution(evaluator).assign(source, target);
}

const PROMOTIONS: Record<string, string[] | undefined> = {
  "builtins.float": ["int"],
  "builtins.complex": ["int", "float"],
};

/** Protocols inside protocols are followed this far. */
const DEEPEST_PROTOCOL = 2;

/** Checks the arguments of one call, and solves its free type variables on the way. */
export class Solution {
  /** Something passed only because it is unknown. */
  isDoubtful = false;
  private solved = new Map<string, Type>();
  /** The protocols that are being matched, each of which is taken to fit inside itself. */
  private readonly assumed: string[] = [];

  constructor(
    private readonly evaluator: Evaluator,
    private readonly mindsVariance = false,
  ) {}

  /** Replaces the free variables. */
  apply(type: Type, unsolved = UNKNOWN): Type {
    if (!type.key.includes("~#")) return type;
    const applied = mapType(type, (part) =>
      part.kind === "variable" && part.isFree ? (this.solved.get(part.key) ?? unsolved) : undefined,
    );
    // `sum` gives `T | Literal[0]`, which is just a `float` for floats.
    return applied.kind === "union" && applied.key.includes("=")
      ? this.evaluator.join([applied])
      : applied;
  }

  assign(source: Type, target: Type): boolean {
    if (source.key === target.key || source.kind === "never") return true;
    if (target.kind === "unknown" || target.key === "builtins.object") return true;
    if (target.kind === "variable" && target.isFree) return this.solve(source, target);
    if (source.kind === "union") return source.members.every((each) => this.assign(each, target));
    if (source.kind === "unknown" || source.kind === "foreign") return this.doubt(source, target);
    if (target.kind === "union") return this.assignToAny(source, target.members);
    if (target.kind === "foreign") return this.doubt(UNKNOWN, target);
    if (source.kind === "variable") {
      const { bound, constraints } = this.evaluator.annotations.limitsOf(source);
      const limits = bound ? [bound] : constraints;
      return limits.length > 0 && limits.every((limit) => this.assign(limit, target));
    }
    switch (target.kind) {
      case "instance":
        return this.assignToInstance(source, target);
      case "callable":
        return this.assignToCallable(source, target);
      case "class":
        if (source.kind === "class") return this.assign(source.instance, target.instance);
        return isInstance(source, "builtins.type") && this.doubt(UNKNOWN, target);
      default:
        return false;
    }
  }

  private doubt(source: Type, target: Type): true {
    if (source !== UNFILLED) this.isDoubtful = true;
    const inside = source === UNFILLED ? source : UNKNOWN;
    if (target.key.includes("~#")) {
      somePart(
        target,
        (part) => part.kind === "variable" && part.isFree && !this.solve(inside, part),
      );
    }
    return true;
  }

  private solve(given: Type, variable: TypeVariable): boolean {
    const { bound, constraints } = this.evaluator.annotations.limitsOf(variable);
    const source = widened(given);
    const earlier = this.solved.get(variable.key);
    if (constraints.length > 0 && source.kind === "unknown") return this.doubt(source, UNKNOWN);
    if (constraints.length > 0 && source.kind !== "variable") {
      const chosen = (earlier ? [earlier] : constraints).find((each) => this.assign(source, each));
      if (chosen) this.solved.set(variable.key, chosen);
      return chosen !== undefined;
    }
    if (bound && !this.assign(source, bound)) return false;
    this.solved.set(variable.key, earlier ? this.evaluator.join([earlier, source]) : source);
    return true;
  }

  /** A bare variable takes anything, so it is tried last. */
  private assignToAny(source: Type, targets: readonly Type[]): boolean {
    const { solved, isDoubtful } = this;
    const attempt = (target: Type): boolean => {
      this.solved = target.key.includes("~#") ? new Map(solved) : solved;
      this.isDoubtful = isDoubtful;
      return this.assign(source, target);
    };
    const isLast = ({ kind }: Type): boolean => kind === "variable" || kind === "foreign";
    if (targets.some((each) => !isLast(each) && attempt(each))) return true;
    return targets.some((each) => isLast(each) && attempt(each));
  }

  private assignToInstance(source: Type, target: Instance): boolean {
    const { evaluator } = this;
    const { hierarchy, annotations } = evaluator;
    const isProtocol = hierarchy.kindOf(target.of) === "protocol";
    if (source.kind !== "instance") {
      const id = idOf(target.of);
      if (source.kind === "none") return id === "typing.Hashable";
      if (isProtocol) return this.assignToProtocol(source, target);
      if (source.kind === "class") return id === "builtins.type" || this.isOfMetaclass(target.of);
      return source.kind === "module" ? id === "types.ModuleType" : id === "types.FunctionType";
    }
    if (target.literal) return source.key.replace(/ \w+$/, "") === target.key.replace(/ \w+$/, "");
    const seen = upcast(source, target.of, evaluator);
    if (seen) return this.assignArguments(seen, target);
    const promoted = PROMOTIONS[idOf(target.of)];
    if (promoted?.some((name) => hierarchy.extends(source.of, annotations.instance(name).of)))
      return true;
    if (hierarchy.isOpen(source.of)) return this.doubt(UNKNOWN, target);
    if (isProtocol) return this.assignToProtocol(source, target);
    const isTypedDict = hierarchy.extendsExternal(target.of, /\.TypedDict$/);
    return isTypedDict && isInstance(source, "builtins.dict") && this.doubt(UNKNOWN, target);
  }

  private isOfMetaclass(found: FoundClass): boolean {
    return (
      this.evaluator.hierarchy.extendsExternal(found, /^builtins\.type$/) &&
      this.doubt(UNKNOWN, UNKNOWN)
    );
  }

  private assignArguments(source: Instance, target: Instance): boolean {
    if (target.items) {
      const items =
        source.items ??
        (source.args[0]?.kind === "unknown" ? target.items.map(() => UNKNOWN) : undefined);
      return (
        items?.length === target.items.length &&
        target.items.every((item, at) => this.assign(items[at] as Type, item))
      );
    }
    const variables = this.mindsVariance ? this.evaluator.annotations.parametersOf(target.of) : [];
    return target.args.every((wanted, at) => {
      const given = source.args[at] ?? UNKNOWN;
      const variable = variables[at];
      const variance = variable
        ? this.evaluator.annotations.limitsOf(variable).variance
        : "covariant";
      return (
        (variance === "contravariant" || this.assign(given, wanted)) &&
        (variance === "covariant" || this.assign(wanted, given))
      );
    });
  }

  private assignToCallable(source: Type, target: CallableType): boolean {
    const args = target.parameters?.map((each) => passing(this.apply(each))) ?? [ANY_ARGUMENTS];
    const isCallable =
      source.kind === "instance"
        ? attributeOf(source, "__call__", this.evaluator) !== undefined
        : source.kind !== "none" && source.kind !== "module";
    if (!isCallable || target.result.kind === "unknown") return isCallable;
    return this.assign(callResult(source, args, this.evaluator) ?? UNKNOWN, target.result);
  }

  /** Each member must be there, and what it gives must fit. What a method takes is not compared. */
  private assignToProtocol(source: Type, target: Instance): boolean {
    const { evaluator } = this;
    const pair = `${source.key} as ${target.key}`;
    if (this.assumed.includes(pair)) return true;
    if (this.assumed.length >= DEEPEST_PROTOCOL) return this.doubt(UNKNOWN, target);
    this.assumed.push(pair);
    const fits = protocolMembers(target.of, evaluator).every((name) => {
      const given = attributeOf(source, name, evaluator, !isDunder(name));
      if (!given || given.kind === "none") return false;
      const member = evaluator.hierarchy.member(target.of, name);
      if (!member || target.args.length === 0) return true;
      const { declaration } = member;
      if (declaration.kind !== "function")
        return this.assign(given, memberType(member, target, evaluator));
      const [signature] = declaration.signatures;
      const variables = evaluator.annotations.parametersOf(member.owner);
      const args = upcast(target, member.owner, evaluator)?.args ?? [];
      const own = new Map(variables.map(({ key }, at) => [key, args[at] ?? UNKNOWN]));
      const typeOf = (written: Expression | undefined): Type =>
        written ? substitute(evaluator.annotations.typeOf(written), own) : UNKNOWN;
      const wanted = typeOf(signature?.returns?.type);
      const passed = (signature?.parameters ?? [])
        .filter((each, at) => at > 0 && !each.default)
        .map((each) => passing(this.apply(typeOf(each.annotation?.type))));
      const result = callResult(given, passed, evaluator);
      return result !== undefined && this.assign(result, wanted);
    });
    this.assumed.pop();
    return fits;
  }
}

const ANY_ARGUMENTS: Passed = { star: "*", type: () => UNKNOWN };

function protocolMembers(protocol: FoundClass, { hierarchy }: Evaluator): string[] {
  return [protocol, ...hierarchy.ancestors(protocol)]
    .flatMap((each) =>
      typeof each === "string" ? [] : [...memberIndex(each.declaration.body).keys()],
    )
    .filter((name) => !/^__(slots|class_getitem|init)__$/.test(name));
}
