import { append } from "../../model/collections";
import type { ClassDeclaration, Module, Signature } from "../../model/declaration";
import { named } from "../../model/expression";
import { firstPart, words } from "../../model/names";
import { descendants, memberIndex, members, signaturesOf } from "../../model/walk";
import type { Phrases } from "../../signatures/source/phrases";
import { phrasesOf } from "../../signatures/source/prose";
import type { Memo } from "../dependencies";
import type { Evaluator } from "../evaluator";
import type { FoundClass } from "../hierarchy";
import type { CallSite } from "../parameters/callers";
import type { Found } from "../resolver";
import { type FunctionScope, type Scope, scopeFor } from "./scope";

/** Their values answer an operator with an array or an expression, whatever the other operand is. */
const ARRAY_PACKAGES = words(`
  numpy pandas scipy torch tensorflow jax cupy dask xarray polars pyarrow awkward sympy symengine
  sqlalchemy peewee z3 cvxpy pulp pyomo pyspark ibis pint astropy`);

/** What else a module holds that bears on one of its declarations. No other module is searched. */
export class Neighbours {
  /** Of the functions whose parameters are being inferred. */
  readonly callSites: Memo<FunctionScope, CallSite[]> = new Map();
  private readonly mentions = new Map<ClassDeclaration, Map<string, FunctionScope[]>>();
  private readonly callers = new Map<Module, Map<string, FunctionScope[]>>();
  private readonly declarers = new Map<Module, Map<string, FoundClass[]>>();
  private readonly examples = new Map<string, Scope>();
  private readonly phrases = new Map<string, Phrases>();
  private readonly visible: Memo<Module, FoundClass[]> = new Map();
  private readonly plain: Memo<Module, boolean> = new Map();

  constructor(private readonly evaluator: Evaluator) {}

  release(module: Module): void {
    for (const scratch of [this.callSites, this.examples, this.phrases]) scratch.clear();
    this.callers.delete(module);
    for (const { declaration } of this.classesOf(module)) this.mentions.delete(declaration);
  }

  /** The methods of a class whose text has `.name`. */
  methodsNaming(owner: FoundClass, name: string): FunctionScope[] {
    this.evaluator.resolver.onCodeUse(owner.module, owner.path);
    let byName = this.mentions.get(owner.declaration);
    if (!byName) {
      byName = this.search(owner.module, owner.declaration.body, owner, /(?<=\.)\w+/g);
      this.mentions.set(owner.declaration, byName);
    }
    return byName.get(name) ?? [];
  }

  /** The functions and methods of a module whose text has `name(`. */
  functionsCalling(module: Module, name: string): FunctionScope[] {
    this.evaluator.resolver.onCodeUse(module);
    let byName = this.callers.get(module);
    if (!byName) {
      byName = this.search(module, module.body, undefined, CALLED);
      for (const owner of this.classesOf(module))
        this.search(module, owner.declaration.body, owner, CALLED, byName);
      this.callers.set(module, byName);
    }
    return byName.get(name) ?? [];
  }

  /** The `>>>` examples of a docstring as one piece of code, without those that are meant to fail. */
  examplesIn(doc: string, module: Module): Scope {
    const key = `${module.name}\0${doc}`;
    let scope = this.examples.get(key);
    if (!scope) {
      const blocks = Array.from(doc.matchAll(EXAMPLE), ([, code = "", fails]) =>
        fails ? "" : code.replace(/^[ \t]*(>>>|\.\.\.) ?/gm, ""),
      );
      scope = scopeFor({ text: blocks.join("\n") }, "", {
        module,
        owner: undefined,
      });
      this.examples.set(key, scope);
    }
    return scope;
  }

  phrasesIn(doc: string): Phrases {
    const phrases = this.phrases.get(doc) ?? phrasesOf(doc);
    this.phrases.set(doc, phrases);
    return phrases;
  }

  /** What the subclasses in its own module declare in place of a member. */
  overridesOf(owner: FoundClass, name: string): Found[] {
    const { module } = owner;
    this.evaluator.resolver.onUse(module.name, "**");
    let byName = this.declarers.get(module);
    if (!byName) {
      byName = new Map();
      for (const each of this.classesOf(module))
        for (const member of memberIndex(each.declaration.body).keys())
          append(byName, member, each);
      this.declarers.set(module, byName);
    }
    const { hierarchy } = this.evaluator;
    return (byName.get(name) ?? [])
      .slice(0, MOST_OVERRIDES)
      .filter((each) => each.declaration !== owner.declaration && hierarchy.extends(each, owner))
      .flatMap((each) => hierarchy.member(each, name) ?? []);
  }

  /** Unless it replaces a method itself, a class of another module may be meant to override it. */
  isOverridden(owner: FoundClass, name: string): boolean {
    const base = this.evaluator.hierarchy.inherited(owner, name);
    return (!base && !name.startsWith("_")) || this.overridesOf(owner, name).length > 0;
  }

  /** The project's classes that a module declares or imports. */
  classesInSight(module: Module): FoundClass[] {
    const { resolver, hierarchy } = this.evaluator;
    return resolver.dependencies.remember(this.visible, module, () => {
      resolver.onUse(module.name, "*");
      return [...memberIndex(module.body).values()].flatMap(([first]) => {
        if (first?.kind !== "class" && (first?.kind !== "import" || !first.member)) return [];
        const found = hierarchy.classOf(named(module.name, first.name));
        return typeof found === "string" || found.module.isLibrary ? [] : found;
      });
    });
  }

  /** Whether a comparison gives a `bool` here, and arithmetic is done on numbers. */
  hasPlainOperators(module: Module): boolean {
    const { resolver, hierarchy } = this.evaluator;
    return resolver.dependencies.remember(this.plain, module, () => {
      const imports = members(module.body).filter((each) => each.kind === "import");
      for (const name of ["*", ...imports.map((each) => each.name)])
        resolver.onUse(module.name, name);
      if (imports.some((each) => ARRAY_PACKAGES.has(firstPart(each.module)))) return false;
      // What can be both multiplied and raised to a power stands in for a number.
      return !this.classesInSight(module).some((found) =>
        ["__mul__", "__pow__"].every((name) => {
          const member = hierarchy.member(found, name);
          return member && !member.module.isLibrary;
        }),
      );
    });
  }

  private classesOf(module: Module): FoundClass[] {
    return [...descendants(module.body)].flatMap(([path, declaration]) =>
      declaration.kind === "class"
        ? this.evaluator.hierarchy.intern({ module, path, declaration })
        : [],
    );
  }

  private search(
    module: Module,
    body: Module["body"],
    owner: FoundClass | undefined,
    pattern: RegExp,
    byName = new Map<string, FunctionScope[]>(),
  ): Map<string, FunctionScope[]> {
    for (const declaration of members(body)) {
      const hidden: Signature[] =
        declaration.kind === "function" && declaration.implementation
          ? [declaration.implementation]
          : [];
      for (const signature of [...signaturesOf(declaration), ...hidden]) {
        if (!signature.body) continue;
        const scope = this.evaluator.bodies.scopeOf(signature, { module, declaration }, owner);
        for (const name of signature.body.text.match(pattern) ?? [])
          if (byName.get(name)?.at(-1) !== scope) append(byName, name, scope);
      }
    }
    return byName;
  }
}

const CALLED = /\b(?<!def )\w+(?=\()/g;

const EXAMPLE = /^([ \t]*>>> .*(?:\n[ \t]*\.\.\. .*)*)(\n[ \t]*Traceback)?/gm;

const MOST_OVERRIDES = 200;
