import type {
  ClassDeclaration,
  Declaration,
  ImportDeclaration,
  Module,
} from "../../model/declaration";
import { type Expression, headId, headName, type Name, named } from "../../model/expression";
import { isBuiltin } from "../../model/names";
import { type Active, activeMembers, type Interpreter } from "../../semantic/conditions";
import { Hierarchy } from "../../semantic/hierarchy";
import { followImport, Resolver } from "../../semantic/resolver";

/** A declaration, and the stub whose names it uses. */
export interface Found extends Active {
  module: Module;
}

export interface Ancestry {
  /** The class itself and its bases that have a stub here, nearest first. */
  classes: { declaration: ClassDeclaration; module: Module }[];
  /** The full names of its other bases. Empty text stands for one that is not a name. */
  outside: string[];
}

/** A set of stubs as a type checker sees them on one interpreter. */
export class StubScopes {
  private readonly scopes = new Map<readonly Declaration[], Map<string, Active[]>>();
  private readonly exported = new Map<Module, ReadonlyMap<string, Found[]>>();
  private readonly flattened = new Map<string, Module | undefined>();
  private readonly resolver = new Resolver({
    get: (name) => this.flatten(name),
    exists: (name) => this.flatten(name) !== undefined,
    wanted: () => [],
  });
  private readonly hierarchy = new Hierarchy(this.resolver);

  /** With no interpreter every branch counts. */
  constructor(
    readonly stubOf: (name: string) => Module | undefined,
    private readonly interpreter?: Interpreter,
  ) {}

  scope(body: readonly Declaration[]): ReadonlyMap<string, Active[]> {
    let scope = this.scopes.get(body);
    if (scope) return scope;
    scope = new Map();
    for (const active of activeMembers(body, this.interpreter)) {
      const twins = scope.get(active.declaration.name) ?? [];
      scope.set(active.declaration.name, twins);
      const last = twins.at(-1);
      const joined = last && joinedOverloads(last, active);
      if (joined) twins[twins.length - 1] = joined;
      else twins.push(active);
    }
    this.scopes.set(body, scope);
    return scope;
  }

  /** What others can take from a stub: its own declarations, its re-exports and its star imports. */
  exports(module: Module): ReadonlyMap<string, Found[]> {
    const known = this.exported.get(module);
    if (known) return known;
    const names = new Map<string, Found[]>();
    this.exported.set(module, names);
    const listed = new Set(this.all(module)?.names);
    for (const [name, twins] of this.scope(module.body)) {
      const visible = twins.filter(({ declaration }) => {
        return declaration.kind !== "import" || declaration.isReexported || listed.has(name);
      });
      if (name === "*" || name === "__all__" || visible.length === 0) continue;
      names.set(
        name,
        visible.map((active) => ({ ...active, module })),
      );
    }
    for (const star of this.stars(module)) {
      const source = this.stubOf(star.module);
      if (!source) continue;
      const wanted = this.all(source)?.names;
      for (const [name, found] of [...this.exports(source)]) {
        const isTaken = wanted ? wanted.has(name) : !name.startsWith("_");
        if (isTaken && !names.has(name)) names.set(name, found);
      }
    }
    return names;
  }

  /** Whether a star import brings in names from a module that has no stub here. */
  hasUnseenNames(module: Module, seen = new Set<Module>()): boolean {
    if (seen.has(module)) return false;
    seen.add(module);
    return this.stars(module).some((star) => {
      const source = this.stubOf(star.module);
      return !source || this.hasUnseenNames(source, seen);
    });
  }

  /** The stub's `__all__`, if it has one. */
  all(module: Module): { names: ReadonlySet<string>; isComplete: boolean } | undefined {
    const flat = this.flatten(module.name);
    const listed = flat && this.resolver.exportsOf(flat);
    const isCertain = this.scope(module.body)
      .get("__all__")
      ?.every((each) => each.isCertain);
    return listed && { names: listed.names, isComplete: !listed.isOpen && isCertain === true };
  }

  /** The declaration that a name leads to, or else its full name outside these stubs. */
  resolve(name: Name, from: Module): Found | string {
    const target = this.resolver.resolve(named(name.module || from.name, name.name));
    if (target.kind === "external") return headId(target.name);
    if (target.kind !== "found" || target.rest)
      return !name.module && isBuiltin(name.name) ? `builtins.${name.name}` : headId(name);
    const module = this.stubOf(target.module.name) ?? from;
    let found: Active | undefined;
    let { body } = module;
    for (const part of target.path.split(".")) {
      found = this.scope(body).get(part)?.at(-1);
      body = found?.declaration.kind === "class" ? found.declaration.body : [];
    }
    return found ? { ...found, module } : headId(name);
  }

  /** The declaration behind a re-export, or the import itself when that has no stub here. */
  follow(found: Found): Found {
    const { declaration, module } = found;
    const target = declaration.kind === "import" && this.resolve(followImport(declaration), module);
    if (typeof target !== "object") return found;
    return { ...target, isCertain: found.isCertain && target.isCertain };
  }

  ancestry(declaration: ClassDeclaration, module: Module): Ancestry {
    const { hierarchy } = this;
    const classes = [{ module, path: declaration.name, declaration }]
      .flatMap((own) => [own, ...hierarchy.ancestors(own)])
      .filter((each) => typeof each !== "string");
    return {
      classes: classes.map((each) => ({
        ...each,
        module: this.stubOf(each.module.name) ?? module,
      })),
      outside: classes
        .flatMap((each) => each.declaration.bases.map((base) => hierarchy.classOf(base)))
        .filter((base) => typeof base === "string"),
    };
  }

  resolveHead(expression: Expression, from: Module): Found | string {
    const head = expression.kind === "call" ? undefined : headName(expression);
    return head ? this.resolve(head, from) : "";
  }

  /** A stub without the branches that the interpreter does not take. Of two bindings, the last counts. */
  flatten(name: string): Module | undefined {
    if (this.flattened.has(name)) return this.flattened.get(name);
    // Their names have a meaning of their own, even in a folder that holds stubs for them.
    const module = /^(?:builtins|typing|typing_extensions)$/.test(name)
      ? undefined
      : this.stubOf(name);
    const body = [...this.scope(module?.body ?? [])].flatMap(([bound, twins]) =>
      (bound === "*" || bound === "__all__" ? twins : twins.slice(-1)).map(
        (each) => each.declaration,
      ),
    );
    this.flattened.set(name, module && { ...module, body });
    return this.flattened.get(name);
  }

  private stars(module: Module): ImportDeclaration[] {
    const stars = this.scope(module.body).get("*") ?? [];
    return stars.flatMap(({ declaration }) => (declaration.kind === "import" ? [declaration] : []));
  }
}

/** A function's overloads may be spread over several branches. */
function joinedOverloads(earlier: Active, later: Active): Active | undefined {
  const [first, second] = [earlier.declaration, later.declaration];
  if (first.kind !== "function" || second.kind !== "function") return undefined;
  if (!earlier.isCertain || !later.isCertain) return undefined;
  const signatures = [...first.signatures, ...second.signatures];
  return { declaration: { ...first, signatures }, isCertain: true };
}
