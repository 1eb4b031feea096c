import { lastPart, parentOf } from "../../model/names";
import {
  BASE_TYPE,
  type ClassFacts,
  type MemberFacts,
  type ModuleFacts,
  type RuntimeFacts,
} from "../runtime/facts";
import { Holder, type NumberOf } from "./holder";

/**
 * What the probe would report of the built modules. The runtime reader takes it from there, so a
 * source and its binary spell everything the same way.
 */
export function factsOf(top: Holder, foreignModules: ReadonlySet<string>): RuntimeFacts {
  const numbers = new Map<Holder | string, number>();
  const numberOf: NumberOf = (cls) => {
    if (!numbers.has(cls)) numbers.set(cls, numbers.size);
    return numbers.get(cls) as number;
  };
  const modules = modulesIn(top).map((module): ModuleFacts => {
    const { fullName: name, doc } = module;
    return { name, ownName: name, isPackage: false, doc, ...membersOf(module, numberOf) };
  });
  // Describing a class may number more of them, and the loop meets those too.
  const classes: ClassFacts[] = [];
  for (const cls of numbers.keys()) classes.push(classFacts(cls, numberOf));
  const loaded = [...NAMED_MODULES, ...foreignModules];
  return { modules: modules as RuntimeFacts["modules"], classes, loaded };
}

/** A module, then its submodules. */
export function modulesIn(top: Holder): Holder[] {
  const found = new Set([top]);
  for (const module of found) {
    for (const member of module.members.values())
      if (member instanceof Holder && member.kind === "module" && member.parent === module)
        found.add(member);
  }
  return [...found];
}

/** The modules whose names the readers of source write in types. */
const NAMED_MODULES =
  "_typeshed collections.abc datetime enum numpy os pathlib types typing typing_extensions".split(
    " ",
  );

function membersOf(holder: Holder, numberOf: NumberOf) {
  const members: MemberFacts[] = [];
  const annotations: [string, string][] = [];
  for (const [name, member] of holder.members) {
    const facts = member.describe(name, numberOf);
    if (facts.kind !== "variable") {
      members.push(facts);
      continue;
    }
    const type = facts.type ?? "_typeshed.Incomplete";
    members.push({ kind: "value", name, value: { type: numberOf("builtins.object") } });
    annotations.push([name, holder.kind === "class" ? `typing.ClassVar[${type}]` : type]);
  }
  return { members, annotations: Object.fromEntries(annotations) };
}

function classFacts(cls: Holder | string, numberOf: NumberOf): ClassFacts {
  const metaclass = numberOf("builtins.type");
  if (typeof cls === "string") {
    const origin = { module: parentOf(cls), name: lastPart(cls), home: "compiled" } as const;
    return { origin, metaclass, bases: [], mro: ancestorsOf(cls).map(numberOf), flags: BASE_TYPE };
  }
  const module = cls.module?.fullName ?? "";
  const ancestors = ancestorsOf(cls);
  return {
    origin: { module, name: cls.fullName.slice(module ? module.length + 1 : 0) },
    metaclass,
    bases: cls.bases.filter((base) => !ancestorsOf(base).includes(cls)).map(numberOf),
    mro: ancestors.filter((each) => each !== cls).map(numberOf),
    flags: cls.isFinal ? 0 : BASE_TYPE,
    cppName: cls.cppName,
    doc: cls.doc,
    nanobindSignature: cls.signature,
    enumMembers: cls.enumMembers,
    ...membersOf(cls, numberOf),
  };
}

function ancestorsOf(cls: Holder | string): (Holder | string)[] {
  const basesOf = (each: Holder | string): (Holder | string)[] => {
    if (typeof each !== "string") return each.bases;
    if (/^enum\.(?!Enum$)/.test(each)) return ["enum.Enum"];
    return /(?:Error|Warning|\.Exception)$/.test(each) ? ["builtins.BaseException"] : [];
  };
  const found = new Set(basesOf(cls));
  for (const each of found) for (const base of basesOf(each)) found.add(base);
  return [...found];
}
