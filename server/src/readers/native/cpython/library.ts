import { isIdentifier, lastPart } from "../../../model/names";
import { invoke } from "../../cpp/semantic/functions";
import type { Library, LibraryCall } from "../../cpp/semantic/program";
import { INT, isNull, nameOf, pointerTo, textOf, type Value } from "../../cpp/semantic/value";
import type { Body } from "../../cpp/syntax/ast";
import type { Token } from "../../cpp/syntax/tokens";
import { type CppType, cppName, unqualified } from "../../cpp/type";
import { Holder, variableOf } from "../holder";
import type { Reading } from "../reading";
import { builtinException } from "../stated";
import { Bodies } from "./bodies";
import { builtType } from "./formats";
import { codeOf } from "./functions";
import { builtinClass, isIdentity, SINGLETONS, typeMadeBy } from "./objects";
import { type Fields, Tables } from "./tables";

/** An object of which only the type is known. */
class PythonObject {
  constructor(readonly type: string) {}
}

/** A function that was made from one `PyMethodDef`. */
class MethodRow {
  constructor(readonly row: Value) {}
}

const OBJECT = pointerTo(cppName("PyObject"));
const SOME_STATUS: Value = { type: INT };

/** What the calls of the C API do while a module is being made. */
export class CpythonLibrary implements Library {
  /** Whether a `PyModuleDef` was met. */
  hasDefinition = false;
  /** Each class by the fields of its type object, which the code may still change. */
  private readonly classes = new Map<Fields, { holder: Holder; slots(): Fields }>();
  private readonly tables: Tables;

  constructor(private readonly reading: Reading) {
    const classOf = (type: Value): string | undefined => {
      const holder =
        type.meaning instanceof Holder
          ? type.meaning
          : type.fields && this.classes.get(type.fields)?.holder;
      return holder?.kind === "class" && holder.module ? holder.fullName : builtinClass(type);
    };
    this.tables = new Tables(reading, new Bodies(reading.program, classOf));
  }

  /** Fills the classes, now that nothing changes their type objects any more. */
  finish(): void {
    const { top } = this.reading;
    for (const { holder, slots } of this.classes.values()) {
      // The module does not hold this class, but its functions may return one.
      const hidden = `_${holder.name.replace(/^_+/, "")}`;
      if (!holder.parent && isIdentifier(holder.name) && !top.members.has(hidden))
        top.add(hidden, holder);
      const fields = slots();
      const base = fields.get("tp_base") ?? fields.get("tp_bases");
      holder.bases.push(...this.basesOf(base, holder));
      this.tables.fillClass(holder, fields);
    }
  }

  call(call: LibraryCall): Value | undefined {
    const { callee, receiver, args, at } = call;
    const { name } = callee;
    const [first, second, third] = args;
    // A C++ class that owns a reference stands for its object.
    if (receiver)
      return receiver.meaning && /^(?:get|release|ptr)$/.test(name) ? receiver : undefined;
    if (isIdentity(name)) return first;
    if (this.reading.program.isDeducing || this.reading.program.tags.has(name)) return undefined;
    const holder = this.holderOf(first, at);
    if (/^PyModule(?:_Create2?|Def_Init|_FromDefAndSpec)$/.test(name))
      return this.module(first, at);
    if (/^PyModule_Add(?:Object(?:Ref)?)?$|^Py(?:Dict_SetItem|Object_SetAttr)String$/.test(name))
      return this.add(holder, second, third, at, name);
    const constant = /^PyModule_Add(Int|String)Constant$/.exec(name)?.[1];
    if (constant)
      return this.add(
        holder,
        second,
        { type: OBJECT, meaning: new PythonObject(constant === "Int" ? "int" : "str") },
        at,
        name,
      );
    if (/^PyType_From(?:Spec|ModuleAndSpec|Metaclass)/.test(name)) return this.heapType(call);
    if (/^PyErr_NewException(?:WithDoc)?$/.test(name)) return this.exception(call);
    if (/^PyStructSequence_(?:NewType|InitType2?)$/.test(name)) return this.structSequence(call);
    switch (name) {
      case "PyModule_AddType":
        return this.add(
          holder,
          { type: OBJECT, constant: this.holderOf(second, at)?.name || undefined },
          second,
          at,
          name,
        );
      case "PyModule_AddFunctions":
        if (holder) this.tables.addMethods(holder, second);
        return SOME_STATUS;
      case "PyCFunction_New":
      case "PyCFunction_NewEx":
        return {
          type: OBJECT,
          meaning:
            first &&
            new MethodRow(first.items?.[0]?.fields && !first.fields ? first.items[0] : first),
        };
      case "PyModule_SetDocString":
        if (holder) holder.doc = textOf(second);
        return SOME_STATUS;
      case "PyModule_GetDict":
      case "PyType_GetDict":
        return first;
      case "PyModule_New":
        return { type: OBJECT, meaning: new Holder("module", textOf(first) ?? "", at) };
      case "PyTuple_Pack":
        return { type: OBJECT, items: args.slice(1), meaning: new PythonObject("tuple") };
    }
    const format = name === "Py_BuildValue" ? textOf(first) : undefined;
    const made = format === undefined ? typeMadeBy(name) : builtType(format, () => undefined);
    if (made) return { type: OBJECT, meaning: new PythonObject(made) };
    if (holder && /^Py(?:Dict_(?:SetItem|Update|Merge)|Object_SetAttr|Run_)/.test(name))
      this.reading.lack(holder, at, "the name that is added here is only known at run time");
    if (/^_?Py/.test(name)) return { type: OBJECT };
    return first && args.length === 1 && this.isWrapper(name, first) ? first : undefined;
  }

