import type { Finding } from "../../model/finding";
import { LIMITS } from "../../model/limits";
import { unread } from "../binding-findings";
import { type Impls, typedIn } from "./impls";
import { isClass } from "./items";
import type { Registrar } from "./registration";
import { attributedChildren } from "./rust/attributes";
import { allOf, type Condition } from "./rust/cfg";
import { type MacroCall, macroCall } from "./rust/expansion";
import { findItem, resolve } from "./rust/resolve";
import type { Item, Scope } from "./rust/scope";
import type { Syntax } from "./rust/syntax";
import { pathOf, spell, splitAtCommas, stringOf } from "./rust/tokens";
import { pathType, type RustType, rustType, typeArguments, typeParameters } from "./rust/type";
import { resultOf } from "./signature";
import { expand, type Typed } from "./types";
import { data, literalValue, textOf, UNKNOWN, type Value } from "./values";

/** Where in the initialising code an expression stands. */
export interface Frame {
  scope: Scope;
  variables: Map<string, Value>;
  bound?: Typed["bound"];
  condition: Condition;
}

/** Methods and functions that hand on what they are given, as far as Python can tell. */
const TRANSPARENT =
  /^(?:unwrap|expect|map_err|clone|clone_ref|as_ref|as_any|as_str|as_borrowed|to_owned|bind|unbind|borrow|into|into_(?:any|ref|bound|py|py_any|pyobject|bound_py_any)|to_object|(?:down)?cast(?:_into)?|Ok)$/;
/** Methods that store a module, as in `sys.modules`, and add nothing to it. */
const KEEPS_A_MODULE = /^(?:set_item|setattr|call\w*|insert|push|append|set|add|add_submodule)$/;
const TEXT_MACROS = /^(?:env|format|concat|stringify|include_str|intern)$/;
/** Helpers that each call the next one twice would otherwise take exponential time. */
const MOST_STEPS = 2_000_000;

