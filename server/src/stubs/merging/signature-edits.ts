import type { Annotation, Module, Signature } from "../../model/declaration";
import { type Expression, isConstant, typing } from "../../model/expression";
import type { Position } from "../../model/finding";
import { parentOf } from "../../model/names";
import { descendants, findMembers, signaturesOf } from "../../model/walk";
import { expressionLayout } from "../../printer/expressions";
import { printImports } from "../../printer/imports";
import { flatText } from "../../printer/layout";
import { type ClassScope, Names } from "../../printer/names";
import type { Style } from "../../printer/style";
import type { FunctionStatement, Statement, SyntaxTree } from "../../syntax/ast";
import { lineEnd } from "../../syntax/tokens";
import { docstringNode, forEachStatement } from "../../syntax/walk";
import { type Replacement, splice } from "../edits";
import { skipLineEnd, withLineEnds } from "../line-ends";
import { insertAtTop } from "../top-of-file";
import { indentAt, lineStart, type Page, pageOf } from "./page";

/**
 * Writes described types into a stub's text, with the imports that they need. `module` was read
 * from `stub`, and `changes` says what stands for some of its signatures: one, overloads, or none.
 * Only types and defaults change, so the stub's layout and comments stay.
 */
export function writeSignatures(
  stub: SyntaxTree,
  module: Module,
  changes: ReadonlyMap<Signature, readonly Signature[]>,
  unionStyle: Style["union_style"],
): string {
  const page = pageOf(stub);
  const names = new Names(module);
  const statements = functionsByPlace(stub);
  const statementOf = ({ place }: Signature) => place && statements.get(keyOf(place.range.start));
  const replacements: Replacement[] = [];
  for (const [path, declaration] of descendants(module.body)) {
    const scope = scopeOf(module, parentOf(path));
    const spell = (type: Expression): string =>
      flatText(expressionLayout(type, { unionStyle, name: (name) => names.spell(name, scope) }));
    const wasOverloaded = declaration.kind === "function" && declaration.signatures.length > 1;
    for (const old of signaturesOf(declaration)) {
      const [statement, next] = [statementOf(old), changes.get(old)];
      if (!statement || !next) continue;
      const gap = page.lineEnd + indentAt(page, statement.start);
      const decorator =
        next.length > 1 && !wasOverloaded ? `@${spell(typing("overload"))}${gap}` : "";
      const texts = next.map(
        (each) => decorator + retyped(page, statementOf(each) ?? statement, each, spell),
      );
      const end = lineEnd(stub.text, statement.end);
      replacements.push(
        texts.length > 0
          ? { start: statement.start, end, newText: texts.join(gap) }
          : {
              start: lineStart(page, statement.start),
              end: skipLineEnd(stub.text, end),
              newText: "",
            },
      );
    }
  }
  return splice(stub.text, [
    ...importsFor(page, names),
    ...replacements,
    ...aliasesFor(page, names),
  ]);
}

/** The statement's lines, with the signature's described types in them. */
function retyped(
  { tree }: Page,
  statement: FunctionStatement,
  signature: Signature,
  spell: (type: Expression) => string,
): string {
  const described = (type: Annotation | undefined): string | undefined =>
    type?.origin === "description" ? spell(type.type) : undefined;
  const replacements: Replacement[] = [];
  const put = (start: number, end: number, newText: string): void => {
    replacements.push({ start: start - statement.start, end: end - statement.start, newText });
  };
  for (const [at, { name, annotation, default: value }] of statement.parameters.entries()) {
    const parameter = signature.parameters[at];
    const type = described(parameter?.annotation);
    if (!type) continue;
    if (annotation) put(annotation.start, annotation.end, type);
    else {
      const equals = /^[ \t]*=[ \t]*/.exec(
        tree.text.slice(name.end, value?.start ?? name.end),
      )?.[0];
      put(name.end, name.end + (equals?.length ?? 0), `: ${type}${equals ? " = " : ""}`);
    }
    if (value && isConstant(parameter?.default, "...")) put(value.start, value.end, "...");
  }
  const { returns, parameterSpan } = statement;
  const result = described(signature.returns);
  if (result && returns) put(returns.start, returns.end, result);
  else if (result) put(parameterSpan.end, parameterSpan.end, ` -> ${result}`);
  return splice(tree.text.slice(statement.start, lineEnd(tree.text, statement.end)), replacements);
}

/** Below the imports that open the stub. */
function importsFor(page: Page, { added }: Names): Replacement[] {
  if (added.length === 0) return [];
  const { body, text } = page.tree;
  const isOpening = (each: Statement, at: number): boolean =>
    each.kind === "import" || (at === 0 && docstringNode(each) !== undefined);
  const last = body[body.findIndex((each, at) => !isOpening(each, at)) - 1];
  const lines = `${printImports(added, 0).join("\n")}\n`;
  if (!last) return [insertAtTop(text, `${lines}\n`)];
  const at = skipLineEnd(text, lineEnd(text, last.end));
  const newText = last.kind === "import" ? lines : `\n${lines}`;
  return [{ start: at, end: at, newText: withLineEnds(newText, page.lineEnd) }];
}

function aliasesFor({ tree, lineEnd: end }: Page, { aliases }: Names): Replacement[] {
  const at = tree.text.length;
  return [...aliases].map(([name, alias]) => ({
    start: at,
    end: at,
    newText: `${end}${alias} = ${name}${end}`,
  }));
}

function scopeOf(module: Module, path: string): ClassScope | undefined {
  const declaration = findMembers(module.body, path).find((each) => each.kind === "class");
  return declaration && { path, declaration };
}

function functionsByPlace({ body, lines }: SyntaxTree): Map<string, FunctionStatement> {
  const found = new Map<string, FunctionStatement>();
  const visit = (statement: Statement): void => {
    if (statement.kind === "class") forEachStatement(statement.body, visit);
    if (statement.kind === "function")
      found.set(keyOf(lines.position(statement.name.start)), statement);
  };
  forEachStatement(body, visit);
  return found;
}

const keyOf = ({ line, character }: Position): string => `${line}:${character}`;