  /** A cast or an owning pointer from a header that was not read. A function that is given the module may do more. */
  private isWrapper(name: string, { meaning, callables, items, type }: Value): boolean {
    if (this.reading.program.declarationsNamed(unqualified(name)).length > 0) return false;
    if (meaning instanceof Holder && meaning.kind === "module") return name.includes("::");
    return (meaning ?? callables ?? items) !== undefined || nameOf(type) === "char";
  }

  mustRun(args: Value[], result: CppType, body: Body | undefined): boolean {
    if (
      args.some(({ meaning, type }) => meaning instanceof Holder || nameOf(type).startsWith("Py"))
    )
      return true;
    if (body)
      return (
        nameOf(result).startsWith("Py") ||
        body.tokens.some(({ text }) => /^(?:Py(?:Module|Type|Err_New)|tp_)/.test(text)) ||
        (args.length === 0 && body.tokens.length < 300)
      );
    return (
      nameOf(result).startsWith("Py") ||
      (args.length === 0 && /^(?:int|bool|void)$/.test(nameOf(result)))
    );
  }

  lose(values: Value[], at: Token, cause: string): void {
    if (this.reading.program.isDeducing) return;
    for (const { meaning, isUnread } of values) {
      if (meaning instanceof Holder && meaning.kind === "module")
        this.reading.lack(meaning, at, cause);
      if (isUnread) this.reading.lack(this.reading.top, at, cause, "Correct it and save again.");
    }
  }

  /** The module or class that a value points to. A static type object becomes a class when it is first met. */
  private holderOf(value: Value | undefined, at: Token): Holder | undefined {
    if (value?.meaning instanceof Holder) return value.meaning;
    const fields = value?.fields;
    const known = fields && this.classes.get(fields)?.holder;
    if (known || !fields?.has("tp_name")) return known;
    const holder = new Holder(
      "class",
      lastPart(textOf(fields.get("tp_name")) ?? ""),
      value?.declaration?.at ?? at,
    );
    const slots = (): Fields =>
      new Map(
        [...fields].flatMap(([name, field]) =>
          name.startsWith("tp_as_") ? [...(field.fields ?? [])] : [[name, field] as const],
        ),
      );
    this.classes.set(fields, { holder, slots });
    fields.set("tp_dict", { type: OBJECT, meaning: holder });
    return holder;
  }

  private module(definition: Value | undefined, at: Token): Value {
    const fields = definition?.fields ?? new Map<string, Value>();
    const holder = this.hasDefinition
      ? new Holder("module", lastPart(textOf(fields.get("m_name")) ?? ""), at)
      : this.reading.top;
    const module = { type: OBJECT, meaning: holder };
    if (!fields.has("m_name")) return { type: OBJECT };
    this.hasDefinition = true;
    holder.doc = textOf(fields.get("m_doc"));
    this.tables.addMethods(holder, fields.get("m_methods"));
    for (const { fields: slot } of fields.get("m_slots")?.items ?? []) {
      if (slot?.get("slot")?.external?.name !== "Py_mod_exec") continue;
      const code = codeOf(this.reading, slot.get("value"));
      if (code) invoke(this.reading.program, code, [module]);
      else this.reading.lack(holder, at, "the function of `Py_mod_exec` was not found");
    }
    return module;
  }

