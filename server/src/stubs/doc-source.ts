import type { ClassDeclaration, Module, NamedDeclaration } from "../model/declaration";
import { fullName, headName, type Name } from "../model/expression";
import { firstPart, joinDotted, parentOf } from "../model/names";
import { docOf, memberIndex } from "../model/walk";

/** Where the docstrings for one stub come from. */
export interface DocSource {
  moduleDoc?: string;
  /** What the source declares at a dotted path. There are several when branches each declare it. */
  find(path: string, kind: "class" | "function" | "variable"): NamedDeclaration[];
}

/** The docstrings of one module, with no other in sight. */
export function docsOfModule(module: Module): DocSource {
  return docsOfPackage([module])(module.name);
}

/**
 * The docstrings for the stub of each module. A name is followed through imports, assignments and
 * base classes as Python would. One that the module lacks is looked for in all the others.
 */
export function docsOfPackage(all: readonly Module[]): (moduleName: string) => DocSource {
  const modules: Modules = new Map(all.map((module) => [module.name, module]));
  return (moduleName) => {
    const module = modules.get(moduleName);
    return {
      moduleDoc: module?.doc,
      find(path, kind) {
        // In a stub, `Old = New` is a name for a class, whose text an editor finds by itself.
        const search = (): Search => ({ modules, followsAliases: kind !== "variable" });
        const head = firstPart(path);
        const isBound = module && bindings(module, head, search()).length > 0;
        if (isBound) return lookUp(module, path, search()).map(({ declaration }) => declaration);
        const homes = all.filter((other) =>
          memberIndex(other.body)
            .get(head)
            ?.some((each) => (path === head ? isAlike(each, kind) : each.kind === "class")),
        );
        const found = homes
          .map((home) => lookUp(home, path, search()).map(({ declaration }) => declaration))
          .filter((declarations) => declarations.length > 0);
        const texts = new Set(found.map((declarations) => declarations.map(docOf).find(Boolean)));
        return (texts.size === 1 && found[0]) || [];
      },
    };
  };
}

type Modules = ReadonlyMap<string, Module>;

interface Search {
  modules: Modules;
  followsAliases: boolean;
  /** Counts the references followed, so that a cycle or a thicket of star imports ends. */
  steps?: number;
}

interface Found {
  module: Module;
  declaration: NamedDeclaration;
}

const MOST_STEPS = 1000;

function isAlike({ kind }: NamedDeclaration, wanted: string): boolean {
  return kind === wanted || (kind === "alias" && wanted === "variable");
}

function lookUp(module: Module, path: string, search: Search): Found[] {
  const [head = "", ...rest] = path.split(".");
  const follow = (found: Found[], isLast: boolean, owner?: Found): Found[] =>
    found.flatMap((each) =>
      isLast && !search.followsAliases ? each : target(each, search, owner),
    );
  let found = follow(bindings(module, head, search), rest.length === 0);
  for (const [at, part] of rest.entries()) {
    found = found.flatMap((owner) =>
      follow(member(owner, part, search), at === rest.length - 1, owner),
    );
  }
  return found;
}

/** What a module's name is bound to. An import that leads out of sight is returned as it is. */
function bindings(module: Module, name: string, search: Search): Found[] {
  if (isSpent(search)) return [];
  const index = memberIndex(module.body);
  const through = (from: string, member: string): Found[] => {
    const other = search.modules.get(from);
    return other && other !== module ? bindings(other, member, search) : [];
  };
  const own = (index.get(name) ?? []).flatMap((declaration): Found | Found[] => {
    const isMember = declaration.kind === "import" && declaration.member;
    const found = isMember ? through(declaration.module, isMember) : [];
    return found.length > 0 ? found : { module, declaration };
  });
  if (own.length > 0) return own;
  for (const star of (index.get("*") ?? []).toReversed()) {
    const found = star.kind === "import" ? through(star.module, name) : [];
    if (found.length > 0) return found;
  }
  return [];
}

/** What `name = other` stands for, unless it has a docstring of its own. */
function target(found: Found, search: Search, owner?: Found): Found[] {
  const { module, declaration } = found;
  const name =
    declaration.kind === "variable" || declaration.kind === "alias" ? aliased() : undefined;
  if (!name || isSpent(search)) return [found];
  const siblings = owner && name.module === "" ? member(owner, name.name, search) : [];
  const targets = siblings.length > 0 ? siblings : resolve(name, module, search);
  return targets.length > 0 ? targets : [found];

  function aliased(): Name | undefined {
    if (docOf(declaration)) return undefined;
    if (declaration.kind === "alias") return headName(declaration.target);
    if (declaration.kind !== "variable") return undefined;
    if (declaration.value?.kind === "name") return declaration.value;
    return declaration.clues?.find((clue) => clue.kind === "name")?.name;
  }
}

function resolve(name: Name, from: Module, search: Search): Found[] {
  const dotted = name.module ? fullName(name) : joinDotted(from.name, name.name);
  for (let home = parentOf(dotted); home; home = parentOf(home)) {
    const module = search.modules.get(home);
    if (module) return lookUp(module, dotted.slice(home.length + 1), search);
  }
  return [];
}

function member(owner: Found, name: string, search: Search): Found[] {
  // Of a base that is reached twice the last place counts, as in Python's method resolution order.
  const line = lineage(owner, search);
  const ordered = line.filter(
    (each, at) => line.findLastIndex((other) => other.declaration === each.declaration) === at,
  );
  for (const { module, declaration } of ordered) {
    const found = memberIndex(declaration.body).get(name);
    if (found) return found.map((each) => ({ module, declaration: each }));
  }
  return [];
}

function lineage(
  { module, declaration }: Found,
  search: Search,
): { module: Module; declaration: ClassDeclaration }[] {
  if (declaration.kind !== "class") return [];
  const bases = declaration.bases.flatMap((base) => {
    const name = headName(base);
    if (!name || isSpent(search)) return [];
    const found = resolve(name, module, search);
    return found.filter((each) => each.declaration !== declaration);
  });
  return [{ module, declaration }, ...bases.flatMap((base) => lineage(base, search))];
}

function isSpent(search: Search): boolean {
  search.steps = (search.steps ?? 0) + 1;
  return search.steps > MOST_STEPS;
}