/** Follows the code that fills a module: every branch of it, and each helper that gets the module. */
export class Evaluator {
  private readonly running = new Set<Syntax>();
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
      assign(parameter.child("identifier", "self"), args[index] ?? UNKNOWN, frame);
    }
    this.running.add(body);
    const result = this.evaluate(body, frame);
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
        const declared = written && isVague ? this.typed(rustType(written), frame) : value;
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
      case "scoped_identifier": {
        const variable = frame.variables.get(node.name);
        const item = variable ? undefined : this.valueItem(node, frame);
        if (item?.kind === "constant") return this.constant(item);
        return variable ?? this.namedValue(node, frame);
      }
      case "call_expression":
        return this.call(node, frame);
      case "macro_invocation":
        return this.macro(macroCall(node) as MacroCall, frame);
      case "tuple_expression":
        return { kind: "tuple", items: each(node.parts) };
      case "array_expression":
        return node.child(";") ? UNKNOWN : { kind: "array", items: each(node.parts) };
      case "type_cast_expression":
        return this.typed(rustType(node.after("as")), frame);
      case "struct_expression":
        return this.typed(rustType(node.children[0]), frame);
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
      const item = inline && frame.scope.items.find((each) => each.node === node);
      const target = inline && frame.variables.get(inline.tokens[0]?.text ?? "");
      if (item && target?.kind === "module") {
        this.registrar.add(target.module, { kind: "function", item }, item.place, condition);
      } else last = this.evaluate(node, { ...frame, condition });
    }
    return last;
  }

  private call(node: Syntax, frame: Frame): Value {
    const written = node.children[0] as Syntax;
    const callee = written.type === "generic_function" ? (written.children[0] as Syntax) : written;
    const types = typeArguments(written).map((type) => ({
      type,
      scope: frame.scope,
      bound: frame.bound,
    }));
    const receiver =
      callee.type === "field_expression" ? this.evaluate(callee.children[0], frame) : undefined;
    const args = (node.child("arguments")?.parts ?? []).map((arg) => this.evaluate(arg, frame));
    const name = callee.children.at(-1)?.name ?? callee.name;

    if (receiver?.kind === "module") {
      const call = { name, args, types, place: node.place, condition: frame.condition };
      if (this.registrar.call(receiver.module, call)) return UNKNOWN;
      if (name === "dict") return receiver;
      const extension = this.impls.extensionMethod(frame.scope.crate, name);
      if (extension) return this.run(extension, [receiver, ...args], frame.condition, types);
    }
    if (/^get_type(?:_bound)?$/.test(name) && types[0]) return classValue(types[0]);
    if (name === "to_string") return data("str", frame.scope, textOf(receiver));
    if (receiver && name === "None") return data("PyNone", frame.scope);
    if (TRANSPARENT.test(name) || (receiver?.kind === "array" && /iter$/.test(name))) {
      return receiver ?? args[0] ?? UNKNOWN;
    }
    if (receiver) {
      const isGiven = args.some((arg) => arg.kind === "module") && !KEEPS_A_MODULE.test(name);
      if (isGiven || (receiver.kind === "module" && /^(?:add|register|export)/.test(name)))
        this.reportUnfollowed(name, callee);
      return UNKNOWN;
    }
    if (!/identifier$/.test(callee.type)) return this.evaluate(callee, frame);

    const item = this.valueItem(callee, frame);
    const hasModule = args.some((arg) => arg.kind === "module");
    if (item?.kind === "function") {
      const makesModule = /\bPyModule\b/.test(item.node.after("->")?.text ?? "");
      const result =
        hasModule || makesModule ? this.run(item, args, frame.condition, types) : UNKNOWN;
      return result.kind === "module" ? result : { kind: "data", typed: resultOf(item) };
    }
    return this.foreignCall(callee, args, frame);
  }

  /** A call of a function whose source is not at hand. */
  private foreignCall(callee: Syntax, args: Value[], frame: Frame): Value {
    const path = pathOf(callee.tokens);
    const name = path.at(-1) ?? "";
    const owner = { type: pathType(path.slice(0, -1)), scope: frame.scope, bound: frame.bound };
    const ownerName = path.at(-2) ?? "";
    const created = /^new(?:_bound)?$/.test(name);
    if (/^type_object(?:_bound)?$/.test(name)) return classValue(owner);
    if (ownerName === "PyModule" && created) {
      return {
        kind: "module",
        module: { name: textOf(args[1]) ?? "", place: callee.place, entries: [] },
      };
    }
    if (ownerName === "Py" || ownerName === "Bound") return (created && args[1]) || UNKNOWN;
    if (ownerName === "String" || (created && ownerName.startsWith("Py")))
      return { kind: "data", typed: owner };
    if (args.some((arg) => arg.kind === "module") && name !== "drop")
      this.reportUnfollowed(path.join("::"), callee);
    return this.namedValue(callee, frame);
  }

  /** An instance spelled `Unit`, `Pair(…)`, `Color::Red` or `Thing::default()`. */
  private namedValue(node: Syntax, frame: Frame): Value {
    const path = pathOf(node.tokens);
    const isMember = /^(?:[A-Z]|default$)/.test(path.at(-1) ?? "");
    for (const type of isMember ? [path, path.slice(0, -1)] : []) {
      const typed = { type: pathType(type), scope: frame.scope, bound: frame.bound };
      if (expand(typed).item) return { kind: "data", typed };
    }
    const full = resolve(path, frame.scope, "value").path?.join("::") ?? "";
    const primitive = /\b([iuf](?:\d+|size))::(?:consts::\w+|MAX|MIN|EPSILON|INFINITY|NAN)$/.exec(
      full,
    )?.[1];
    return primitive ? data(primitive, frame.scope) : UNKNOWN;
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
    const hasModule = args.some((each) => frame.variables.get(each.text)?.kind === "module");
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
    const owner = {
      type: pathType(path.slice(0, -1)),
      scope: frame.scope,
      bound: frame.bound,
    };
    return this.impls.member(owner, path.at(-1) as string);
  }

  private typed(type: RustType, { scope, bound }: Frame): Value {
    return { kind: "data", typed: { type, scope, bound } };
  }
}

export function classValue(typed: Typed): Value {
  const { item, type } = expand(typed);
  if (item && isClass(item)) return { kind: "class", item };
  return { kind: "unknown", name: type.kind === "path" && !item ? type.path.at(-1) : item?.name };
}

export const parametersOf = (item: Item): Syntax[] =>
  item.node.child("parameters")?.children.filter((child) => child.type.endsWith("parameter")) ?? [];

function assign(pattern: Syntax | undefined, value: Value, frame: Frame): void {
  if (pattern?.type === "identifier" || pattern?.type === "self")
    frame.variables.set(pattern.name, value);
  else if (pattern?.type === "reference_pattern") assign(pattern.parts.at(-1), value, frame);
  else if (pattern?.type === "tuple_pattern") {
    for (const [index, part] of pattern.parts.entries()) {
      assign(part, (value.kind === "tuple" && value.items[index]) || UNKNOWN, frame);
    }
  }
}
