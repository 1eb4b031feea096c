import type { Evaluator } from "../evaluator";
import type { FoundClass } from "../hierarchy";
import { mayPass } from "../types/assignability";
import { classIdOf, upcast } from "../types/members";
import {
  callableOf,
  classObject,
  hasUnknown,
  type Instance,
  instanceOf,
  isInstance,
  membersOf,
  type Type,
  UNFILLED,
  UNKNOWN,
} from "../types/type";
import { mapType, mapUnion, unionOf } from "../types/unions";
import { type Demand, type Evidence, noEvidence } from "./evidence";

// The abstract types that a set of uses amounts to.

type Settle = (evidence: Evidence) => Type | undefined;

const MAPPING_METHODS = /^(get|items|keys|values|setdefault|pop|update)$/;

/** The widest standard protocol or abstract class that has all that the body needs. */
export function shapeOf(
  demands: readonly Demand[],
  settle: Settle,
  evaluator: Evaluator,
): Type | undefined {
  const { annotations } = evaluator;
  const needs = new Set(demands.map(({ need }) => need));
  const members = new Set(demands.filter(({ isMember }) => isMember).map(({ need }) => need));
  const only = (need: string): boolean => needs.size === 1 && needs.has(need);
  const operands = (...wanted: string[]): Type[] =>
    demands.flatMap(({ need, operands }) => (wanted.includes(need) ? (operands?.()[0] ?? []) : []));
  const agreedOn = (types: Type[]): Type => {
    const type = evaluator.join(types.filter((each) => !hasUnknown(each)));
    return type.kind === "instance" ? type : UNKNOWN;
  };
  const given = (...wanted: string[]): Type => settle(merged(demands, wanted)) ?? UNKNOWN;
  const isText = (type: Type): boolean => /^builtins\.(str|bytes)$/.test(classIdOf(type));

  if (only("call")) return callableOf(undefined, UNKNOWN);
  if (only("write") && isText(agreedOn(operands("write"))))
    return annotations.instance("_typeshed.SupportsWrite", agreedOn(operands("write")));
  if (only("read") && isText(given("read")))
    return annotations.instance("_typeshed.SupportsRead", given("read"));
  if (members.size > 0) {
    if (![...members].every((name) => MAPPING_METHODS.test(name)) || needs.size < 2)
      return undefined;
    const key = agreedOn(operands("index", "store", "get", "contain", "pop", "setdefault"));
    const isChanged = ["store", "setdefault", "pop", "update"].some((need) => needs.has(need));
    return annotations.instance(
      isChanged ? "typing.MutableMapping" : "typing.Mapping",
      // A mapping's keys must match exactly, which only the plainest are sure to.
      key.kind === "instance" && key.args.length === 0 ? key : UNKNOWN,
      UNKNOWN,
    );
  }
  if (
    !needs.has("iterate") ||
    ![...needs].every((need) => /^(iterate|size|contain|index|pass)$/.test(need))
  )
    return undefined;
  const keys = operands("index");
  if (!keys.every((key) => isInstance(key, "builtins.int") || isInstance(key, "builtins.slice")))
    return undefined;
  const name =
    keys.length > 0
      ? "Sequence"
      : needs.has("size") || needs.has("contain")
        ? "Collection"
        : "Iterable";
  return annotations.instance(`typing.${name}`, given("iterate"));
}

function merged(demands: readonly Demand[], needs: readonly string[]): Evidence {
  const all = noEvidence();
  for (const demand of demands) {
    const inner = needs.includes(demand.need) && demand.inner?.();
    if (!inner) continue;
    all.demands.push(...inner.demands);
    all.samples.push(...inner.samples);
    all.tested.push(...inner.tested);
    all.escapes.push(...inner.escapes);
    all.isOpen ||= inner.isOpen;
    all.isClosed ||= inner.isClosed;
    all.allowsNone ||= inner.allowsNone;
  }
  return all;
}

const ABSTRACTIONS: [concrete: RegExp, wider: string[]][] = [
  [
    /^builtins\.(list|tuple|set|frozenset|range)$|^typing\.Generator$/,
    ["Iterable", "Collection", "Sequence", "AbstractSet"],
  ],
  [/^builtins\.dict$|^collections\.(defaultdict|OrderedDict)$/, ["Mapping", "MutableMapping"]],
];

