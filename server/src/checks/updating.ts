import type { Declaration, NamedDeclaration } from "../model/declaration";
import { isPrivate } from "../model/names";
import { mapMembers } from "../model/walk";
import { type BlockSite, joinStatements, printStatements } from "../printer/blocks";
import { INDENT } from "../printer/layout";
import { Names } from "../printer/names";
import { lineEndOf, withLineEnds } from "../stubs/logical-lines";
import type { Pair, SharedScope } from "./reading/pair";
import type { Edit } from "./rule";

export const UPDATE_FROM_SOURCE = "Update from source";

/**
 * A declaration of the source, spelled for one scope of the stub, and the imports that it needs
 * there. Every line but the first starts with `indent`.
 */
export function spellFor(
  pair: Pair,
  { path, classes }: SharedScope,
  declaration: NamedDeclaration,
  indent: string,
): { text: string; imports: Edit[] } {
  const names = namesOf(pair);
  const scope = classes && { path, declaration: classes.inStub };
  const site: BlockSite = {
    names,
    scope,
    depth: 0,
    hasDocstrings: true,
    spelling: { name: (name) => names.spell(name, scope), unionStyle: "modern" },
  };
  const printed = joinStatements(printStatements([publicPart(declaration)], site), 0);
  const step = pair.stub.text.includes("\n\t") || indent.includes("\t") ? "\t" : INDENT;
  const text = printed.replace(
    /\n((?: {4})*)(?=.)/g,
    (_, margin: string) => `\n${indent}${step.repeat(margin.length / INDENT.length)}`,
  );
  const needed = names.added.map(({ module, relative, member, name, isAliased }) =>
    member === undefined
      ? { name: module, alias: isAliased ? name : undefined }
      : { from: relative ?? module, name: member, alias: name === member ? undefined : name },
  );
  const imports = pair.stub.importer.add(...needed);
  return { text: withLineEnds(text, lineEndOf(pair.stub.text)), imports };
}

const unspent = new WeakMap<Pair, Names>();

/** Indexing a stub's names takes time, so one index serves until a declaration adds to it. */
function namesOf(pair: Pair): Names {
  const known = unspent.get(pair);
  if (known && known.added.length + known.aliases.size === 0) return known;
  const names = new Names(pair.stubModule);
  unspent.set(pair, names);
  return names;
}

function publicPart(declaration: NamedDeclaration): Declaration {
  if (declaration.kind !== "class") return declaration;
  const body = mapMembers(declaration.body, (member) =>
    isPrivate(member.name) || member.name === "__slots__" ? undefined : publicPart(member),
  );
  return { ...declaration, body };
}
