import type { Binding } from "../../../model/build";
import { nameOf, textOf, UNKNOWN_TYPE, type Value, VOID } from "../../cpp/semantic/value";
import type { Token } from "../../cpp/syntax/tokens";
import type { FunctionFacts, MemberFacts } from "../../runtime/facts";
import type { Holder, Member, NumberOf } from "../holder";
import { spellSignature } from "../stated";
import { callableOf, docOf, type Overload, statedOf } from "./signatures";
import { type Bindings, extraNamed, libraryName } from "./system";

/** A function or method, to which each `def` of its name adds an overload. */
class BoundFunction implements Member {
  readonly overloads: Overload[] = [];

  constructor(
    private readonly bindings: Bindings,
    private readonly binding: Binding,
    readonly at: Token,
  ) {}

  get declaredAt(): Token[] {
    return this.overloads.flatMap(({ declared }) => declared?.at ?? []);
  }

  addUnreadOverload(): void {
    const [first] = this.overloads;
    if (first)
      this.overloads.push({
        ...first,
        signature: () => undefined,
        declared: undefined,
        extras: [],
      });
  }

  describe(name: string, numberOf: NumberOf): MemberFacts {
    return {
      kind: "function",
      name,
      ...functionFacts(this.bindings, name, this.binding, this.overloads, numberOf),
    };
  }
}

export function addOverload(
  bindings: Bindings,
  name: string,
  binding: Binding,
  overload: Overload,
): void {
  const { holder, at, extras } = overload;
  const known = holder.members.get(name);
  const bound = known instanceof BoundFunction ? known : new BoundFunction(bindings, binding, at);
  holder.members.set(name, bound);
  if (extraNamed(extras, "prepend")) bound.overloads.unshift(overload);
  else bound.overloads.push(overload);
}

export interface PropertyParts {
  /** Functions, or both the same pointer to a field. */
  getter: Value | undefined;
  setter: Value | undefined;
  isField: boolean;
  isStatic: boolean;
  extras: Value[];
}

export function boundProperty(
  bindings: Bindings,
  holder: Holder,
  at: Token,
  parts: PropertyParts,
): Member {
  const { getter, setter, isField, isStatic, extras } = parts;
  const use = { holder, at, order: bindings.count };
  const accessor = (value: Value, role: "for_getter" | "for_setter"): Overload => {
    const own = extras.flatMap((each) => {
      const name = libraryName(nameOf(each.type));
      return name === role
        ? (each.items ?? [])
        : name.startsWith("for_") || (name === "sig" && role === "for_setter")
          ? []
          : each;
    });
    if (!isField) return { ...use, ...callableOf(bindings, value, "instance"), extras: own };
    const type = value.type.kind === "pointer" ? value.type.to : UNKNOWN_TYPE;
    const signature =
      role === "for_getter"
        ? { parameters: [], result: type }
        : { parameters: [{ type }], result: VOID };
    return { ...use, signature: () => signature, declared: value.declaration, extras: own };
  };
  return {
    at,
    declaredAt: [getter, setter].flatMap(
      (each) => (each?.declaration ?? each?.callables?.[0]?.declaration)?.at ?? [],
    ),
    describe(name, numberOf) {
      const facts = (
        value: Value | undefined,
        role: "for_getter" | "for_setter",
      ): FunctionFacts | undefined =>
        value && value.constant !== null
          ? functionFacts(bindings, "", "instance", [accessor(value, role)], numberOf)
          : undefined;
      const type = numberOf(isStatic ? `${bindings.system}.static_property` : "builtins.property");
      const setterFacts = facts(setter, "for_setter");
      return {
        kind: "property",
        name,
        type,
        getter: facts(getter, "for_getter"),
        setter: setterFacts,
        isWritable: setterFacts !== undefined,
      };
    },
  };
}

function functionFacts(
  bindings: Bindings,
  name: string,
  binding: Binding,
  overloads: Overload[],
  numberOf: NumberOf,
): FunctionFacts {
  const stated = overloads.map((overload) => {
    const doc = docOf(overload);
    const custom = textOf(extraNamed(overload.extras, "sig")?.items?.[0]);
    if (custom) return { signature: custom, doc };
    const { parameters, returns } = statedOf(bindings, overload);
    const kind = parameters[0]?.kind === "positional-only" ? "positional-only" : "ordinary";
    const receiver = binding === "instance" ? [{ name: "self", kind } as const] : [];
    const text = name + spellSignature({ parameters: [...receiver, ...parameters], returns });
    return { signature: bindings.system === "nanobind" ? `def ${text}` : text, doc };
  });
  if (bindings.system === "nanobind")
    return {
      type: numberOf(`nanobind.${binding === "instance" ? "nb_method" : "nb_func"}`),
      nanobind: stated,
    };
  const texts = stated.map(({ signature, doc }) => `${signature}\n${doc ? `\n${doc}\n` : ""}`);
  const numbered = texts.map((text, index) => `${index + 1}. ${text}`);
  return {
    type: numberOf("builtins.builtin_function_or_method"),
    wrapper: binding === "instance" ? numberOf("builtins.instancemethod") : undefined,
    boundTo: numberOf("builtins.PyCapsule"),
    ownName: name,
    doc: texts.length === 1 ? texts[0] : `Overloaded function.\n\n${numbered.join("\n")}`,
  };
}
