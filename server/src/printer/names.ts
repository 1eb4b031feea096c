import { append } from "../model/collections";
import type { Branch, ClassDeclaration, ImportDeclaration, Module } from "../model/declaration";
import { expressionKey, fullName, type Name } from "../model/expression";
import {
  firstPart,
  isBuiltin,
  isIdentifier,
  joinDotted,
  lastPart,
  legalName,
  parentOf,
  words,
} from "../model/names";
import { isStandardModule } from "../model/standard-library";
import { isUnconditional, memberIndex, members } from "../model/walk";
import { armGuards, type Condition, canHold, combine, negate } from "../semantic/conditions";

/** The class whose body a name is written in, where its members hide the module's names. */
export interface ClassScope {
  path: string;
  declaration: ClassDeclaration;
}

/**
 * Chooses the spelling of every name in one stub, and gathers the imports that those spellings
 * need. It prefers the source's own imports.
 */
export class Names {
  /** Imports that the source did not have. */
  readonly added: ImportDeclaration[] = [];
  /** Private aliases of the module's own names, for classes whose members hide them. */
  readonly aliases = new Map<string, string>();
  private readonly used = new Set<string>();
  private readonly bound: Set<string>;
  private readonly starred: ((name: string) => boolean)[] = [];
  /** By the full name of what they import. */
  private readonly imports = new Map<string, ImportDeclaration[]>();
  /** The branches in which each import is used. */
  private readonly guards = new Map<ImportDeclaration, Set<Condition>>();
  private guard: Condition = true;

  constructor(private readonly module: Module) {
    this.bound = new Set(memberIndex(module.body).keys());
    for (const member of members(module.body)) {
      if (member.kind !== "import") continue;
      if (member.provides) this.starred.push(member.provides);
      if (member.name === "*") continue;
      // Any part of a stub may come to need these, so an import inside one branch will not do.
      if (!NEEDED_ANYWHERE.has(member.module) || isUnconditional(member, module))
        this.register(member);
    }
    for (const required of verbatimImports(module.body)) {
      if (!this.imports.get(targetOf(required))?.some(({ name }) => name === required.name)) {
        this.add(required);
      }
      this.used.add(usageKey(required));
    }
  }

  isNeeded(declaration: ImportDeclaration): boolean {
    const { isReexported, name } = declaration;
    return isReexported === true || name === "*" || this.used.has(usageKey(declaration));
  }

  /** Runs `print` for a branch's arm, which is taken when `guard` holds. */
  under<T>(guard: Condition, print: () => T): T {
    const outer = this.guard;
    this.guard = combine("and", [outer, guard]);
    const printed = print();
    this.guard = outer;
    return printed;
  }

  /** The added imports that only some versions or platforms need, and others may not have. */
  guardedImports(): Branch[] {
    const arms = new Map<string, Branch["arms"][number]>();
    for (const added of this.added.filter(({ module }) => !PORTABLE.has(module))) {
      const condition = combine("or", [...(this.guards.get(added) ?? [true])]);
      if (typeof condition !== "object" || !canHold(negate(condition))) continue;
      const arm = arms.get(expressionKey(condition)) ?? { condition, body: [] };
      arm.body.push(added);
      arms.set(expressionKey(condition), arm);
    }
    return [...arms.values()].map((arm) => ({ kind: "branch", arms: [arm] }));
  }

  spell(name: Name, scope?: ClassScope): string {
    const hidden = scope && memberIndex(scope.declaration.body);
    const isVisible = (bound: string): boolean => !hidden?.has(bound);
    const path = legalPath(name.name);
    if (name.module === "") return path;
    if (name.module === this.module.name && path) return this.spellOwn(path, scope, isVisible);
    const first = firstPart(path);
    if (name.module === "builtins" && path && !this.isBound(first) && isVisible(first)) return path;
    // A relative import that leads out of every known package keeps its dots.
    const module = name.module.startsWith(".") ? name.module : legalPath(name.module);
    return this.spellImported(module, path, isVisible) ?? this.spellNew(module, path, isVisible);
  }

  private spellOwn(
    path: string,
    scope: ClassScope | undefined,
    isVisible: (bound: string) => boolean,
  ): string {
    if (scope && path.startsWith(`${scope.path}.`)) {
      const inner = path.slice(scope.path.length + 1);
      const member = memberIndex(scope.declaration.body).get(firstPart(inner))?.[0];
      // A plain value, such as an enum's member, is only recognized through its class.
      if (member && (member.kind !== "variable" || member.value?.kind === "call")) return inner;
    }
    const first = firstPart(path);
    this.used.add(first);
    if (isVisible(first)) return path;
    const alias = this.aliases.get(first) ?? this.freshName(first, isVisible);
    this.aliases.set(first, alias);
    this.bound.add(alias);
    return alias + path.slice(first.length);
  }

  private spellImported(
    module: string,
    path: string,
    isVisible: (bound: string) => boolean,
  ): string | undefined {
    const first = firstPart(path);
    const rest = path.slice(first.length + 1);
    const through = (target: string, after: string): string | undefined => {
      const found = this.imports
        .get(target)
        ?.find(({ name }) => isVisible(name) && this.mayBeBound(name));
      return found && this.use(found, after);
    };
    const twin = path && TYPING_TWINS.get(module);
    return (
      // Type checkers recognize a condition only by its spelling, `sys.platform`.
      (module === "sys" ? undefined : through(joinDotted(module, first), rest)) ??
      through(module, path) ??
      (twin ? through(`${twin}.${first}`, rest) : undefined)
    );
  }

