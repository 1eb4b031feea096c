import type { Declaration, Module } from "../../model/declaration";
import { isDunder } from "../../model/names";
import { descendants, members } from "../../model/walk";
import type { Wanted } from "./facts";
import type { Found, StubScopes } from "./stub-scopes";

/** What the probe must look up for one stub, on any branch. */
export function wantedNames(module: Module, scopes: StubScopes): Wanted {
  const inside = (body: readonly Declaration[], owner: string): Wanted =>
    [...scopes.scope(body)].map(([name, twins]) => [
      mangled(name, owner),
      insideClasses(twins.map(({ declaration }) => declaration)),
    ]);
  const insideClasses = (declarations: Declaration[]): Wanted | null => {
    const classes = declarations.filter((each) => each.kind === "class");
    return classes.length > 0 ? classes.flatMap(({ body, name }) => inside(body, name)) : null;
  };
  return [...scopes.exports(module)].map(([name, found]) => {
    const followed = found.map((each) => scopes.follow(each).declaration);
    const own = insideClasses(followed);
    if (!own) return [name, own];
    // Of two entries for one name, the probe takes the later.
    return [
      name,
      [...found.flatMap((each) => inheritedMethods(scopes.follow(each), scopes)), ...own],
    ];
  });
}

function inheritedMethods({ declaration, module }: Found, scopes: StubScopes): Wanted {
  if (declaration.kind !== "class") return [];
  const bases = scopes.ancestry(declaration, module).classes.slice(1);
  return bases.flatMap((base) =>
    members(base.declaration.body)
      .filter(({ kind }) => kind === "function")
      .map(({ name }): Wanted[number] => [name, null]),
  );
}

/** The bases of a stub's classes that only the interpreter can tell about. */
export function outsideBases(module: Module, scopes: StubScopes): string[] {
  const followed = [...scopes.exports(module).values()].flat().map((each) => scopes.follow(each));
  return followed.flatMap(({ declaration, module: owner }) =>
    [...descendants([declaration])].flatMap(([, each]) =>
      each.kind === "class" ? scopes.ancestry(each, owner).outside : [],
    ),
  );
}

/** Python renames `__secret` in a class to `_Class__secret`. */
export function mangled(name: string, owner: string): string {
  const isMangled = name.startsWith("__") && !isDunder(name);
  return isMangled ? `_${owner.replace(/^_+/, "")}${name}` : name;
}
