import { definitionOfType } from "../../cpp/semantic/instances";
import { nameOf, textOf, typeKey, type Value } from "../../cpp/semantic/value";
import type { Token } from "../../cpp/syntax/tokens";
import type { MemberFacts } from "../../runtime/facts";
import { Holder, type Member, type NumberOf, variableOf } from "../holder";
import { addOverload } from "./members";
import { callableOf } from "./signatures";
import { type Bindings, libraryName, type Use } from "./system";
import { typeText } from "./types";

/** `holder.attr(name)`, which may be read or assigned to. */
export class Attribute {
  constructor(
    readonly holder: Holder,
    readonly name: string | undefined,
    readonly at?: Token,
  ) {}

  get held(): Member | undefined {
    return this.holder.members.get(this.name ?? "");
  }
}

/** What nanobind's `type_var`, `type_var_tuple` and `param_spec` make. Its limits are not read. */
export class TypeVariable implements Member {
  constructor(
    private readonly kind: string,
    readonly at: Token,
  ) {}

  describe(name: string, numberOf: NumberOf): MemberFacts {
    const value = { type: numberOf(`typing.${this.kind}`), typeForm: `~${name}` };
    return { kind: "value", name, value };
  }
}

export function setAttribute(
  bindings: Bindings,
  target: Attribute,
  value: Value,
  where: Token,
): void {
  const { holder, name, at = where } = target;
  if (name === undefined) {
    bindings.reading.lack(holder, at, "the name of this attribute is only known at run time");
    return;
  }
  if (name === "__doc__") holder.doc = textOf(value) ?? holder.doc;
  if (/^__(?:doc|name|module|qualname|path|all|package)__$/.test(name)) return;
  const { meaning } = value;
  const known =
    meaning instanceof Attribute
      ? meaning.held
      : meaning instanceof Holder && meaning.parent
        ? meaning
        : undefined;
  const use = { holder, at, order: Number.POSITIVE_INFINITY };
  if (known) holder.add(name, known);
  else if (meaning instanceof TypeVariable) holder.add(name, meaning);
  else if (value.callables) {
    const binding = holder.kind === "module" ? "function" : "instance";
    holder.members.delete(name);
    addOverload(bindings, name, binding, {
      ...use,
      ...callableOf(bindings, value, binding),
      extras: value.items?.slice(1) ?? [],
    });
  } else
    holder.add(
      name,
      variableOf(at, () => typeOfValue(bindings, value, use)),
    );
}

function typeOfValue(bindings: Bindings, value: Value, use: Use): string | undefined {
  const { type, items } = value;
  // `py::cast(x)` is an object to C++, and whatever `x` converts to in Python.
  if (/^(?:object|handle)$/.test(libraryName(nameOf(type))))
    return items?.[0] && typeOfValue(bindings, items[0], use);
  const isPlainEnum =
    type.kind === "name" &&
    !bindings.classes.has(typeKey(type)) &&
    definitionOfType(bindings.reading.program, type)?.declaration.kind === "enum";
  return isPlainEnum ? "int" : typeText(bindings, type, "result", use);
}
