import type {
  ClassDeclaration,
  Declaration,
  Module,
  NamedDeclaration,
} from "../../model/declaration";
import { joinDotted } from "../../model/names";
import { memberIndex } from "../../model/walk";
import { moduleSet } from "../../passes/module-set";
import { Hierarchy } from "../../semantic/hierarchy";
import { Resolver } from "../../semantic/resolver";
import type { Library } from "../../stubs/updating/library";
import type { SyntaxTree } from "../../syntax/ast";
import type { Scope, Stub } from "./stub";

/** A hand-written stub and its source, both read as the same module. */
export interface Pair {
  stub: Stub;
  stubTree: SyntaxTree;
  stubModule: Module;
  sourceTree: SyntaxTree;
  sourceModule: Module;
  /** The source's file name, for messages. */
  sourceName: string;
  /** The paths that the stub marks `# stubwright: keep`, which differ on purpose. */
  kept: ReadonlySet<string>;
  /** Both as a merge reads them, for the fixes. */
  library(): Library;
}

/** The module, or a class that both sides declare once. */
export interface SharedScope {
  path: string;
  scope: Scope;
  inStub: readonly Declaration[];
  inSource: readonly Declaration[];
  /** Absent for the module. */
  classes?: { inStub: ClassDeclaration; inSource: ClassDeclaration };
}

export function* sharedScopes(pair: Pair): Generator<SharedScope> {
  const { stub, stubModule, sourceModule } = pair;
  const pending: SharedScope[] = [
    { path: "", scope: stub.module, inStub: stubModule.body, inSource: sourceModule.body },
  ];
  for (const shared of pending) {
    yield shared;
    for (const [name, items] of shared.scope.bindings) {
      const [inStub, inSource] = [
        soleMember(shared.inStub, name),
        soleMember(shared.inSource, name),
      ];
      const scope = items.length === 1 && items[0]?.inner;
      if (!scope || inStub?.kind !== "class" || inSource?.kind !== "class") continue;
      const path = joinDotted(shared.path, name);
      pending.push({
        path,
        scope,
        inStub: inStub.body,
        inSource: inSource.body,
        classes: { inStub, inSource },
      });
    }
  }
}

/** Nothing where branches declare the name in several ways. */
export function soleMember(
  body: readonly Declaration[],
  name: string,
): NamedDeclaration | undefined {
  const found = memberIndex(body).get(name);
  return found?.length === 1 ? found[0] : undefined;
}

const ADDS_NO_MEMBERS = /^(?:builtins\.object|abc\.ABC|typing\.(?:Generic|Protocol|TypedDict))$/;

const MOST_ANCESTORS = 64;
const hierarchies = new WeakMap<Module, Hierarchy>();

/** A class with its ancestors in the same module, and the full names of their other bases. */
export function lineageOf(
  module: Module,
  declaration: ClassDeclaration,
): { classes: ClassDeclaration[]; foreignBases: string[] } {
  const hierarchy = hierarchies.get(module) ?? new Hierarchy(new Resolver(moduleSet([module])));
  hierarchies.set(module, hierarchy);
  const ancestors = hierarchy.ancestors({ module, path: declaration.name, declaration });
  // Each member is looked for in all of them, so those beyond count as a base of unknown name.
  const near =
    ancestors.length > MOST_ANCESTORS ? [...ancestors.slice(0, MOST_ANCESTORS), ""] : ancestors;
  return {
    classes: [
      declaration,
      ...near.flatMap((each) => (typeof each === "string" ? [] : each.declaration)),
    ],
    foreignBases: near.filter((each) => typeof each === "string"),
  };
}

/** Whether a class has a member or may inherit it, as it may from any base in another module. */
export function mayHave(module: Module, owner: ClassDeclaration, name: string): boolean {
  const { classes, foreignBases } = lineageOf(module, owner);
  return (
    classes.some(
      ({ body }) => memberIndex(body).has(name) || memberIndex(body).has("__getattr__"),
    ) || foreignBases.some((base) => !ADDS_NO_MEMBERS.test(base) && !isPlainMemberOf(base, name))
  );
}

/** An enum's members and an exception's own attributes come from no base. */
function isPlainMemberOf(base: string, name: string): boolean {
  const isKnown = /^enum\.|^builtins\.\w*(?:Exception|Error|Warning)$/.test(base);
  return (
    isKnown &&
    !/^(?:_.*|name|value|args|errno|strerror|filename2?|add_note|with_traceback)$/.test(name)
  );
}
