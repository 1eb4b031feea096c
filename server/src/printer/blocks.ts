import type { Branch, ClassDeclaration, Declaration } from "../model/declaration";
import { type Expression, typing } from "../model/expression";
import { joinDotted, legalName } from "../model/names";
import { armGuards } from "../semantic/conditions";
import { isBeforeVersion, waiversForTest } from "./conventions/branches";
import { noqa } from "./conventions/waivers";
import {
  type PrintContext,
  type Printed,
  printAlias,
  printClass,
  printDocstring,
  printExports,
  printSignature,
  printVariable,
  withIgnore,
} from "./declarations";
import { exposedLayout } from "./expressions";
import { printImports } from "./imports";
import { indentOf, render } from "./layout";
import type { ClassScope, Names } from "./names";
import { DEFAULT_LINE_LENGTH, type Style } from "./style";

export interface BlockContext extends PrintContext {
  names: Names;
  style: Style;
  scope?: ClassScope;
}

/** At the left margin, though `scope` may say that the text is for a class. */
export function contextFor(names: Names, style: Style, scope?: ClassScope): BlockContext {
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

export function printStatements(body: readonly Declaration[], context: BlockContext): Printed[] {
  const imports = body.filter((declaration) => declaration.kind === "import");
  const statements: Printed[] = [];
  if (imports.length > 0) {
    statements.push({
      kind: "import",
      text: printImports(imports, context.depth, context.style).join("\n\n"),
    });
  }
  for (const declaration of body) statements.push(...printDeclarationAt(declaration, context));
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

function printDeclarationAt(declaration: Declaration, context: BlockContext): Printed[] {
  switch (declaration.kind) {
    case "function": {
      const { name, signatures } = declaration;
      const leading = signatures.length > 1 ? [context.spelling.name(typing("overload"))] : [];
      return signatures.map((signature) => printSignature(name, signature, leading, context));
    }
    case "property": {
      const { name, getter, setter, deleter } = declaration;
      const printed = [printSignature(name, getter, [], context)];
      if (setter)
        printed.push(printSignature(name, setter, [`${legalName(name)}.setter`], context));
      if (deleter)
        printed.push(printSignature(name, deleter, [`${legalName(name)}.deleter`], context));
      return printed;
    }
    case "class":
      return [printClass(declaration, printClassBody(declaration, context), context)];
    case "variable":
      return [printVariable(declaration, context)];
    case "alias":
      return [printAlias(declaration, context)];
    case "exports":
      return [printExports(declaration, context)];
    case "verbatim": {
      const text = declaration.text.replace(/^(?=.)/gm, indentOf(context.depth));
      const keyword = /^(?:async )?(def|class) /m.exec(declaration.text)?.[1];
      const kind = keyword === "def" ? "function" : keyword ? "class" : "other";
      return text ? [{ kind, text, isOneLiner: text.endsWith(": ...") }] : [];
    }
    case "branch":
      return [printBranch(declaration, context)];
    case "import":
      return [];
  }
}

function printClassBody(declaration: ClassDeclaration, outer: BlockContext): string {
  const scope = { path: joinDotted(outer.scope?.path ?? "", declaration.name), declaration };
  const context: BlockContext = {
    ...outer,
    scope,
    depth: outer.depth + 1,
    spelling: {
      name: (name) => outer.names.spell(name, scope),
      unionStyle: outer.spelling.unionStyle,
    },
  };
  const statements = printStatements(declaration.body, context);
  const doc = printDocstring(declaration.doc, context);
  if (doc) statements.unshift({ kind: "docstring", text: doc });
  return joinStatements(statements, context.depth);
}

function printBranch(branch: Branch, context: BlockContext): Printed {
  const { arms } = branch;
  const guards = armGuards(branch);
  const inner = { ...context, depth: context.depth + 1 };
  let text = "";
  let last: Printed | undefined;
  for (const [index, { condition, body }] of arms.entries()) {
    const test = condition && exposedLayout(condition, context.spelling);
    if (index > 0) text += last?.kind === "class" ? "\n\n" : "\n";
    const statements = context.names.under(guards[index], () => printStatements(body, inner));
    const block = joinStatements(statements, inner.depth) || `${indentOf(inner.depth)}...`;
    const header = render(test ? [index ? "elif " : "if ", test, ":"] : "else:", context);
    text += `${condition ? withTestWaivers(header, condition, !arms.at(-1)?.condition, context) : header}\n${block}`;
    last = statements.at(-1);
  }
  return { kind: "branch", text, last };
}

/** A linter reports each part of a long test on the line of that part. */
function withTestWaivers(
  header: string,
  test: Expression,
  hasElse: boolean,
  { style }: BlockContext,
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
