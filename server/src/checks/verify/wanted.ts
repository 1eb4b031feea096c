import type { Declaration, Module } from "../../model/declaration";
import { isDunder } from "../../model/names";
import { descendants } from "../../model/walk";
import type { Wanted } from "./facts";
import type { StubScopes } from "./stub-scopes";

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
    return [name, insideClasses(followed)];
  });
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
