import { annotation, classOf } from "../../../model/build";
import type { ClassDeclaration, Module, NamedDeclaration } from "../../../model/declaration";
import { builtin, headId, type Name, named } from "../../../model/expression";
import { isIdentifier, isPrivate, parentOf } from "../../../model/names";
import { cleanDoc } from "../../../model/text";
import { hasDecorator, mapSignatures, memberIndex } from "../../../model/walk";
import type { CallNode, ClassStatement, Node, Statement, SyntaxTree } from "../../../syntax/ast";
import { docstringNode, dottedName } from "../../../syntax/walk";
import { writtenType } from "./annotations";
import {
  readOverride,
  type Target,
  targetOf,
  typeOfLiteral,
  withoutSuccessFlag,
  withReceiver,
} from "./functions";
import { boundNames, constructorOf, instanceAttributes } from "./instances";
import { type Changes, lookUp, type Modules, memberOf, replaceMembers } from "./modules";
import { calleeOf, isName, strings, Values } from "./values";

/**
 * What one file of `gi/overrides` changes in its module. The source is read, and never run.
 * `modules` holds this module as it was introspected.
 */
export function readOverrides(
  tree: SyntaxTree,
  module: Module,
  version: string,
  modules: Modules,
): Changes {
  return new OverrideReader(tree, module, modules, new Values(modules, version)).read();
}

/** The names bound so far in the module or in one class. */
interface Frame {
  changes: Changes;
  /** The class as it was introspected, or a new one that is still empty. */
  owner?: ClassDeclaration;
  /** Every name that the class binds, so that `self.name` is never taken for the introspected one. */
  bound?: Set<string | undefined>;
}

/** Decorators, also written as calls, that leave a signature as it is. */
const TRANSPARENT = /^(?:override|deprecated|_signalmethod)$/;

class OverrideReader {
  private readonly top: Frame = { changes: new Map() };
  private readonly exported = new Set<string>();

  constructor(
    private readonly tree: SyntaxTree,
    private readonly module: Module,
    private readonly modules: Modules,
    private readonly values: Values,
  ) {}

  read(): Changes {
    for (const statement of this.values.run(this.tree.body)) this.statement(statement, this.top);
    // A private class may be what a public method returns.
    const isKept = ([name, change]: [string, NamedDeclaration | undefined]): boolean =>
      isPrivate(name) ? change?.kind === "class" : this.exported.has(name);
    for (const name of this.exported) {
      const isNew = !this.top.changes.has(name) && !this.original(name, this.top);
      if (isNew && isIdentifier(name)) this.top.changes.set(name, { kind: "variable", name });
    }
    return new Map([...this.top.changes].filter(isKept));
  }

  private statement(statement: Statement, frame: Frame): void {
    if (statement.kind === "class" && frame === this.top) {
      this.values.names.set(statement.name.id, named(this.module.name, statement.name.id));
      frame.changes.set(statement.name.id, this.class(statement));
    } else if (statement.kind === "function") {
      const name = statement.name.id;
      const decorators = statement.decorators;
      if (decorators.some((each) => each.kind === "attribute" && each.name === "setter")) return;
      if (decorators.some((each) => each.kind === "call" && calleeOf(each) === "override")) {
        this.exported.add(name);
      }
      const read = readOverride(statement, this.original(name, frame), {
        findTarget: (callee) => this.target(callee, frame),
        typeOf: (node) =>
          node &&
          writtenType(this.tree.text.slice(node.start, node.end), this.module, this.modules),
      });
      const [getter] = read?.signatures ?? [];
      const isProperty = getter && hasDecorator(getter, "builtins.property");
      frame.changes.set(name, isProperty ? { kind: "property", name, getter } : read);
    } else if (statement.kind === "assign" && statement.value) {
      for (const target of statement.targets) this.assign(target, statement.value, frame);
    } else if (statement.kind === "augment" && dottedName(statement.target) === "__all__") {
      this.export(statement.value);
    } else if (statement.kind === "expression" && statement.value.kind === "call") {
      this.call(statement.value);
    }
  }

  private export(node: Node | undefined): void {
    for (const name of strings([this.values.of(node)].flat())) this.exported.add(name);
  }

  private call(call: CallNode): void {
    const [first, second, third] = call.args.map(({ value }) => value);
    const callee = dottedName(call.callee);
    if (callee === "__all__.append" || callee === "__all__.extend") this.export(first);
    if (callee !== "setattr" || !third) return;
    const owner = this.top.changes.get(dottedName(first) ?? "");
    const name = this.values.of(second);
    const member =
      typeof name === "string" && isIdentifier(name) && this.declare(name, third, this.top);
    if (owner?.kind !== "class" || !member) return;
    this.top.changes.set(owner.name, replaceMembers(owner, new Map([[member.name, member]])));
  }

