import type {
  ClassDeclaration,
  Declaration,
  Module,
  NamedDeclaration,
} from "../../model/declaration";
import { type Expression, headId, headName, type Name, named } from "../../model/expression";
import { firstPart, isDunder } from "../../model/names";
import { docOf, findMembers, memberIndex, statedMetaclass } from "../../model/walk";
import { moduleSet } from "../../passes/module-set";
import { type Condition, canHold, guardedMembers } from "../../semantic/conditions";
import { type FoundClass, Hierarchy } from "../../semantic/hierarchy";
import { type Found, type Modules, Resolver } from "../../semantic/resolver";

/** Where the docstrings for one stub come from. */
export interface DocSource {
  moduleDoc?: string;
  /** What the source declares at a dotted path. Of branches that each declare it, those that fit `guard`. */
  find(
    path: string,
    kind: "class" | "function" | "variable",
    guard?: Condition,
  ): NamedDeclaration[];
}

/** The docstrings of one module, with no other in sight. */
export function docsOfModule(module: Module): DocSource {
  return docsOfPackage([module])(module.name);
}

/**
 * The docstrings for the stub of each module. A name is followed through imports, assignments and
 * base classes, into `around` too. One that the module lacks is looked for in all of `own`.
 */
export function docsOfPackage(
  own: readonly Module[],
  around: Modules = moduleSet(own),
): (moduleName: string) => DocSource {
  const resolver = new Resolver(around);
  const hierarchy = new Hierarchy(resolver);

  /** What `name = other` stands for, unless it has a docstring of its own. */
  const unaliased = (found: Found | undefined, depth: number): Found | undefined => {
    const name = found && depth < LONGEST_CHAIN && assignedName(found.declaration);
    return (name && unaliased(lookUp(name, depth + 1), depth + 1)) || found;
  };

  const lookUp = (name: Name, depth: number): Found | undefined => {
    const target = resolver.lookup(name);
    if (target.kind !== "found") return undefined;
    let found: Found | undefined = target;
    for (const part of target.rest ? target.rest.split(".") : []) {
      const owner = classOf(found, depth);
      found = owner && (hierarchy.member(owner, part) ?? metaclassMember(owner, part));
    }
    return found;
  };

  /** A class, or that of an instance, whose bound methods a module may export. */
  const classOf = (found: Found | undefined, depth: number): FoundClass | undefined => {
    const owner = unaliased(found, depth);
    if (owner?.declaration.kind === "class") return { ...owner, declaration: owner.declaration };
    const first =
      owner?.declaration.kind === "variable" ? owner.declaration.assignments?.first : undefined;
    const made = first?.kind === "call" && hierarchy.classOf(first.callee);
    return typeof made === "object" ? made : undefined;
  };

  /** Stubs often spell a metaclass's method as a class method. */
  const metaclassMember = (owner: FoundClass, name: string): Found | undefined => {
    const line = [owner, ...hierarchy.ancestors(owner)].filter((each) => typeof each !== "string");
    const written = line.map(({ declaration }) => metaclassOf(declaration)).find(Boolean);
    const metaclass = written && !isDunder(name) && hierarchy.classOf(written);
    return typeof metaclass === "object" ? hierarchy.member(metaclass, name) : undefined;
  };

  /** `from .impl import __doc__` hands a module's text on. */
  const moduleDoc = (name: string): string | undefined => {
    const module = around.get(name);
    const [imported] = memberIndex(module?.body ?? []).get("__doc__") ?? [];
    return (imported?.kind === "import" && around.get(imported.module)?.doc) || module?.doc;
  };

  const declarationsAt = (
    moduleName: string,
    path: string,
    kind: string,
    guard: Condition,
  ): NamedDeclaration[] => {
    const direct = lookUp(named(moduleName, path), 0);
    // In a stub, `Old = New` is a name for a class, whose text an editor finds by itself.
    const found = kind === "variable" ? direct : unaliased(direct, 0);
    const all = found ? findMembers(found.module.body, found.path) : [];
    if (!found || all.length === 1 || typeof guard !== "object") return all;
    return membersUnder(guard, found.module.body, found.path.split("."));
  };

  return (moduleName) => ({
    moduleDoc: moduleDoc(moduleName),
    find(path, kind, guard) {
      const head = firstPart(path);
      const isBound =
        memberIndex(around.get(moduleName)?.body ?? []).has(head) ||
        resolver.lookup(named(moduleName, head)).kind === "found";
      if (isBound) return declarationsAt(moduleName, path, kind, guard);
      const isHome = ({ body }: Module): boolean =>
        memberIndex(body)
          .get(head)
          ?.some((each) => isAlike(each, path === head ? kind : "class")) ?? false;
      const found = own
        .filter(isHome)
        .map((home) => declarationsAt(home.name, path, kind, guard))
        .filter((declarations) => declarations.length > 0);
      const texts = new Set(found.map((declarations) => declarations.map(docOf).find(Boolean)));
      return (texts.size === 1 && found[0]) || [];
    },
  });
}

/** Assignments that lead on for longer than this go round in a circle. */
const LONGEST_CHAIN = 8;

function membersUnder(
  outer: Condition,
  body: readonly Declaration[],
  [name, ...rest]: string[],
): NamedDeclaration[] {
  return guardedMembers(body, outer).flatMap(({ declaration, guard }) => {
    if (declaration.name !== name || !canHold(guard)) return [];
    if (rest.length === 0) return declaration;
    return declaration.kind === "class" ? membersUnder(guard, declaration.body, rest) : [];
  });
}

function isAlike({ kind }: NamedDeclaration, wanted: string): boolean {
  return kind === wanted || (kind === "alias" && wanted === "variable");
}

function assignedName(declaration: NamedDeclaration): Name | undefined {
  if (docOf(declaration)) return undefined;
  if (declaration.kind === "alias") return headName(declaration.target);
  if (declaration.kind !== "variable") return undefined;
  if (declaration.value?.kind === "name") return declaration.value;
  const first = declaration.assignments?.first;
  const isWrapped =
    first?.kind === "call" && /^builtins\.(?:static|class)method$/.test(headId(first));
  const value = isWrapped ? first.args[0]?.value : first;
  return value?.kind === "name" ? value : undefined;
}

function metaclassOf(declaration: ClassDeclaration): Expression | undefined {
  const added = declaration.decorators.find((each) => headId(each).endsWith("six.add_metaclass"));
  if (added?.kind === "call") return added.args[0]?.value;
  return statedMetaclass(declaration);
}
