import type { Declaration, NamedDeclaration } from "../model/declaration";
import { forEachName, type Name } from "../model/expression";
import { firstPart, isPrivate } from "../model/names";
import { descendants, forEachExpression, mapMembers, members } from "../model/walk";
import { joinStatements, printStatements, siteFor } from "../printer/blocks";
import { INDENT } from "../printer/layout";
import { type ClassScope, Names } from "../printer/names";
import { DEFAULT_STYLE } from "../printer/style";
import { lineEndOf, withLineEnds } from "../stubs/line-ends";
import { tokenize } from "../syntax/tokens";
import { type Pair, type SharedScope, soleMember } from "./reading/pair";
import type { Edit } from "./repair";

export const UPDATE_FROM_SOURCE = "Update from source";

/**
 * Declarations of the source, spelled for one scope of the stub. Every line but the first starts
 * with `indent`. `needs` adds the imports, type variables and private types that they refer to.
 */
export function spellFor(
  pair: Pair,
  { path, classes }: SharedScope,
  declarations: Declaration[],
  indent: string,
): { text: string; needs: Edit[] } {
  const { stub } = pair;
  const names = namesOf(pair);
  const print = (body: Declaration[], scope: ClassScope | undefined, margin: string): string => {
    const site = siteFor(names, DEFAULT_STYLE, scope);
    const step = margin.includes("\t") || stub.text.includes("\n\t") ? "\t" : INDENT;
    const text = joinStatements(printStatements(body, site), 0).replace(
      /\n((?: {4})*)(?=.)/g,
      (_, spaces: string) => `\n${margin}${step.repeat(spaces.length / INDENT.length)}`,
    );
    return withLineEnds(text, lineEndOf(stub.text));
  };
  const shown = mapMembers(declarations, publicPart);
  const text = print(shown, classes && { path, declaration: classes.inStub }, indent);
  const helpers = helpersOf(pair, shown).map((helper) => print([helper], undefined, ""));
  // The names serve the whole stub, so they hold what other declarations need too.
  const used = new Set(tokenize([text, ...helpers].join("\n")).map((token) => token.text));
  for (const [name, alias] of names.aliases)
    if (used.has(alias)) helpers.push(`${alias} = ${name}`);
  const imports = names.added
    .filter(({ name }) => used.has(name))
    .map(({ module, relative, member, name, isAliased }) =>
      member === undefined
        ? { name: module, alias: isAliased ? name : undefined }
        : { from: relative ?? module, name: member, alias: name === member ? undefined : name },
    );
  return {
    text,
    needs: [...stub.importer.add(...imports), ...helpers.map((code) => stub.importer.below(code))],
  };
}

/** The module's own names that the stub lacks, and that nobody would ask for by themselves. */
function helpersOf({ stub, sourceModule }: Pair, body: Declaration[]): NamedDeclaration[] {
  const helpers = new Map<string, NamedDeclaration>();
  const own = new Set(members(body).map(({ name }) => name));
  const note = ({ module, name: dotted }: Name): void => {
    const name = firstPart(dotted);
    if (
      module !== sourceModule.name ||
      helpers.has(name) ||
      own.has(name) ||
      stub.module.bindings.has(name)
    )
      return;
    const found = soleMember(sourceModule.body, name);
    const isTypeVariable = found?.kind === "variable" && found.value?.kind === "call";
    if (found && found.kind !== "import" && (isPrivate(name) || isTypeVariable))
      helpers.set(name, publicPart(found));
  };
  const search = (declarations: Declaration[]): void => {
    for (const [, each] of descendants(declarations))
      forEachExpression(each, (expression) => forEachName(expression, note));
  };
  search(body);
  for (const helper of helpers.values()) search([helper]);
  return [...helpers.values()];
}

const namesByPair = new WeakMap<Pair, Names>();

/** One choice of spellings for all fixes, so that no two import different things under one name. */
function namesOf(pair: Pair): Names {
  const known = namesByPair.get(pair);
  if (known) return known;
  // An import must not take a name that the stub may yet get from its source.
  const { stub, stubModule, sourceModule } = pair;
  const coming = members(sourceModule.body).filter(
    ({ kind, name }) => kind !== "import" && !stub.module.bindings.has(name),
  );
  const names = new Names({ ...stubModule, body: [...stubModule.body, ...coming] });
  namesByPair.set(pair, names);
  return names;
}

function publicPart(declaration: NamedDeclaration): NamedDeclaration {
  if (declaration.kind !== "class") return declaration;
  const body = mapMembers(declaration.body, (member) =>
    isPrivate(member.name) || member.name === "__slots__" ? undefined : publicPart(member),
  );
  return { ...declaration, body };
}
