import type { Binding } from "../../../model/build";
import { isNull, numberIn, textOf, type Value } from "../../cpp/semantic/value";
import type { Token } from "../../cpp/syntax/tokens";
import { BASE_TYPE, type FunctionFacts, type PropertyFacts } from "../../runtime/facts";
import { type Holder, type Member, type NumberOf, variableOf } from "../holder";
import type { Reading } from "../reading";
import type { Bodies } from "./bodies";
import { splitDocstring } from "./docstrings";
import { type CFunction, codeOf, describeFunction, receiverOf } from "./functions";
import { ANYTHING, callResultOf, type Held, typeOfHeld } from "./held";
import { DISALLOW_INSTANTIATION, METH, READONLY } from "./prelude";
import { SLOT_METHODS } from "./slots";

export type Fields = ReadonlyMap<string, Value>;

/** Reads the tables of methods, members and slots into the module or class that they belong to. */
export class Tables {
  constructor(
    private readonly reading: Reading,
    private readonly bodies: Bodies,
  ) {}

  /** `alias` is the name that the one function of a table is added under. */
  addMethods(holder: Holder, table: Value | undefined, alias?: string): void {
    for (const { name, at, fields } of this.rowsOf(holder, table, "ml_name")) {
      const flags = numberIn(fields.get("ml_flags"));
      const own: Binding =
        (flags ?? 0) & METH.CLASS ? "class" : (flags ?? 0) & METH.STATIC ? "static" : "instance";
      const binding = holder.kind === "module" ? "function" : own;
      const code = fields.get("ml_meth");
      this.addFunction(holder, {
        name: alias ?? name,
        names: [name],
        code,
        flags,
        binding,
        doc: fields.get("ml_doc"),
        at,
      });
    }
  }

  /** `slots` holds the fields of a type object, with those of its tables. */
  fillClass(holder: Holder, slots: Fields): void {
    const filled = (name: string): Value | undefined =>
      isNull(slots.get(name)) ? undefined : slots.get(name);
    const flags = numberIn(slots.get("tp_flags"));
    const doc = filled("tp_doc");
    const names = [holder.name, "__init__"];
    holder.isFinal = (slots.has("tp_flags") ? (flags ?? BASE_TYPE) & BASE_TYPE : 0) === 0;
    holder.doc = splitDocstring(textOf(doc) ?? "", names).text;
    const calling = { flags: METH.VARARGS | METH.KEYWORDS, at: holder.at };
    const [init, maker] =
      (flags ?? 0) & DISALLOW_INSTANTIATION ? [] : [filled("tp_init"), filled("tp_new")];
    if (init || maker?.callables) {
      const [name, binding] = init
        ? (["__init__", "instance"] as const)
        : (["__new__", "class"] as const);
      const fallback = init && maker?.callables ? maker : undefined;
      this.addFunction(
        holder,
        { ...calling, name, names, binding, code: init ?? maker, fallback, doc },
        false,
      );
    }
    if (filled("tp_call"))
      this.addFunction(holder, {
        ...calling,
        name: "__call__",
        names: [],
        binding: "instance",
        code: filled("tp_call"),
        doc: undefined,
      });
    for (const [slot, methods] of SLOT_METHODS) {
      const code = filled(slot);
      // This is what every object does.
      if (code?.external?.name.startsWith("PyObject_Generic")) continue;
      for (const { name, parameters, isDirect } of code ? methods : []) {
        holder.add(name, {
          at: this.placeOfCode(code, holder.at),
          describe: (_, numberOf) => {
            const binding = slot.startsWith("nb_") && parameters ? "static" : "instance";
            const returns = isDirect
              ? callResultOf(this.returnedBy(code, binding), holder.fullName)
              : undefined;
            return { kind: "function", name, ...statedFacts(name, parameters, returns, numberOf) };
          },
        });
      }
    }
    const isUnhashable = filled("tp_hash")
      ? filled("tp_hash")?.external?.name === "PyObject_HashNotImplemented"
      : filled("tp_richcompare");
    if (isUnhashable)
      holder.add(
        "__hash__",
        variableOf(holder.at, () => "None"),
      );
    this.addMethods(holder, filled("tp_methods"));
    this.addMembers(holder, filled("tp_members"));
    this.addAccessors(holder, filled("tp_getset"));
  }

