import type {
  ClassDeclaration,
  Declaration,
  ExportItem,
  ImportDeclaration,
  Module,
} from "../../model/declaration";
import { type Expression, fullName, headId, headName, type Name } from "../../model/expression";
import { isBuiltin, isPrivate, joinDotted } from "../../model/names";
import { type Active, activeMembers, type Interpreter } from "../../semantic/conditions";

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

/** Looks names up in a set of stubs, as a type checker would on one interpreter. */
export class StubScopes {
  private readonly scopes = new Map<readonly Declaration[], Map<string, Active[]>>();
  private readonly exported = new Map<Module, ReadonlyMap<string, Found[]>>();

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
  all(
    module: Module,
    seen = new Set<Module>(),
  ): { names: Set<string>; isComplete: boolean } | undefined {
    const statements = this.scope(module.body).get("__all__");
    if (!statements || seen.has(module)) return undefined;
    const result = { names: new Set<string>(), isComplete: true };
    const expand = (item: ExportItem): Iterable<string> => {
      if (typeof item === "string") return [item];
      const source = "allOf" in item ? this.stubOf(item.allOf) : undefined;
      const inner = source && this.all(source, new Set([...seen, module]));
      result.isComplete &&= inner?.isComplete ?? false;
      return inner?.names ?? [];
    };
    for (const { declaration, isCertain } of statements) {
      result.isComplete &&= isCertain;
      if (declaration.kind !== "exports") {
        const from = declaration.kind === "import" ? declaration.module : undefined;
        result.names = new Set(expand(from ? { allOf: from } : { unknown: true }));
        continue;
      }
      if (declaration.operation === "set" && isCertain) result.names.clear();
      for (const name of declaration.items.flatMap((item) => [...expand(item)])) {
        if (declaration.operation === "remove") result.names.delete(name);
        else result.names.add(name);
      }
    }
    return result;
  }

  /** The declaration that a name leads to, or else its full name outside these stubs. */
  resolve(name: Name, from: Module, hops = 0): Found | string {
    // Their names have a meaning of their own, even in a folder that holds stubs for them.
    if (/^(?:builtins|typing|typing_extensions)$/.test(name.module)) return headId(name);
    let module = name.module ? this.stubOf(name.module) : from;
    const parts = name.name.split(".");
    if (hops > MOST_HOPS) return "";
    let moduleName = name.module || from.name;
    let found = module && this.lookUp(module, parts[0] as string);
    while (!found && name.module && parts.length > 1) {
      moduleName = joinDotted(moduleName, parts.shift() as string);
      module = this.stubOf(moduleName);
      found = module && this.lookUp(module, parts[0] as string);
    }
    if (!found) {
      return !name.module && isBuiltin(name.name) ? `builtins.${name.name}` : headId(name);
    }
    return this.descend(found, parts.slice(1), hops) ?? fullName(name);
  }

  /** The declaration behind a re-export, or the import itself when that has no stub here. */
  follow(found: Found): Found {
    const target = found.declaration.kind === "import" ? this.descend(found, [], 0) : undefined;
    if (typeof target !== "object") return found;
    return { ...target, isCertain: found.isCertain && target.isCertain };
  }

  ancestry(declaration: ClassDeclaration, module: Module): Ancestry {
    const result: Ancestry = { classes: [], outside: [] };
    const seen = new Set<ClassDeclaration>();
    // Last base first, and reversed at the end: a shared base follows every class that extends it.
    const visit = (current: ClassDeclaration, owner: Module, depth: number): void => {
      if (seen.has(current) || depth > MOST_HOPS) return;
      seen.add(current);
      for (const base of current.bases.toReversed()) {
        const found = this.resolveHead(base, owner);
        if (typeof found === "string") result.outside.push(found);
        else if (found.declaration.kind !== "class") result.outside.push("");
        else visit(found.declaration, found.module, depth + 1);
      }
      result.classes.push({ declaration: current, module: owner });
    };
    visit(declaration, module, 0);
    result.classes.reverse();
    return result;
  }

  resolveHead(expression: Expression, from: Module): Found | string {
    const head = expression.kind === "call" ? undefined : headName(expression);
    return head ? this.resolve(head, from) : "";
  }

  private descend(found: Found, path: string[], hops: number): Found | string | undefined {
    const { declaration, module } = found;
    const onward = this.forwardOf(declaration, path.join("."));
    if (onward) return this.resolve(onward, module, hops + 1);
    const [next, ...rest] = path;
    if (next === undefined) return found;
    const inner = declaration.kind === "class" && this.scope(declaration.body).get(next)?.at(-1);
    return inner ? this.descend({ ...inner, module }, rest, hops) : undefined;
  }

  /** The other name that an import or a plain `A = B` stands for. */
  private forwardOf(declaration: Found["declaration"], rest: string): Name | undefined {
    if (declaration.kind === "import") {
      const isWhole = declaration.member !== undefined || declaration.isAliased;
      const module = isWhole ? declaration.module : declaration.name;
      return { kind: "name", module, name: joinDotted(declaration.member ?? "", rest) };
    }
    const target =
      declaration.kind === "alias"
        ? declaration.target
        : declaration.kind === "variable" && !declaration.annotation
          ? declaration.value
          : undefined;
    return target?.kind === "name" ? { ...target, name: joinDotted(target.name, rest) } : undefined;
  }

  private lookUp(module: Module, name: string): Found | undefined {
    const own = this.scope(module.body).get(name)?.at(-1);
    if (own) return { ...own, module };
    return isPrivate(name) ? undefined : this.exports(module).get(name)?.at(-1);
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

/** Ends cycles of imports, aliases and bases. */
const MOST_HOPS = 64;
