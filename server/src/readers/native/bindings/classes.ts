import { parentOf } from "../../../model/names";
import { docOfComment } from "../../cpp/comments";
import { callOverloads } from "../../cpp/semantic/calls";
import { valueOfEntities } from "../../cpp/semantic/evaluate";
import { definitionOfType, derivesFrom } from "../../cpp/semantic/instances";
import { lookUp } from "../../cpp/semantic/lookup";
import type { LibraryCall } from "../../cpp/semantic/program";
import {
  BOOL,
  isUnknown,
  textOf,
  typeKey,
  UNKNOWN_TYPE,
  type Value,
} from "../../cpp/semantic/value";
import { type CppType, cppName, spellCppType } from "../../cpp/type";
import { Holder, variableOf } from "../holder";
import { builtinException, spellConstant } from "../stated";
import { docOf } from "./signatures";
import { type Bindings, extraNamed } from "./system";

/** `class_<T, Base, Holder, Trampoline>(scope, name, extras...)`. */
export function bindClass(bindings: Bindings, call: LibraryCall): Holder {
  const holder = addClass(bindings, call);
  const { program } = bindings.reading;
  const [type = UNKNOWN_TYPE, ...options] = call.callee.args;
  const extras = call.args.slice(2);
  for (const option of options) {
    const base = bindings.classes.get(typeKey(option));
    if (base && base.holder !== holder && !derivesFrom(program, option, type))
      holder.bases.push(base.holder);
    else if (derivesFrom(program, type, option)) {
      const foreign = bindings.reading.foreignClass(option);
      if (foreign && parentOf(foreign.fullName) === foreign.module)
        holder.bases.push(foreign.fullName);
      // A module that was not found binds this base, and what it adds is not known here.
      else holder.isOpen = true;
    }
  }
  for (const { meaning } of extras)
    if (meaning instanceof Holder && meaning.kind === "class") holder.bases.push(meaning);
  holder.isFinal = extraNamed(extras, "is_final") !== undefined;
  holder.signature = textOf(extraNamed(extras, "sig")?.items?.[0]);
  register(bindings, holder, type, extras, call);
  return holder;
}

/** `enum_<T>(scope, name, extras...)`, and `native_enum<T>(scope, name, base, doc)`. */
export function bindEnum(bindings: Bindings, call: LibraryCall, isNative: boolean): Holder {
  const holder = addClass(bindings, call);
  const [type = UNKNOWN_TYPE] = call.callee.args;
  const extras = call.args.slice(isNative ? 3 : 2);
  const has = (name: string): boolean => extraNamed(extras, name) !== undefined;
  holder.enumMembers = [];
  register(bindings, holder, type, extras, call);
  if (isNative) holder.bases = [textOf(call.args[2]) ?? "enum.Enum"];
  else if (bindings.system === "nanobind")
    holder.bases = [`enum.${has("is_arithmetic") ? "Int" : ""}${has("is_flag") ? "Flag" : "Enum"}`];
  else addEnumMethods(bindings, holder, type, has("arithmetic"), call);
  return holder;
}

/** `.value(name, value, doc)`. */
export function addEnumMember(bindings: Bindings, holder: Holder, { args, at }: LibraryCall): void {
  const [first, value, text] = args;
  const name = textOf(first);
  if (name === undefined) {
    bindings.reading.lack(holder, at, "the name of this member is only known at run time");
    return;
  }
  const names = bindings.byHolder.get(holder)?.names;
  if (value?.declaration && !names?.has(value.declaration)) names?.set(value.declaration, name);
  const doc = textOf(text) ?? docOfComment(value?.declaration?.comment);
  holder.enumMembers?.push(name);
  // pybind11 lists the members' docstrings in that of the class.
  if (holder.bases.length === 0) holder.doc += `\n\n  ${name}${doc ? ` : ${doc}` : ""}`;
  holder.add(name, {
    at: first?.at ?? at,
    describe: (each, numberOf) => {
      const inner = { type: numberOf("builtins.int"), repr: value && spellConstant(value, "int") };
      return {
        kind: "value",
        name: each,
        value: { type: numberOf(holder), member: name, inner, doc },
      };
    },
  });
}

/** `.export_values()`. */
export function exportEnumMembers(holder: Holder): void {
  for (const name of holder.enumMembers ?? []) {
    const member = holder.members.get(name);
    if (member) holder.parent?.add(name, member);
  }
}

/** `exception<T>(scope, name, base)` and `register_exception`. */
export function bindException(bindings: Bindings, call: LibraryCall): Holder {
  const holder = addClass(bindings, call);
  const base = call.args[2];
  const own = base?.meaning instanceof Holder ? base.meaning : undefined;
  holder.bases.push(own ?? builtinException(base) ?? "builtins.Exception");
  return holder;
}

function addClass({ reading }: Bindings, { args: [scope, title], at }: LibraryCall): Holder {
  const name = textOf(title);
  const parent = scope?.meaning instanceof Holder ? scope.meaning : undefined;
  const holder = new Holder("class", name ?? "", title?.at ?? at);
  if (parent && name !== undefined) parent.add(name, holder);
  else if (parent) reading.lack(parent, at, "the name of this class is only known at run time");
  else if (scope?.items?.length !== 0)
    reading.lack(reading.top, at, "the scope of this class could not be told");
  return holder;
}

function register(
  bindings: Bindings,
  holder: Holder,
  type: CppType,
  extras: Value[],
  { at, end }: LibraryCall,
): void {
  const { program } = bindings.reading;
  const declared = type.kind === "name" ? definitionOfType(program, type)?.declaration : undefined;
  holder.doc = docOf({ extras, declared });
  bindings.count += 1;
  const bound = { holder, type, order: bindings.count, at, end, names: new Map() };
  bindings.byHolder.set(holder, bound);
  if (isUnknown(type)) return;
  holder.cppName = spellCppType(type);
  bindings.classes.set(typeKey(type), bound);
}

function addEnumMethods(
  bindings: Bindings,
  holder: Holder,
  type: CppType,
  isArithmetic: boolean,
  call: LibraryCall,
): void {
  const { program } = bindings.reading;
  const declaration =
    type.kind === "name" ? definitionOfType(program, type)?.declaration : undefined;
  const self = { type: cppName("pybind11::class_", type), meaning: holder };
  const run = (name: string, ...args: Value[]): void => {
    const found = lookUp(program, [{ name: "pybind11" }, { name }], program.global, call.at);
    callOverloads(program, valueOfEntities(program, found).callables ?? [], [self, ...args], call);
  };
  holder.doc = `${holder.doc ? `${holder.doc}\n\n` : ""}Members:`;
  holder.add(
    "__members__",
    variableOf(holder.at, () => "dict"),
  );
  run("add_enum_methods");
  if (isArithmetic)
    run("add_enum_arithmetic", {
      type: BOOL,
      constant: Number(declaration?.kind !== "enum" || !declaration.isScoped),
    });
}