/** A `list` that is only iterated over is an `Iterable`, and a class is the first base that has all that is used. */
export function generalized(
  type: Type,
  { demands }: Evidence,
  evaluator: Evaluator,
  isDescribed = false,
): Type {
  const { annotations, hierarchy } = evaluator;
  const fits = (wider: Type): boolean => demands.every(({ accepts }) => accepts(wider));
  return mapUnion(type, (given) => {
    const member = mapType(given, (part) => (part === UNFILLED ? UNKNOWN : undefined));
    if (member.kind === "class") return classOfAny(member, evaluator);
    if (member.kind !== "instance") return member;
    const stream = streamOf(member, demands, evaluator);
    if (stream) return stream;
    const abstract = ABSTRACTIONS.find(([concrete]) => concrete.test(classIdOf(member)))?.[1];
    if (abstract) {
      const isRecord =
        member.items &&
        (member.args[0]?.kind === "union" || demands.some(({ need }) => need === "index"));
      // One example's items say nothing of others', unless the body does something with them.
      const usesItems =
        isDescribed ||
        demands.some(({ inner }) => inner?.().demands.some(({ need }) => need !== "pass"));
      const wider = abstract.map((name) => {
        const anything = annotations.instance(`typing.${name}`);
        const seen = upcast(member, anything.of, evaluator);
        if (!seen || !usesItems) return seen && anything;
        const [item, other] = seen.args;
        const isClass = item?.kind === "instance" && item.args.length === 0 && !other;
        return isClass
          ? instanceOf(seen.of, [
              generalized(item, merged(demands, ["iterate", "index"]), evaluator),
            ])
          : seen;
      });
      return (
        (!isRecord && wider.find((each) => each && fits(each))) ||
        (isRecord || !member.items ? member : instanceOf(member.of, member.args))
      );
    }
    const bases = hierarchy
      .ancestors(member.of)
      .flatMap((each) =>
        typeof each === "string" ||
        each.path.startsWith("_") ||
        (each.module.isLibrary !== member.of.module.isLibrary &&
          /^(builtins|typing|abc|enum|_?collections)/.test(each.module.name))
          ? []
          : annotations.unspecialized(each),
      );
    const canWiden =
      !member.of.module.isLibrary ||
      (member.args.length === 0 &&
        demands.some(({ isMember }) => isMember) &&
        member.of.module.name !== "builtins");
    return (canWiden && bases.findLast(fits)) || member;
  });
}

/** Any object with the right methods serves as a file. Nothing for what is no file. */
function streamOf(
  type: Instance,
  demands: readonly Demand[],
  evaluator: Evaluator,
): Type | undefined {
  const { annotations, hierarchy } = evaluator;
  const bases = ["typing.IO", "io.IOBase"].map((id) => annotations.instance(id).of);
  if (!bases.some((base) => hierarchy.extends(type.of, base))) return undefined;
  const item = upcast(type, annotations.instance("typing.IO").of, evaluator)?.args[0] ?? UNKNOWN;
  const wider = ["SupportsWrite", "SupportsRead"].map((name) =>
    annotations.instance(`_typeshed.${name}`, item),
  );
  const fitting = wider.filter((each) => demands.every(({ accepts }) => accepts(each)));
  return (fitting.length === 1 && fitting[0]) || UNKNOWN;
}

function classOfAny(type: Type & { kind: "class" }, { hierarchy, annotations }: Evaluator): Type {
  if (type.instance.kind !== "instance" || type.instance.of.module.isLibrary) return UNKNOWN;
  const { of } = type.instance;
  const isAlike = (base: FoundClass): boolean =>
    !!hierarchy.member(base, "__init__") === !!hierarchy.member(of, "__init__");
  const root = hierarchy
    .ancestors(of)
    // A base with no constructor of its own is a mixin, and no stand-in.
    .findLast((each) => typeof each !== "string" && !each.module.isLibrary && isAlike(each));
  const instance = annotations.unspecialized(typeof root === "object" ? root : of);
  return classObject(instance);
}

/** As people write them: what has `__index__` is an `int`, and what has `__float__` a `float`. */
export function asWritten(type: Type, evaluator: Evaluator): Type {
  const { annotations } = evaluator;
  if (type.kind === "union" && type.alias && !/^_|\._/.test(type.alias.name)) return type;
  const plain = mapUnion(type, (member) => {
    const id = classIdOf(member);
    if (/^typing(_extensions)?\.SupportsIndex$/.test(id)) return annotations.instance("int");
    return /^typing(_extensions)?\.SupportsFloat$/.test(id)
      ? annotations.instance("float")
      : member;
  });
  const all = membersOf(plain);
  const isTakenIn = (one: Type, at: number): boolean =>
    all.some(
      (other, index) =>
        index !== at &&
        mayPass(one, other, evaluator) &&
        (index < at || !mayPass(other, one, evaluator)),
    );
  return unionOf(
    all.flatMap((each, at) => (isTakenIn(each, at) ? [] : standingFor(each, all, evaluator))),
  );
}

/** A `Mapping[str | bytes, V]` takes no `Mapping[str, V]`. One whose keys are unknown takes both. */
function standingFor(type: Type, all: readonly Type[], evaluator: Evaluator): Type {
  if (type.kind !== "instance" || type.items) return type;
  const { annotations } = evaluator;
  const alike = all.filter(
    (each): each is Instance =>
      each.kind === "instance" &&
      each !== type &&
      each.of === type.of &&
      mayPass(each, type, evaluator),
  );
  if (alike.length === 0) return type;
  const args = annotations.parametersOf(type.of).map((variable, at) => {
    const own = type.args[at] ?? UNKNOWN;
    const isShared = alike.every((each) => each.args[at]?.key === own.key);
    return isShared || annotations.limitsOf(variable).variance === "covariant" ? own : UNKNOWN;
  });
  return instanceOf(type.of, args);
}
