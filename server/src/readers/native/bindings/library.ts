import { lastPart } from "../../../model/names";
import { capturedBy, signatureOf } from "../../cpp/semantic/functions";
import { scopeOfType } from "../../cpp/semantic/instances";
import type { Library, LibraryCall } from "../../cpp/semantic/program";
import { overloadsTaking } from "../../cpp/semantic/selection";
import {
  BOOL,
  C_STRING,
  type Callable,
  nameOf,
  textOf,
  truthOf,
  typeKey,
  UNKNOWN,
  UNKNOWN_TYPE,
  type Value,
  withoutReference,
} from "../../cpp/semantic/value";
import type { Token } from "../../cpp/syntax/tokens";
import { type CppName, type CppType, cppName } from "../../cpp/type";
import { Holder } from "../holder";
import { dtypeOf } from "./arrays";
import { Attribute, setAttribute, TypeVariable } from "./attributes";
import { addEnumMember, bindClass, bindEnum, bindException, exportEnumMembers } from "./classes";
import { hasTrait, iteratedType } from "./containers";
import { define, isSelf, Operation } from "./definitions";
import { Argument } from "./signatures";
import { type Bindings, extraNamed, libraryName } from "./system";

/** What the calls of pybind11 and nanobind do. */
export class BindingLibrary implements Library {
  /** Modules that the binding imports. It may add members to one of them. */
  readonly imported = new Map<string, Holder>();

  constructor(private readonly bindings: Bindings) {}

  call(call: LibraryCall): Value | undefined {
    const { receiver, callee, args } = call;
    if (receiver) return this.method(receiver, call);
    if (args.length === 1 && args.every(isSelf) && /(?:^|::)(?:abs|hash)$/.test(callee.name))
      return { ...UNKNOWN, meaning: new Operation(callee.name.replace(/.*::/, ""), args) };
    const name = libraryName(callee.name);
    if (name) return this.function(name, call);
    if (/^_?Py[A-Z]\w*_(?!Add|SetAttr|SetItem)/.test(callee.name)) return UNKNOWN;
    // The project may extend `class_`, and hand its arguments on.
    const base =
      holdersIn(args.slice(0, 1)).length > 0
        ? scopeOfType(this.program, callee)?.bases[0]
        : undefined;
    const made =
      base?.kind === "name"
        ? this.program.nested(undefined, () => this.call({ ...call, callee: base }))
        : undefined;
    return made?.meaning ? { ...made, type: callee } : undefined;
  }

  operate(operator: string, operands: Value[], at: Token): Value | undefined {
    const [left, right] = operands;
    if (!left) return undefined;
    if (operator === '""_a') return this.argument(left);
    if (operator === '""_s') return { type: this.own("str"), items: [left] };
    if (operands.some(isSelf)) return { ...UNKNOWN, meaning: new Operation(operator, operands) };
    if (operator !== "=" || !right) return undefined;
    if (left.meaning instanceof Argument)
      return { ...left, meaning: left.meaning.with({ default: right }) };
    if (!(left.meaning instanceof Attribute)) return undefined;
    if (!this.program.isDeducing) setAttribute(this.bindings, left.meaning, right, at);
    return right;
  }

  mustRun(args: Value[], result: CppType): boolean {
    const givesBinding = /^(?:class_|module_|enum_|arg|arg_v|cpp_function)$/.test(
      libraryName(nameOf(result)),
    );
    return givesBinding || holdersIn(args).length > 0;
  }

  lose(values: Value[], at: Token, cause: string): void {
    if (this.program.isDeducing) return;
    const { reading } = this.bindings;
    const captured = values.flatMap(({ callables = [] }) =>
      callables.flatMap((each) => (mayBind(each) ? capturedBy(this.program, each) : [])),
    );
    for (const holder of holdersIn([...values, ...captured])) reading.lack(holder, at, cause);
    if (values.some(({ isUnread }) => isUnread))
      reading.lack(reading.top, at, cause, "Correct it and save again.");
  }

  private get program() {
    return this.bindings.reading.program;
  }

  private own(name: string, ...args: CppType[]): CppName {
    return cppName(`${this.bindings.system}::${name}`, ...args);
  }

