import type { ImportDeclaration, Module, VerbatimDeclaration } from "../model/declaration";
import type { Finding } from "../model/finding";
import { absoluteModule, firstPart, isBuiltin } from "../model/names";
import { findMembers, memberIndex } from "../model/walk";
import { nameKindsOf } from "../signatures/source/name-kinds";
import { splitDotted, usualModuleOf } from "../signatures/well-known";
import type { Statement } from "../syntax/ast";
import type { Pattern, PatternImport } from "../syntax/pattern-file";
import { dottedName, forEachNode, forEachStatement, nodesOf } from "../syntax/walk";

/** A pattern's block, as it was put into one stub. */
export interface Block {
  declaration: VerbatimDeclaration;
  pattern: Pattern;
  body: Statement[];
  /** The path of the class that holds it, or empty. */
  owner: string;
}

/**
 * Fills in each block's imports: those it asks for, and those that its text plainly needs. Under
 * nanobind a block may rely on whatever the rest of the stub happens to import.
 */
export function supplyImports(
  blocks: readonly Block[],
  module: Module,
): { supplied: Set<string>; findings: Finding[] } {
  const supplied = new Set<string>();
  for (const { declaration, pattern, body, owner } of blocks) {
    declaration.imports = pattern.imports.map((each) => importOf(each, module));
    for (const { name } of declaration.imports) supplied.add(name);
    if (!owner) for (const name of nameKindsOf(body).keys()) supplied.add(name);
  }
  const scope = memberIndex(module.body);
  const hasStar = scope.has("*") || supplied.has("*");
  const findings = new Map<string, Finding>();
  for (const { declaration, pattern, body, owner } of blocks) {
    const { bound, read } = namesIn(body);
    for (const dotted of read) {
      const first = firstPart(dotted);
      const isSibling = owner && findMembers(module.body, `${owner}.${first}`).length > 0;
      if (bound.has(first) || supplied.has(first) || isSibling) continue;
      const own = scope.get(first);
      const imports = own?.filter((each) => each.kind === "import") ?? [];
      const needed = own || isBuiltin(first) ? imports : guessImport(dotted);
      if (needed) declaration.imports.push(...needed);
      else if (!hasStar) {
        const message = `\`${first}\` is not defined in \`${module.name}\`. Add \`\\from module import ${first}\` to this rule.`;
        const finding = { rule: "unknown-name", severity: "warning", message } as const;
        findings.set(`${pattern.query} ${first}`, { ...finding, ...pattern.place });
      }
    }
  }
  return { supplied, findings: [...findings.values()] };
}

function importOf({ module, member, alias }: PatternImport, into: Module): ImportDeclaration {
  if (member === undefined) {
    return { kind: "import", name: alias ?? firstPart(module), module, isAliased: Boolean(alias) };
  }
  const declaration = { kind: "import", name: alias ?? member, member } as const;
  const isReexported = alias === member;
  if (!module.startsWith(".")) return { ...declaration, module, isReexported };
  const absolute = absoluteModule(module, into) ?? module.replace(/^\.+/, "");
  return { ...declaration, module: absolute, relative: module, isReexported };
}

function guessImport(dotted: string): ImportDeclaration[] | undefined {
  const first = firstPart(dotted);
  const home = usualModuleOf(first);
  if (home) return [{ kind: "import", name: first, module: home, member: first }];
  if (dotted === first) return undefined;
  return [{ kind: "import", name: first, module: splitDotted(dotted).module }];
}

/** The names that statements bind, at any depth, and the dotted names that they read. */
function namesIn(body: Statement[]): { bound: Set<string>; read: Set<string> } {
  const bound = new Set(nameKindsOf(body).keys());
  const read = new Set<string>();
  const visit = (statement: Statement): void => {
    if ("typeParameters" in statement) {
      for (const { name } of statement.typeParameters) bound.add(name);
    }
    if (statement.kind === "function" || statement.kind === "class") {
      for (const name of nameKindsOf(statement.body).keys()) bound.add(name);
      forEachStatement(statement.body, visit);
    }
    for (const root of nodesOf(statement)) {
      forEachNode(root, (node) => {
        const dotted = dottedName(node);
        if (dotted) read.add(dotted);
        return !dotted;
      });
    }
  };
  forEachStatement(body, visit);
  return { bound, read };
}
