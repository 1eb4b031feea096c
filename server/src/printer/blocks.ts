import type { Branch, ClassDeclaration, Declaration } from "../model/declaration";
import { type Expression, typing } from "../model/expression";
import { joinDotted, legalName } from "../model/names";
import { armGuards } from "../semantic/conditions";
import { isBeforeVersion, waiversForTest } from "./conventions/branches";
import { noqa } from "./conventions/waivers";
import {
  type Printed,
  printAlias,
  printClass,
  printDocstring,
  printExports,
  printSignature,
  printVariable,
  type Site,
  withIgnore,
} from "./declarations";
import { exposedLayout } from "./expressions";
import { printImports } from "./imports";
import { indentOf, render } from "./layout";
import type { ClassScope, Names } from "./names";
import { DEFAULT_LINE_LENGTH, type Style } from "./style";

export interface BlockSite extends Site {
  names: Names;
  style: Style;
  scope?: ClassScope;
}

/** At the left margin, though `scope` may say that the text is for a class. */
export function siteFor(names: Names, style: Style, scope?: ClassScope): BlockSite {
  return {
    names,
    style,
    scope,
    depth: 0,
    width: style.line_length ?? DEFAULT_LINE_LENGTH,
    hasDocstrings: style.include_docstrings,
    spelling: { name: (name) => names.spell(name, scope), unionStyle: style.union_style },
  };
}

export function printStatements(body: readonly Declaration[], site: BlockSite): Printed[] {
  const imports = body.filter((declaration) => declaration.kind === "import");
  const statements: Printed[] = [];
  if (imports.length > 0) {
    statements.push({
      kind: "import",
      text: printImports(imports, site.depth, site.style).join("\n\n"),
    });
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
    ...outer,
    scope,
    depth: outer.depth + 1,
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

function printBranch(branch: Branch, site: BlockSite): Printed {
  const { arms } = branch;
  const guards = armGuards(branch);
  const inner = { ...site, depth: site.depth + 1 };
  let text = "";
  let last: Printed | undefined;
  for (const [index, { condition, body }] of arms.entries()) {
    const test = condition && exposedLayout(condition, site.spelling);
    if (index > 0) text += last?.kind === "class" ? "\n\n" : "\n";
    const statements = site.names.under(guards[index], () => printStatements(body, inner));
    const block = joinStatements(statements, inner.depth) || `${indentOf(inner.depth)}...`;
    const header = render(test ? [index ? "elif " : "if ", test, ":"] : "else:", site);
    text += `${condition ? withTestWaivers(header, condition, !arms.at(-1)?.condition, site) : header}\n${block}`;
    last = statements.at(-1);
  }
  return { kind: "branch", text, last };
}

/** A linter reports each part of a long test on the line of that part. */
function withTestWaivers(
  header: string,
  test: Expression,
  hasElse: boolean,
  { style }: BlockSite,
): string {
  const order = hasElse && isBeforeVersion(test) ? ["PYI066"] : [];
  // ruff passes over the test of an `elif`, and would report a waiver there as unused.
  const waive = (rules: string[]): string | undefined =>
    noqa(/^ *elif/.test(header) ? rules.map((rule) => rule.replace(/^PYI(00[28])/, "Y$1")) : rules);
  const comment = waive([...waiversForTest(test, !style.target_version), ...order]);
  if (!header.includes("\n")) return withIgnore(header, comment);
  return header.replace(
    /^.*sys\.platform(?:\.| .= "(?!linux"|win32"|cygwin"|darwin")).*$/gm,
    (line) => withIgnore(line, waive([line.includes(".startswith") ? "PYI002" : "PYI008"])),
  );
}