  private function(name: string, call: LibraryCall): Value | undefined {
    const { callee, args, at } = call;
    const [first, second, third] = args;
    const made: Value = { type: callee, items: args, at };
    const binder = this.program.isDeducing || args.length < 2 ? undefined : BINDERS.get(name);
    if (binder) return { type: callee, meaning: binder(this.bindings, call) };
    const variable = TYPE_VARIABLES.get(name);
    if (variable) return { type: this.own("object"), meaning: new TypeVariable(variable, at) };
    switch (name) {
      case "arg":
        return this.argument(first);
      case "arg_v": {
        const named = first?.meaning instanceof Argument ? first : this.argument(first);
        return this.operate("=", [named, second ?? UNKNOWN], at);
      }
      case "overload_cast":
      case "detail::overload_cast_impl":
        return first
          ? this.selected(callee.args, args)
          : { type: this.own("detail::overload_cast_impl", ...callee.args) };
      case "method_adaptor":
        return first;
      case "vectorize":
        return this.vectorized(first);
      case "cpp_function":
        return { ...first, ...made };
      case "cast":
        return callee.args[0]
          ? { type: callee.args[0] }
          : { type: this.own("object"), items: args.slice(0, 1), meaning: first?.meaning };
      case "setattr":
        if (!(first?.meaning instanceof Holder) || !third) return UNKNOWN;
        return this.operate(
          "=",
          [{ ...UNKNOWN, meaning: new Attribute(first.meaning, textOf(second)) }, third],
          at,
        );
      // `PYBIND11_PLUGIN` has its body make the module.
      case "module_": {
        const { top } = this.bindings.reading;
        if (textOf(first) !== lastPart(top.name)) break;
        top.doc = textOf(second) ?? top.doc;
        return { type: callee, meaning: top };
      }
      case "module_::import":
      case "module_::import_":
        return { type: this.own("module_"), meaning: this.importedModule(textOf(first), at) };
      case "make_iterator":
      case "make_key_iterator":
      case "make_value_iterator":
        return {
          type: this.own("typed", this.own("iterator"), iteratedType(this.bindings, name, call)),
        };
      case "detail::const_name":
      case "detail::_":
        return { type: C_STRING, constant: callee.args.length === 0 ? textOf(first) : undefined };
      case "detail::io_name":
        return {
          type: C_STRING,
          constant: textOf(first) && textOf(second) && `@${textOf(first)}@${textOf(second)}@`,
        };
      case "detail::is_comparable":
      case "detail::is_copyable":
      case "detail::is_bound":
        return {
          type: BOOL,
          constant: Number(hasTrait(this.bindings, name, callee.args[0] ?? UNKNOWN_TYPE, call)),
        };
      case "borrow":
      case "reinterpret_borrow":
        return { type: callee.args[0] ?? this.own("object"), meaning: first?.meaning };
      case "type":
      case "type::of":
        return {
          type: this.own("type"),
          meaning: this.bindings.classes.get(typeKey(callee.args[0] ?? UNKNOWN_TYPE))?.holder,
        };
    }
    if (this.program.tags.has(callee.name))
      return args.length === 1 && first?.meaning instanceof Holder
        ? { ...first, type: callee }
        : made;
    // The rest of the library adds nothing to a module, whatever it is given.
    return this.program.declarationsNamed(name).length > 0 ? undefined : UNKNOWN;
  }

  private method(receiver: Value, call: LibraryCall): Value | undefined {
    const { meaning, type } = receiver;
    const { callee, args } = call;
    const [first] = args;
    if (meaning instanceof Argument) {
      if (callee.name === "none")
        return {
          ...receiver,
          meaning: meaning.with({ takesNone: !first || truthOf(first) !== false }),
        };
      return callee.name === "sig"
        ? { ...receiver, meaning: meaning.with({ defaultText: textOf(first) }) }
        : receiver;
    }
    const plain = withoutReference(type);
    if (plain.kind === "name" && libraryName(plain.name) === "detail::overload_cast_impl")
      return this.selected(plain.args, args);
    const holder = meaning instanceof Attribute ? meaning.held : meaning;
    if (holder instanceof Holder && !this.program.isDeducing)
      return this.holderMethod(holder, receiver, call);
    const isBinding = /^def(?:_|$)/.test(callee.name) && !this.program.isDeducing;
    if (isBinding)
      this.bindings.reading.lack(
        this.bindings.reading.top,
        call.at,
        "what this adds to could not be told",
      );
    return undefined;
  }

