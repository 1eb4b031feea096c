import type { Finding } from "../../model/finding";
import { LIMITS } from "../../model/limits";
import { unread } from "../binding-findings";
import { assign, type Frame, instanceOf, parametersOf, typedAt } from "./frame";
import { type Impls, typedIn } from "./impls";
import { type Call, namedValue, resultByName, resultByPath } from "./library";
import type { Registrar } from "./registration";
import { attributedChildren } from "./rust/attributes";
import { allOf, type Condition } from "./rust/cfg";
import { type MacroCall, macroCall } from "./rust/expansion";
import { findItem } from "./rust/resolve";
import type { Item } from "./rust/scope";
import type { Syntax } from "./rust/syntax";
import { pathOf, spell, splitAtCommas, stringOf } from "./rust/tokens";
import { pathType, rustType, typeArguments, typeParameters } from "./rust/type";
import { resultOf } from "./signature";
import type { Typed } from "./types";
import { type Callback, data, isModule, literalValue, textOf, UNKNOWN, type Value } from "./values";

/** Methods that store a module, as in `sys.modules`, and add nothing to it. */
const KEEPS_A_MODULE = /^(?:set_item|setattr|call\w*|insert|push|append|set|add|add_submodule)$/;
const TEXT_MACROS = /^(?:env|format|concat|stringify|include_str|intern)$/;
/** Helpers that each call the next one twice would otherwise take exponential time. */
const MOST_STEPS = 2_000_000;

/** Follows the code that fills a module: every branch of it, and each helper that gets the module. */
export class Evaluator {
  private readonly running = new Set<Syntax>();
  /** The closures of the running function that nothing was seen to call. Something unseen may. */
  private uncalled = new Set<Callback>();
  private depth = 0;
  private steps = 0;

  constructor(
    private readonly registrar: Registrar,
    private readonly impls: Impls,
    private readonly report: (finding: Finding) => void,
  ) {}

  /** Runs a function. `args` stand for its parameters in order. */
  run(item: Item, args: Value[], condition: Condition, types: Typed[] = []): Value {
    const body = item.node.child("block");
    if (!body || this.running.has(body)) return UNKNOWN;
    const bound = new Map(typedIn(item, pathType([])).bound);
    for (const [index, name] of typeParameters(item.node).entries()) {
      if (types[index]) bound.set(name, types[index]);
    }
    const frame: Frame = { scope: item.scope, variables: new Map(), bound, condition };
    for (const [index, parameter] of parametersOf(item).entries()) {
      assign(parameter, args[index] ?? UNKNOWN, frame);
    }
    this.running.add(body);
    const outer = this.uncalled;
    this.uncalled = new Set();
    const result = this.evaluate(body, frame);
    for (const call of this.uncalled) call([], true);
    this.uncalled = outer;
    this.running.delete(body);
    return result;
  }

  /** The value of a `const` or `static`. */
  constant(item: Item): Value {
    const frame: Frame = { scope: item.scope, variables: new Map(), condition: true };
    const written = item.node.after("=");
    const isText = written !== undefined && /str\b/.test(item.node.after(":")?.text ?? "");
    const text = isText ? textOf(this.evaluate(written, frame)) : undefined;
    return {
      kind: "data",
      typed: typedIn(item, rustType(item.node.after(":"))),
      text,
      doc: item.attributes.doc,
    };
  }

  private evaluate(node: Syntax | undefined, frame: Frame): Value {
    if (!node || this.steps > MOST_STEPS) return UNKNOWN;
    if (++this.steps > MOST_STEPS || this.depth > 4 * LIMITS.bracketDepth) {
      this.report(
        unread(node.place, "this code is too long or too deep to follow", "Split it up."),
      );
      return UNKNOWN;
    }
    this.depth += 1;
    const value = literalValue(node, frame.scope) ?? this.compound(node, frame);
    this.depth -= 1;
    return value;
  }