  private add(
    holder: Holder | undefined,
    title: Value | undefined,
    value: Value | undefined,
    where: Token,
    callee: string,
  ): Value {
    const name = textOf(title);
    const at = title?.at ?? where;
    if (!holder) {
      if (callee.startsWith("PyModule"))
        this.reading.lack(
          this.reading.top,
          where,
          "the module that this adds to could not be told",
        );
    } else if (name === undefined)
      this.reading.lack(holder, at, "the name that is added here is only known at run time");
    else if (name === "__doc__") holder.doc = textOf(value) ?? holder.doc;
    else if (value?.meaning instanceof MethodRow && holder.kind === "module")
      this.tables.addMethods(holder, { type: OBJECT, items: [value.meaning.row] }, name);
    else if (name !== "__all__") {
      const type =
        value?.meaning instanceof PythonObject
          ? value.meaning.type
          : SINGLETONS.get(value?.external?.name ?? "");
      holder.add(
        name,
        this.holderOf(value, at) ?? variableOf(at, () => (type === "None" ? undefined : type)),
      );
    }
    return SOME_STATUS;
  }

  private heapType({ args, at }: LibraryCall): Value {
    const index = args.findIndex(({ fields }) => fields?.has("slots"));
    const spec = args[index];
    if (!spec?.fields) return { type: OBJECT };
    const holder = new Holder(
      "class",
      lastPart(textOf(spec.fields.get("name")) ?? ""),
      spec.declaration?.at ?? at,
    );
    const rows = spec.fields.get("slots")?.items;
    if (!rows)
      this.reading.lack(holder, holder.at, `the slots of \`${holder.name}\` could not be read`);
    const slots = new Map<string, Value>();
    for (const { fields } of rows ?? []) {
      const [name, value] = [fields?.get("slot")?.external?.name, fields?.get("pfunc")];
      if (name && value) slots.set(name.replace(/^Py_/, ""), value);
    }
    const [flags, bases] = [spec.fields.get("flags"), args[index + 1]];
    if (flags) slots.set("tp_flags", flags);
    if (bases && !isNull(bases)) slots.set("tp_base", bases);
    const fields = new Map<string, Value>([["tp_dict", { type: OBJECT, meaning: holder }]]);
    this.classes.set(fields, { holder, slots: () => new Map([...slots, ...fields]) });
    return { type: OBJECT, meaning: holder, fields };
  }

  private exception({ callee, args, at }: LibraryCall): Value {
    const hasDoc = callee.name.endsWith("WithDoc");
    const holder = new Holder("class", lastPart(textOf(args[0]) ?? ""), args[0]?.at ?? at);
    const base = args[hasDoc ? 2 : 1];
    const bases = this.basesOf(base, holder);
    holder.doc = hasDoc ? textOf(args[1]) : undefined;
    holder.bases = bases.length > 0 ? bases : ["builtins.Exception"];
    return { type: OBJECT, meaning: holder };
  }

  private structSequence({ args, at }: LibraryCall): Value {
    const description = args.at(-1)?.fields;
    const holder = new Holder(
      "class",
      lastPart(textOf(description?.get("name")) ?? ""),
      args.at(-1)?.declaration?.at ?? at,
    );
    holder.doc = textOf(description?.get("doc"));
    holder.bases = ["builtins.tuple"];
    holder.isFinal = true;
    this.tables.addFields(holder, description?.get("fields"));
    const target = args.length > 1 ? args[0]?.target : undefined;
    if (target) target.value = { ...target.value, meaning: holder };
    return { type: OBJECT, meaning: holder };
  }

  /** A class with a base that is not known may have any member. */
  private basesOf(value: Value | undefined, cls: Holder): (Holder | string)[] {
    if (!value || isNull(value)) return [];
    const listed = value.meaning instanceof PythonObject ? (value.items ?? [value]) : [value];
    return listed.flatMap((each) => {
      const builtin = builtinClass(each);
      const base =
        this.holderOf(each, cls.at) ??
        builtinException(each) ??
        (builtin && (builtin.includes(".") ? builtin : `builtins.${builtin}`));
      cls.isOpen ||= !base;
      return base || [];
    });
  }
}