  private holderMethod(holder: Holder, receiver: Value, call: LibraryCall): Value | undefined {
    const { callee, args, at } = call;
    const [first, second] = args;
    if (define(this.bindings, holder, call)) return receiver;
    switch (callee.name) {
      case "def_submodule": {
        const name = textOf(first);
        const known = holder.members.get(name ?? "");
        const module =
          known instanceof Holder ? known : new Holder("module", name ?? "", first?.at ?? at);
        module.doc = textOf(second) ?? module.doc;
        if (name) holder.add(name, module);
        else
          this.bindings.reading.lack(
            holder,
            at,
            "the name of this submodule is only known at run time",
          );
        return { type: this.own("module_"), meaning: module };
      }
      case "attr":
      case "doc":
        return {
          type: this.own("object"),
          meaning: new Attribute(holder, first ? textOf(first) : "__doc__", first?.at),
        };
      case "add_object":
        setAttribute(
          this.bindings,
          new Attribute(holder, textOf(first), first?.at),
          second ?? UNKNOWN,
          at,
        );
        return UNKNOWN;
      case "value":
        addEnumMember(this.bindings, holder, call);
        return receiver;
      case "export_values":
        exportEnumMembers(holder);
        return receiver;
      case "import":
      case "import_":
        return this.function("module_::import", call);
      case "operator()":
        return { type: this.bindings.byHolder.get(holder)?.type ?? this.own("object") };
      default:
        return /^(?:ptr|release|finalize|inc_ref|dec_ref|cast)$/.test(callee.name)
          ? receiver
          : undefined;
    }
  }

  private argument(name: Value | undefined): Value {
    const isNameUnknown = name !== undefined && name.constant === undefined;
    return {
      type: this.own("arg"),
      meaning: new Argument(textOf(name) || undefined, { isNameUnknown }),
    };
  }

  private selected(types: CppType[], args: Value[]): Value {
    const isConst = extraNamed(args, "const_t") !== undefined;
    const callables = overloadsTaking(this.program, args[0]?.callables ?? [], types, isConst);
    if (callables.length > 0) return { ...UNKNOWN, callables: callables.slice(0, 1) };
    // The declaration was not found. A name inside a class is taken for a method's.
    const owner = args[0]?.external?.name.replace(/::[^:]*$/, "") ?? "";
    const isMember =
      isConst ||
      this.bindings.classes.has(owner) ||
      args[0]?.callables?.some(({ scope, declaration }) => scope.self && !declaration.isStatic);
    return { type: { kind: "function", result: UNKNOWN_TYPE, parameters: types, isMember } };
  }

  /** Each number becomes an array of them. The result is a number or an array, as the arguments are. */
  private vectorized(value: Value | undefined): Value {
    const [only, other] = value?.callables ?? [];
    if (!only || other) return UNKNOWN;
    const { receiver, parameters } = signatureOf(this.program, only);
    const types = parameters.map(({ type }) =>
      dtypeOf(withoutReference(type)) ? this.own("array_t", withoutReference(type)) : type,
    );
    const isMember = receiver !== undefined;
    return { type: { kind: "function", result: UNKNOWN_TYPE, parameters: types, isMember } };
  }

  private importedModule(name: string | undefined, at: Token): Holder | undefined {
    const { top } = this.bindings.reading;
    if (name === undefined || this.program.isDeducing) return undefined;
    if (name === top.fullName) return top;
    const module = this.imported.get(name) ?? new Holder("module", name, at);
    module.isImported = true;
    this.imported.set(name, module);
    return module;
  }
}

const BINDERS = new Map<string, (bindings: Bindings, call: LibraryCall) => Holder>([
  ["class_", bindClass],
  ["enum_", (bindings, call) => bindEnum(bindings, call, false)],
  ["native_enum", (bindings, call) => bindEnum(bindings, call, true)],
  ["exception", bindException],
  ["register_exception", bindException],
  ["register_local_exception", bindException],
]);

const TYPE_VARIABLES = new Map([
  ["type_var", "TypeVar"],
  ["type_var_tuple", "TypeVarTuple"],
  ["param_spec", "ParamSpec"],
]);

/** A lambda that only returns what it captured adds nothing to it. */
const mayBind = ({ declaration: { body } }: Callable): boolean =>
  body?.tokens.some(({ text }) => text === "(") ?? false;

/** Also those that a struct or a list carries. */
function holdersIn(values: Value[]): Holder[] {
  return values
    .flatMap((value) => [value, ...(value.fields?.values() ?? [])])
    .flatMap(({ meaning }) => (meaning instanceof Holder ? meaning : []));
}