  private compound(node: Syntax, frame: Frame): Value {
    const each = (nodes: Syntax[]): Value[] => nodes.map((part) => this.evaluate(part, frame));
    switch (node.type) {
      case "block": {
        const scope = this.impls.loader.enter(node, frame.scope);
        return this.statements(node, { ...frame, scope, variables: new Map(frame.variables) });
      }
      case "let_declaration": {
        const value = this.evaluate(node.after("="), frame);
        const written = node.after(":");
        const isVague =
          value.kind === "unknown" || (value.kind === "data" && value.text === undefined);
        const declared = written && isVague ? instanceOf(rustType(written), frame) : value;
        assign(node.after("mutable_specifier") ?? node.after("let"), declared, frame);
        return UNKNOWN;
      }
      case "for_expression": {
        const subject = this.evaluate(node.after("in"), frame);
        for (const item of subject.kind === "array" ? subject.items : [UNKNOWN]) {
          assign(node.after("for"), item, frame);
          this.evaluate(node.children.at(-1), frame);
        }
        return UNKNOWN;
      }
      case "self":
      case "identifier":
      case "scoped_identifier":
        return this.name(node, frame);
      case "closure_expression":
        return this.closure(node, frame);
      case "call_expression":
        return this.call(node, frame);
      case "macro_invocation":
        return this.macro(macroCall(node) as MacroCall, frame);
      case "tuple_expression":
        return { kind: "tuple", items: each(node.parts) };
      case "array_expression":
        return node.child(";") ? UNKNOWN : { kind: "array", items: each(node.parts) };
      case "type_cast_expression":
        return instanceOf(rustType(node.after("as")), frame);
      case "struct_expression":
        return instanceOf(rustType(node.children[0]), frame);
      case "expression_statement":
      case "try_expression":
      case "reference_expression":
      case "parenthesized_expression":
      case "return_expression":
      case "unsafe_block":
      case "unary_expression":
        return this.evaluate(node.parts.at(-1), frame);
      default:
        if (!/_(?:item|definition|declaration|type|pattern)$/.test(node.type)) each(node.parts);
        return UNKNOWN;
    }
  }

  private statements(list: Syntax, frame: Frame): Value {
    for (const gap of list.gaps)
      this.report(unread(list.source.place(gap), "this is not valid Rust"));
    let last = UNKNOWN;
    for (const { node, attributes } of attributedChildren(list, frame.scope.features)) {
      const condition = allOf([frame.condition, attributes.condition]);
      if (condition === false) continue;
      const inline = attributes.get("pyfn");
      const item = inline && findItem([node.child("identifier")?.name ?? ""], frame.scope, "value");
      const target = inline && frame.variables.get(inline.tokens[0]?.text ?? "");
      if (item && target?.kind === "module") {
        this.registrar.add(target.module, { kind: "function", item }, item.place, condition);
      } else last = this.evaluate(node, { ...frame, condition });
    }
    return last;
  }

  private closure(node: Syntax, around: Frame): Value {
    const { uncalled } = this;
    const call = (args: Value[], condition: Condition): Value => {
      uncalled.delete(call);
      const frame = {
        ...around,
        variables: new Map(around.variables),
        condition: allOf([around.condition, condition]),
      };
      for (const [index, parameter] of node.child("closure_parameters")?.parts.entries() ?? []) {
        assign(parameter, args[index] ?? UNKNOWN, frame);
      }
      return this.evaluate(node.children.at(-1), frame);
    };
    uncalled.add(call);
    return { kind: "callable", call };
  }

  private name(node: Syntax, frame: Frame): Value {
    const variable = frame.variables.get(node.name);
    if (variable) return variable;
    const item = this.valueItem(node, frame);
    if (item?.kind === "constant") return this.constant(item);
    if (item?.kind !== "function") return namedValue(node, frame);
    return { kind: "callable", call: (args, condition) => this.callItem(item, args, condition) };
  }

  private call(node: Syntax, frame: Frame): Value {
    const written = node.children[0] as Syntax;
    const callee = written.type === "generic_function" ? (written.children[0] as Syntax) : written;
    const isMethod = callee.type === "field_expression";
    const call: Call = {
      callee,
      name: callee.children.at(-1)?.name ?? callee.name,
      receiver: isMethod ? this.evaluate(callee.children[0], frame) : undefined,
      args: (node.child("arguments")?.parts ?? []).map((arg) => this.evaluate(arg, frame)),
      types: typeArguments(written).map((type) => typedAt(type, frame)),
    };
    return isMethod ? this.callMethod(call, node, frame) : this.callFunction(call, frame);
  }

