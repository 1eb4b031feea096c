import type { Branch, ClassDeclaration, Declaration } from "../model/declaration";
import { typing } from "../model/expression";
import { joinDotted, legalName } from "../model/names";
import {
  type Printed,
  printAlias,
  printClass,
  printDocstring,
  printExports,
  printSignature,
  printVariable,
  type Site,
} from "./declarations";
import { exposedLayout } from "./expressions";
import { printImports } from "./imports";
import { indentOf, render } from "./layout";
import type { ClassScope, Names } from "./names";

export interface BlockSite extends Site {
  names: Names;
  scope?: ClassScope;
}

export function printStatements(body: readonly Declaration[], site: BlockSite): Printed[] {
  const imports = body.filter((declaration) => declaration.kind === "import");
  const statements: Printed[] = [];
  if (imports.length > 0) {
    statements.push({ kind: "import", text: printImports(imports, site.depth).join("\n") });
  }
  for (const declaration of body) statements.push(...printDeclarationAt(declaration, site));
  return statements;
}

/** Joins statements with the blank lines that `ruff format` wants in a stub. */
export function joinStatements(statements: readonly Printed[], depth: number): string {
  let text = "";
  let previous: Printed | undefined;
  for (const statement of statements) {
    if (previous) text += hasBlankBetween(previous, statement, depth) ? "\n\n" : "\n";
    text += statement.text;
    previous = statement;
  }
  return text;
}

function hasBlankBetween(previous: Printed, next: Printed, depth: number): boolean {
  if (previous.kind === "docstring" || previous.kind === "import") return true;
  if (previous.kind === "class") {
    return !(previous.isOneLiner && next.kind === "class" && next.isOneLiner && !next.isDecorated);
  }
  if (previous.kind === "function") {
    return (
      !previous.isOneLiner || (next.kind !== "function" && (depth === 0 || next.kind === "class"))
    );
  }
  if (previous.kind === "branch" && endsInDefinition(previous)) return true;
  return depth === 0 && (next.kind !== "other" || previous.kind === "branch");
}

function endsInDefinition({ kind, last }: Printed): boolean {
  return last ? endsInDefinition(last) : kind === "class" || kind === "function";
}

function printDeclarationAt(declaration: Declaration, site: BlockSite): Printed[] {
  switch (declaration.kind) {
    case "function": {
      const { name, signatures } = declaration;
      const leading = signatures.length > 1 ? [site.spelling.name(typing("overload"))] : [];
      return signatures.map((signature) => printSignature(name, signature, leading, site));
    }
    case "property": {
      const { name, getter, setter, deleter } = declaration;
      const printed = [printSignature(name, getter, [], site)];
      if (setter) printed.push(printSignature(name, setter, [`${legalName(name)}.setter`], site));
      if (deleter)
        printed.push(printSignature(name, deleter, [`${legalName(name)}.deleter`], site));
      return printed;
    }
    case "class":
      return [printClass(declaration, printClassBody(declaration, site), site)];
    case "variable":
      return [printVariable(declaration, site)];
    case "alias":
      return [printAlias(declaration, site)];
    case "exports":
      return [printExports(declaration, site)];
    case "verbatim": {
      const text = declaration.text.replace(/^(?=.)/gm, indentOf(site.depth));
      const keyword = /^(?:async )?(def|class) /m.exec(declaration.text)?.[1];
      const kind = keyword === "def" ? "function" : keyword ? "class" : "other";
      return text ? [{ kind, text, isOneLiner: text.endsWith(": ...") }] : [];
    }
    case "branch":
      return [printBranch(declaration, site)];
    case "import":
      return [];
  }
}

function printClassBody(declaration: ClassDeclaration, outer: BlockSite): string {
  const scope = { path: joinDotted(outer.scope?.path ?? "", declaration.name), declaration };
  const site: BlockSite = {
    names: outer.names,
    scope,
    depth: outer.depth + 1,
    hasDocstrings: outer.hasDocstrings,
    spelling: {
      name: (name) => outer.names.spell(name, scope),
      unionStyle: outer.spelling.unionStyle,
    },
  };
  const statements = printStatements(declaration.body, site);
  const doc = printDocstring(declaration.doc, site);
  if (doc) statements.unshift({ kind: "docstring", text: doc });
  return joinStatements(statements, site.depth);
}

function printBranch({ arms }: Branch, site: BlockSite): Printed {
  const inner = { ...site, depth: site.depth + 1 };
  let text = "";
  let last: Printed | undefined;
  for (const [index, { condition, body }] of arms.entries()) {
    const test = condition && exposedLayout(condition, site.spelling);
    if (index > 0) text += last?.kind === "class" ? "\n\n" : "\n";
    const statements = printStatements(body, inner);
    const block = joinStatements(statements, inner.depth) || `${indentOf(inner.depth)}...`;
    text += `${render(test ? [index ? "elif " : "if ", test, ":"] : "else:", site.depth)}\n${block}`;
    last = statements.at(-1);
  }
  return { kind: "branch", text, last };
}
