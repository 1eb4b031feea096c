import type { ImportDeclaration } from "../model/declaration";
import { firstPart } from "../model/names";
import { isStandardModule } from "../model/standard-library";
import { INDENT, LINE_WIDTH } from "./layout";

/**
 * Import statements, merged and sorted, in sections: the standard library, other packages, then
 * relative ones. Star imports keep their order and lead, so that named imports win over them.
 */
export function printImports(imports: readonly ImportDeclaration[], depth: number): string[] {
  const indent = INDENT.repeat(depth);
  const stars = imports
    .filter(({ name }) => name === "*")
    .map((star) => `${indent}from ${star.relative ?? star.module} import *`);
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
    .map(({ module, name, isAliased, isReexported }) => {
      const hasAlias = isAliased || (isReexported && name === module);
      return `${indent}import ${module}${hasAlias ? ` as ${name}` : ""}`;
    });
  return [...new Set(lines)].sort();
}

function fromImports(imports: ImportDeclaration[], indent: string): string[] {
  const byModule = new Map<string, Set<string>>();
  for (const { module, relative, member, name, isReexported } of imports) {
    if (member === undefined) continue;
    const items = byModule.get(relative ?? module) ?? new Set();
    items.add(name !== member || isReexported ? `${member} as ${name}` : name);
    byModule.set(relative ?? module, items);
  }
  return [...byModule.keys()].sort().map((module) => {
    const items = [...(byModule.get(module) ?? [])].sort();
    const head = `${indent}from ${module} import `;
    const line = head + items.join(", ");
    if (line.length <= LINE_WIDTH) return line;
    return `${head}(\n${items.map((item) => `${indent}${INDENT}${item},\n`).join("")}${indent})`;
  });
}
