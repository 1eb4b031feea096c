import type { ClassDeclaration, Module } from "../../model/declaration";
import { fullName, type Name, named } from "../../model/expression";
import { isDunder, lastPart, parentOf } from "../../model/names";
import { descendants, members } from "../../model/walk";
import { folded, type Library, type Listed, qualify } from "./library";

/** The words that C++ may put before a module's names: `Usd` of `pxr.Usd._usd`, and nothing. */
export function prefixesOf(module: string): string[] {
  return [...new Set([...module.split(".").map(folded).reverse(), ""])];
}

const FEWEST_SHARED_METHODS = 3;

/** Which C++ class, enum or typedef each Python class wraps. */
export class BoundClasses {
  private readonly byPythonName = new Map<string, string>();
  /** A C++ type that two classes claim is known by neither. */
  private readonly byCppName = new Map<string, Name | undefined>();
  /** Every class of the modules, wrapped or not. */
  readonly all: Name[];

  constructor(
    private readonly library: Library,
    modules: readonly Module[],
  ) {
    const classes = modules.flatMap((module) =>
      [...descendants(module.body)].flatMap(([path, declaration]) =>
        declaration.kind === "class" ? [{ name: named(module.name, path), declaration }] : [],
      ),
    );
    this.all = classes.map(({ name }) => name);
    for (const { name, declaration } of classes) {
      this.add(name, this.nested(name) ?? this.byName(name, declaration));
    }
    const namesakes = new Set(this.byCppName.keys());
    for (const { name, declaration } of classes.filter(({ name }) => !this.cppNameOf(name))) {
      const found = this.nested(name) ?? this.byMethods(declaration);
      if (found && !namesakes.has(found)) this.add(name, found);
    }
  }

  cppNameOf(name: Name): string | undefined {
    return this.byPythonName.get(fullName(name));
  }

  pythonNameOf(cppName: string): Name | undefined {
    return this.byCppName.get(cppName);
  }

  private add(name: Name, cppName: string | undefined): void {
    if (!cppName) return;
    this.byPythonName.set(fullName(name), cppName);
    this.byCppName.set(cppName, this.byCppName.has(cppName) ? undefined : name);
  }

  private nested({ module, name }: Name): string | undefined {
    const outer = this.cppNameOf(named(module, parentOf(name)));
    return outer && this.library.resolve(qualify(outer, lastPart(name)), "");
  }

  /** A binding may rename a class. Its methods still tell which it is, when no other comes close. */
  private byMethods({ body }: ClassDeclaration): string | undefined {
    const methods = members(body).filter(
      ({ kind, name }) => kind === "function" && !isDunder(name),
    );
    const names = new Set(methods.map(({ name }) => folded(name)));
    const shared = new Map<string, number>();
    for (const owner of [...names].flatMap((name) => this.library.classesWithMethod(name))) {
      shared.set(owner, (shared.get(owner) ?? 0) + 1);
    }
    const [[best, count] = ["", 0], [, rival] = ["", 0]] = [...shared].sort(
      (left, right) => right[1] - left[1],
    );
    const isSure =
      count >= FEWEST_SHARED_METHODS && count >= 0.75 * names.size && count >= 2 * rival;
    return isSure ? best : undefined;
  }

  /** Of the C++ types of that name, the one that shares the most members, or else the module's name. */
  private byName({ module }: Name, declaration: ClassDeclaration): string | undefined {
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