  /** The fields of a struct sequence. */
  addFields(holder: Holder, table: Value | undefined): void {
    for (const { name, at, fields } of this.rowsOf(holder, table, "name")) {
      holder.add(name, fieldAt(at, { doc: textOf(fields.get("doc")), isWritable: false }));
    }
  }

  private addFunction(holder: Holder, entry: CFunction, keepsDoc = true): void {
    holder.add(entry.name, {
      at: this.placeOfCode(entry.code, entry.at),
      declaredAt: [entry.at],
      describe: (name, numberOf) => {
        const owned = { ...entry, owner: holder.fullName };
        const { facts, text } = describeFunction(this.reading, this.bodies, owned, numberOf);
        // A constructor's text is that of its class.
        const doc = keepsDoc || !text ? facts.doc : facts.doc?.slice(0, -text.length);
        return { kind: "function", name, ...facts, doc };
      },
    });
  }

  private addMembers(holder: Holder, table: Value | undefined): void {
    for (const { name, at, fields } of this.rowsOf(holder, table, "name")) {
      const parts = { doc: textOf(fields.get("doc")), memberType: numberIn(fields.get("type")) };
      const isWritable = ((numberIn(fields.get("flags")) ?? 0) & READONLY) === 0;
      holder.add(name, fieldAt(at, { ...parts, isWritable }));
    }
  }

  private addAccessors(holder: Holder, table: Value | undefined): void {
    for (const { name, at, fields } of this.rowsOf(holder, table, "name")) {
      holder.add(name, {
        at: this.placeOfCode(fields.get("get"), at),
        describe: (_, numberOf) => {
          const returns = typeOfHeld(this.returnedBy(fields.get("get"), "instance"));
          const getter = returns ? statedFacts(name, "", returns, numberOf) : undefined;
          const isWritable = !isNull(fields.get("set"));
          return {
            kind: "property",
            name,
            type: numberOf("builtins.property"),
            doc: textOf(fields.get("doc")),
            getter,
            isWritable,
          };
        },
      });
    }
  }

  private returnedBy(value: Value | undefined, binding: Binding): Held {
    const code = codeOf(this.reading, value);
    return code ? this.bodies.read(code, [receiverOf(binding)]).returned : ANYTHING;
  }

  private placeOfCode(value: Value | undefined, fallback: Token): Token {
    return codeOf(this.reading, value)?.declaration.at ?? fallback;
  }

  /** The rows up to the one with no name. */
  private rowsOf(
    holder: Holder,
    table: Value | undefined,
    key: string,
  ): { name: string; at: Token; fields: Fields }[] {
    if (isNull(table)) return [];
    if (!table?.items)
      this.reading.lack(
        holder,
        table?.declaration?.at ?? holder.at,
        `a table of \`${holder.name}\` could not be read`,
      );
    const rows = [];
    for (const { fields, at = holder.at } of table?.items ?? []) {
      const first = fields?.get(key);
      if (fields && isNull(first)) break;
      const name = textOf(first);
      if (fields && name !== undefined) rows.push({ name, at: first?.at ?? at, fields });
      else this.reading.lack(holder, at, "this row of the table could not be read");
    }
    return rows;
  }
}

function fieldAt(
  at: Token,
  parts: Pick<PropertyFacts, "doc" | "isWritable" | "memberType">,
): Member {
  return {
    at,
    describe: (name, numberOf) => ({
      kind: "property",
      name,
      type: numberOf("builtins.member_descriptor"),
      ...parts,
    }),
  };
}

function statedFacts(
  name: string,
  parameters: string,
  returns: string | undefined,
  numberOf: NumberOf,
): FunctionFacts {
  const doc = `${name}(${parameters && `${parameters}, /`})${returns ? ` -> ${returns}` : ""}`;
  return { type: numberOf("builtins.method_descriptor"), ownName: name, doc };
}
