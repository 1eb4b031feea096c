import type { ImportDeclaration } from "../model/declaration";
import { firstPart } from "../model/names";
import { isStandardModule } from "../model/standard-library";
import { withIgnore } from "./declarations";
import { INDENT, indentOf, LINE_WIDTH } from "./layout";

/**
 * Import statements, merged and sorted, in sections: the standard library, other packages, then
 * relative ones. Star imports keep their order and lead, so that named imports win over them.
 */
export function printImports(imports: readonly ImportDeclaration[], depth: number): string[] {
  const indent = indentOf(depth);
  const stars = imports
    .filter(({ name }) => name === "*")
    .map((star) =>
      withIgnore(`${indent}from ${star.relative ?? star.module} import *`, star.ignore),
    );
  const sections = [[...new Set(stars)]];
  for (const section of [0, 1, 2]) {
    const chosen = imports.filter((each) => each.name !== "*" && sectionOf(each) === section);
    sections.push([...plainImports(chosen, indent), ...fromImports(chosen, indent)]);
  }
  return sections.filter((lines) => lines.length > 0).map((lines) => lines.join("\n"));
}

function sectionOf({ relative, module }: ImportDeclaration): number {
  return relative ? 2 : isStandardModule(firstPart(module)) ? 0 : 1;
}

function plainImports(imports: ImportDeclaration[], indent: string): string[] {
  const lines = imports
    .filter(({ member }) => member === undefined)
    .map(({ module, name, isAliased, isReexported, ignore }) => {
      const hasAlias = isAliased || (isReexported && name === module);
      return withIgnore(`${indent}import ${module}${hasAlias ? ` as ${name}` : ""}`, ignore);
    });
  return [...new Set(lines)].sort();
}

function fromImports(imports: ImportDeclaration[], indent: string): string[] {
  const statements = new Map<string, { head: string; items: Set<string>; ignore?: string }>();
  for (const { module, relative, member, name, isReexported, ignore } of imports) {
    if (member === undefined) continue;
    const head = `${indent}from ${relative ?? module} import `;
    // Type checkers apply the comment to its own line only.
    const key = head + (ignore ? name : "");
    const statement = statements.get(key) ?? { head, items: new Set(), ignore };
    statement.items.add(name !== member || isReexported ? `${member} as ${name}` : name);
    statements.set(key, statement);
  }
  const sorted = [...statements].sort(([left], [right]) => (left < right ? -1 : 1));
  return sorted.map(([, { head, items, ignore }]) => {
    const names = [...items].sort();
    const line = head + names.join(", ");
    if (line.length <= LINE_WIDTH) return withIgnore(line, ignore);
    const lines = names.map((name) => `${indent}${INDENT}${name},\n`).join("");
    return withIgnore(`${head}(\n${lines}${indent})`, ignore);
  });
}