  private spellNew(module: string, path: string, isVisible: (bound: string) => boolean): string {
    const isFree = (bound: string): boolean =>
      isVisible(bound) && !this.isBound(bound) && !isBuiltin(bound);
    const first = firstPart(path);
    const rest = path.slice(first.length + 1);
    const top = firstPart(module);
    const plain: ImportDeclaration = { kind: "import", name: top, module };
    const siblings =
      memberIndex(this.module.body).get(top) ?? this.added.filter(({ name }) => name === top);
    const isTopImported =
      isVisible(top) && siblings.some((each) => each.kind === "import" && isPlain(each));
    if (path && isFree(first) && module !== "builtins" && module !== "sys") {
      return this.use(this.add(this.fromImport(module, first, first)), rest);
    }
    if (module.includes(".") && !isStandardModule(top) && isFree(lastPart(module))) {
      const last = lastPart(module);
      return this.use(this.add(this.fromImport(parentOf(module), last, last)), path);
    }
    // Outside the standard library, the name could be a submodule, which `import package` does not load.
    const isReachable = !path || isStandardModule(top);
    if (isTopImported || (isReachable && isFree(top))) return this.use(this.add(plain), path);
    if (path) {
      return this.use(
        this.add(this.fromImport(module, first, this.freshName(first, isVisible))),
        rest,
      );
    }
    const alias = this.freshName(lastPart(module), isVisible);
    return this.use(this.add({ ...plain, name: alias, isAliased: true }), "");
  }

  private use(declaration: ImportDeclaration, rest: string): string {
    this.used.add(usageKey(declaration));
    this.guards.set(declaration, (this.guards.get(declaration) ?? new Set()).add(this.guard));
    return joinDotted(isPlain(declaration) ? declaration.module : declaration.name, rest);
  }

  private add(declaration: ImportDeclaration): ImportDeclaration {
    this.added.push(declaration);
    this.bound.add(declaration.name);
    this.register(declaration);
    return declaration;
  }

  private register(declaration: ImportDeclaration): void {
    append(this.imports, targetOf(declaration), declaration);
  }

  private isBound(name: string): boolean {
    return this.bound.has(name) || this.starred.some((provides) => provides(name));
  }

  /** False for what only other arms than the one being printed bind. */
  private mayBeBound(name: string): boolean {
    if (this.guard === true || isBuiltin(name)) return true;
    const guards = guardsOfName(name, this.module.body, true);
    return guards.length === 0 || canHold(combine("and", [this.guard, combine("or", guards)]));
  }

  private freshName(base: string, isVisible: (bound: string) => boolean): string {
    // Two leading underscores would be mangled inside a class.
    const stem = `_${base.replace(/^_+/, "")}`;
    let name = stem;
    for (let count = 2; this.isBound(name) || !isVisible(name); count++) name = `${stem}_${count}`;
    return name;
  }

  private fromImport(module: string, member: string, name: string): ImportDeclaration {
    return { kind: "import", name, module, member, relative: relativeModule(module, this.module) };
  }
}

/** Imports are relative inside a package, so that its stubs hold wherever it is put. */
export function relativeModule(module: string, { name, isPackage }: Module): string | undefined {
  if (!(isPackage || name.includes(".")) || firstPart(module) !== firstPart(name)) return undefined;
  let base = isPackage ? name : parentOf(name);
  let dots = ".";
  for (; module !== base && !module.startsWith(`${base}.`); dots += ".") base = parentOf(base);
  return dots + module.slice(base.length + 1);
}

/** What these hold is the same everywhere. */
const PORTABLE = words("builtins sys abc _typeshed typing typing_extensions collections.abc");

const NEEDED_ANYWHERE = words("builtins sys abc _typeshed");

/** A name that the source imports from one of these serves for the same name of the other. */
const TYPING_TWINS = new Map([
  ["typing", "typing_extensions"],
  ["typing_extensions", "typing"],
  ["collections.abc", "typing"],
]);

const isPlain = (declaration: ImportDeclaration): boolean =>
  declaration.member === undefined && !declaration.isAliased && declaration.name !== "*";

const targetOf = ({ module, member = "" }: ImportDeclaration): string =>
  fullName({ kind: "name", module, name: member });

/** `import a.b` and `import a.c` bind one name, and are needed apart. */
const usageKey = (declaration: ImportDeclaration): string =>
  isPlain(declaration) ? declaration.module : declaration.name;

function guardsOfName(name: string, body: Module["body"], outer: Condition): Condition[] {
  if (!memberIndex(body).has(name)) return [];
  return body.flatMap((each) => {
    if (each.kind !== "branch") return each.name === name ? [outer] : [];
    return armGuards(each).flatMap((guard, at) =>
      guardsOfName(name, each.arms[at]?.body ?? [], combine("and", [outer, guard])),
    );
  });
}

function legalPath(dotted: string): string {
  return dotted === "" || isIdentifier(dotted)
    ? dotted
    : dotted.split(".").map(legalName).join(".");
}

function verbatimImports(
  body: Module["body"],
  found: ImportDeclaration[] = [],
): ImportDeclaration[] {
  for (const member of members(body)) {
    if (member.kind === "class") verbatimImports(member.body, found);
    else if (member.kind === "verbatim") found.push(...member.imports);
  }
  return found;
}