  private assign(target: Node, value: Node, frame: Frame): void {
    const isGlobal =
      target.kind === "subscript" && target.of.kind === "call" && calleeOf(target.of) === "globals";
    const name = isGlobal ? this.values.of(target.args[0]) : dottedName(target);
    if (typeof name !== "string" || !isIdentifier(name)) return;
    if (name === "__all__") this.export(value);
    const source = dottedName(value) ?? "";
    const isWithdrawn = frame.changes.has(source) && !frame.changes.get(source);
    const declaration = this.declare(name, value, frame);
    if (declaration || isWithdrawn) frame.changes.set(name, declaration);
    else if (!frame.changes.has(name) && !this.original(name, frame)) {
      frame.changes.set(name, { kind: "variable", name });
    }
    const isRebound = value.kind === "call" && TRANSPARENT.test(calleeOf(value));
    if (frame === this.top && !isRebound) this.values.names.set(name, this.values.of(value));
  }

  /** What `name = value` declares, when that can be told. */
  private declare(name: string, value: Node, frame: Frame): NamedDeclaration | undefined {
    const variable = (type = typeOfLiteral(value)): NamedDeclaration | undefined =>
      type && { kind: "variable", name, annotation: annotation(type, "inference") };
    const reference = this.values.of(value);
    if (value.kind === "call" && !reference) {
      const [first] = value.args;
      const inner = first && this.declare(name, first.value, frame);
      if (TRANSPARENT.test(calleeOf(value))) return inner;
      if (calleeOf(value) !== "strip_boolean_result")
        return variable(this.target(value.callee, frame)?.returns);
      return inner && mapSignatures(inner, (signature) => withoutSuccessFlag(signature, value));
    }
    const local = dottedName(value) ?? "";
    const found =
      frame.changes.get(local) ??
      this.top.changes.get(local) ??
      (isName(reference) ? lookUp(reference, this.modules) : undefined);
    if (found?.kind === "class" && isName(reference)) {
      const isItself = reference.module === this.module.name && reference.name === name;
      return isItself ? found : { kind: "alias", name, target: reference, form: "implicit" };
    }
    const declared = found?.kind === "variable" ? found.annotation?.type : undefined;
    if (declared?.kind === "subscript" && headId(declared) === "typing.ClassVar")
      return variable(declared.args[0]);
    const isEnumMember = found?.kind === "variable" && found.value && isName(reference);
    if (isEnumMember) return variable(named(reference.module, parentOf(reference.name)));
    return found && found.kind !== "exports" ? { ...found, name } : variable();
  }

  private original(name: string, { owner }: Frame): NamedDeclaration | undefined {
    return owner
      ? memberOf(owner, name, this.modules)
      : memberIndex(this.module.body).get(name)?.[0];
  }

  private target(callee: Node, frame: Frame): Target | undefined {
    if (callee.kind === "attribute" && frame.owner) {
      const { of, name } = callee;
      const isSelf = /^(?:self|cls)$/.test(dottedName(of) ?? "");
      if (isSelf && frame.bound?.has(name)) return targetOf(frame.changes.get(name), true);
      const isSuper = of.kind === "call" && calleeOf(of) === "super";
      if (isSelf || isSuper) return targetOf(this.original(name, frame), true);
    }
    const reference = this.values.of(callee);
    const local = this.top.changes.get(dottedName(callee) ?? "");
    const found = (isName(reference) ? lookUp(reference, this.modules) : undefined) ?? local;
    if (found?.kind === "class" && isName(reference)) return { parameters: [], returns: reference };
    return targetOf(found, false);
  }

  private class(statement: ClassStatement): ClassDeclaration {
    const name = statement.name.id;
    const introspected = this.original(name, this.top);
    const owner =
      introspected?.kind === "class"
        ? introspected
        : classOf(name, { bases: this.bases(statement) });
    const statements = [...this.values.run(statement.body)];
    const frame: Frame = {
      changes: new Map(),
      owner,
      bound: new Set(statements.flatMap(boundNames)),
    };
    for (const inner of statements) this.statement(inner, frame);

    const { changes } = frame;
    for (const [key, member] of changes) changes.set(key, member && withReceiver(member));
    const init = constructorOf(statements, changes, this.original("__init__", frame), this.values);
    for (const special of ["__new__", "__init__", "__del__"]) changes.delete(special);
    if (init) changes.set("__init__", init);
    for (const field of instanceAttributes(statements)) {
      if (!changes.has(field) && !this.original(field, frame))
        changes.set(field, { kind: "variable", name: field });
    }
    const doc = docstringNode(statement.body[0]);
    return { ...replaceMembers(owner, changes), doc: owner.doc ?? (doc && cleanDoc(doc.value)) };
  }

  private bases({ args, name }: ClassStatement): Name[] {
    return args.flatMap(({ value }) => {
      const written = dottedName(value) ?? "";
      if (written.endsWith("Warning")) return [builtin("Warning")];
      const base = this.values.of(value);
      if (!isName(base) || written === name.id) return [];
      const found = this.top.changes.get(written) ?? lookUp(base, this.modules);
      return found?.kind === "class" ? [base] : [];
    });
  }
}
