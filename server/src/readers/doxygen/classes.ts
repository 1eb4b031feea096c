import type { ClassDeclaration, Module } from "../../model/declaration";
import { fullName, type Name, named } from "../../model/expression";
import { isDunder, lastPart, parentOf } from "../../model/names";
import { descendants, members } from "../../model/walk";
import { folded, type Library, type Listed, qualify } from "./library";

/** The words that C++ may put before a module's names: `Usd` of `pxr.Usd._usd`, and nothing. */
export function prefixesOf(module: string): string[] {
  return [...new Set([...module.split(".").map(folded).reverse(), ""])];
}

/** Which C++ class, enum or typedef each Python class wraps. */
export class BoundClasses {
  private readonly byPythonName = new Map<string, string>();
  /** A C++ type that two classes claim is known by neither. */
  private readonly byCppName = new Map<string, Name | undefined>();
  /** Every class of the modules, wrapped or not. */
  readonly all: Name[] = [];

  constructor(
    private readonly library: Library,
    modules: readonly Module[],
  ) {
    for (const module of modules) {
      for (const [path, declaration] of descendants(module.body)) {
        if (declaration.kind === "class") this.add(named(module.name, path), declaration);
      }
    }
  }

  cppNameOf(name: Name): string | undefined {
    return this.byPythonName.get(fullName(name));
  }

  pythonNameOf(cppName: string): Name | undefined {
    return this.byCppName.get(cppName);
  }

  private add(name: Name, declaration: ClassDeclaration): void {
    this.all.push(name);
    const outer = this.cppNameOf(named(name.module, parentOf(name.name)));
    const inner = outer && this.library.resolve(qualify(outer, lastPart(name.name)), "");
    const cppName = inner || this.choose(name, declaration);
    if (!cppName) return;
    this.byPythonName.set(fullName(name), cppName);
    this.byCppName.set(cppName, this.byCppName.has(cppName) ? undefined : name);
  }

  /** Of the C++ types of that name, the one that shares the most members, or else the module's name. */
  private choose({ module }: Name, declaration: ClassDeclaration): string | undefined {
    const prefixes = prefixesOf(module);
    const own = members(declaration.body).filter(({ name }) => !isDunder(name));
    const rank = (candidate: Listed<unknown>, prefix: string): number => {
      const listed = this.library.classNamed(candidate.name);
      const isShared = (name: string): boolean =>
        [name, `get${name}`].some(
          (each) => this.library.classMembers(candidate.name, each).length > 0,
        );
      const shared = listed ? own.filter(({ name }) => isShared(name)).length : 0;
      const isNear =
        prefix !== "" ||
        candidate.scope.split("::").some((part) => part && prefixes.includes(folded(part)));
      const isNested = this.library.classNamed(candidate.scope) !== undefined;
      // A class whose methods are all different only has the same name.
      const hasMethods = listed && own.some(({ kind }) => kind === "function");
      if (shared === 0 && !isNear && (hasMethods || (isNested && listed))) return 0;
      const isSpelledSo = candidate.name.endsWith(declaration.name);
      return 1 + shared * 8 + (isNear ? 4 : 0) + (isNested ? 0 : 2) + (isSpelledSo ? 1 : 0);
    };
    const [best, second] = prefixes
      .flatMap((prefix) =>
        this.library
          .typesEndingIn(prefix + declaration.name)
          .map((each) => ({ name: each.name, rank: rank(each, prefix) })),
      )
      .sort((left, right) => right.rank - left.rank);
    return best && best.rank > (second?.rank ?? 0) ? best.name : undefined;
  }
}