  private callMethod(call: Call, { place }: Syntax, frame: Frame): Value {
    const { name, receiver, args, types } = call;
    const { condition } = frame;
    if (receiver?.kind === "module") {
      if (this.registrar.call(receiver.module, { name, args, types, place, condition }))
        return UNKNOWN;
      if (name === "dict") return receiver;
      const extension = this.impls.extensionMethod(frame.scope.crate, name);
      if (extension) return this.run(extension, [receiver, ...args], condition, types);
    }
    const known = resultByName(call, frame);
    const mayAdd =
      (args.some(isModule) && !KEEPS_A_MODULE.test(name)) ||
      (isModule(receiver) && /^(?:add|register|export)/.test(name));
    if (!known && mayAdd) this.reportUnfollowed(name, call.callee);
    return known ?? UNKNOWN;
  }

  private callFunction(call: Call, frame: Frame): Value {
    const { callee, name, args, types } = call;
    const isPath = /identifier$/.test(callee.type);
    const value = isPath ? frame.variables.get(callee.name) : this.evaluate(callee, frame);
    if (value?.kind === "callable") return value.call(args, frame.condition);
    const byName = resultByName(call, frame);
    if (byName) return byName;
    const item = isPath ? this.valueItem(callee, frame) : undefined;
    if (item?.kind === "function") return this.callItem(item, args, frame.condition, types);
    const byPath = resultByPath(call, frame);
    if (!byPath && args.some(isModule) && name !== "drop")
      this.reportUnfollowed(callee.text, callee);
    return byPath ?? namedValue(callee, frame);
  }

  /** Only a function that may change a module is worth running. Any other has its declared result. */
  private callItem(item: Item, args: Value[], condition: Condition, types?: Typed[]): Value {
    const makesModule = /\bPyModule\b/.test(item.node.after("->")?.text ?? "");
    const mayChange =
      makesModule || args.some(({ kind }) => kind === "module" || kind === "callable");
    const result = mayChange ? this.run(item, args, condition, types) : UNKNOWN;
    return isModule(result) ? result : { kind: "data", typed: resultOf(item) };
  }

  private macro(call: MacroCall, frame: Frame): Value {
    const { expander } = this.impls.loader;
    const { macro, args, node } = call;
    const [first = [], second] = splitAtCommas(args);
    if (/^wrap_py(?:function|module)/.test(macro)) {
      const path = pathOf(first);
      const item = findItem(path, frame.scope, "value") ?? findItem(path, frame.scope, "type");
      return item ? this.registrar.valueOf(item) : { kind: "unknown", name: path.at(-1) };
    }
    if (!expander.knows(call, frame.scope)) {
      if (TEXT_MACROS.test(macro)) {
        return data("str", frame.scope, stringOf(macro === "intern" ? second : node.tokens));
      }
      if (macro === "cfg") return data("bool", frame.scope);
      if (macro === "vec") {
        const items = splitAtCommas(args).map((part) =>
          this.evaluate(expander.parse(part, node), frame),
        );
        return { kind: "array", items };
      }
    }
    const body = expander.expand(call, frame.scope);
    if (body)
      return this.statements(body, { ...frame, scope: this.impls.loader.enter(body, frame.scope) });
    const hasModule = args.some((each) => isModule(frame.variables.get(each.text)));
    if (
      (hasModule && !/^(?:py_run|dbg|\w*assert\w*)/.test(macro)) ||
      /\badd_(?:class|function)/.test(spell(args))
    ) {
      this.reportUnfollowed(`${macro}!`, node);
    }
    return UNKNOWN;
  }

  private reportUnfollowed(name: string, { place }: Syntax): void {
    const wayOut = "Build the module, or declare those names under `# stubwright: keep`.";
    this.report(
      unread(place, `\`${name}\` is given the module, and could not be followed`, wayOut),
    );
  }

  /** The function or constant at a path, which may be a member of a type. */
  private valueItem(node: Syntax, frame: Frame): Item | undefined {
    const path = pathOf(node.tokens);
    const free = findItem(path, frame.scope, "value");
    if (free || path.length < 2) return free;
    const owner = typedAt(pathType(path.slice(0, -1)), frame);
    return this.impls.member(owner, path.at(-1) as string);
  }
}
