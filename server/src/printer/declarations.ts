import type {
  AliasDeclaration,
  ClassDeclaration,
  ExportsDeclaration,
  Parameter,
  ParameterKind,
  Signature,
  TypeParameter,
  VariableDeclaration,
} from "../model/declaration";
import { type Expression, INCOMPLETE, string, typing } from "../model/expression";
import { legalName } from "../model/names";
import { noqa, rulesOfDecorator, rulesOfHeader } from "./conventions/waivers";
import {
  argumentsLayout,
  exposedLayout,
  expressionLayout,
  hasBareBreaks,
  type Spelling,
} from "./expressions";
import {
  exploding,
  fitsLine,
  flatText,
  group,
  hugging,
  INDENT,
  indentOf,
  type Layout,
  render,
} from "./layout";
import { docstringLiteral } from "./literals";

/** Where a statement is being printed. */
export interface PrintContext {
  spelling: Spelling;
  depth: number;
  width: number;
  hasDocstrings: boolean;
}

/** One statement, with what decides the blank lines around it. */
export interface Printed {
  kind: "function" | "class" | "import" | "docstring" | "branch" | "other";
  text: string;
  /** Its body is `...` on the same line. */
  isOneLiner?: boolean;
  isDecorated?: boolean;
  /** For a branch: its last statement. */
  last?: Printed;
}

export function printSignature(
  name: string,
  signature: Signature,
  leading: string[],
  context: PrintContext,
): Printed {
  const { spelling, depth } = context;
  const doc = printDocstring(signature.doc, context, depth + 1);
  const parameters = parameterLayouts(signature.parameters, spelling);
  const returns = signature.returns?.type;
  const isExposed = returns && (parameters.length === 0 || hasBareBreaks(returns, spelling));
  const head = [
    `${signature.isAsync ? "async " : ""}def ${legalName(name)}`,
    typeParametersLayout(signature.typeParameters, spelling),
  ];
  const result = returns
    ? [" -> ", (isExposed ? exposedLayout : expressionLayout)(returns, spelling)]
    : "";
  const tail = doc ? ":" : ": ...";
  // Most headers fit their line, and need no places to break.
  const flat = `${indentOf(depth)}${flatText(head)}(${parameters.map(flatText).join(", ")})${flatText(result)}${tail}`;
  // A comment inside the brackets puts each parameter on its own line.
  const hasComments = signature.ignore || rulesOfHeader(flat, name, signature).length > 0;
  const list = parameters.length === 1 || hasComments ? exploding : hugging;
  const header = fitsLine(flat, context.width)
    ? flat
    : render([head, group(list("(", parameters, ")"), result), tail], context);
  let decorators = "";
  for (const line of leading) decorators += `${indentOf(depth)}@${line}\n`;
  const isMethod = signature.parameters[0]?.name === "self";
  decorators += printDecorators(signature.decorators, context, isMethod);
  const waived = (line: string): string =>
    withIgnore(line, noqa(rulesOfHeader(line, name, signature)));
  const text =
    (decorators && withIgnore(decorators, signature.decoratorIgnore)) +
    (hasComments ? withLineIgnores(header, signature, depth).replace(/.+/g, waived) : header);
  return { kind: "function", text: doc ? `${text}\n${doc}` : text, isOneLiner: !doc };
}

/** `body` is empty for a class with nothing in it. */
export function printClass(
  declaration: ClassDeclaration,
  body: string,
  context: PrintContext,
): Printed {
  const args = [...declaration.bases.map((value) => ({ value })), ...declaration.keywords];
  const header: Layout = [
    `class ${legalName(declaration.name)}`,
    typeParametersLayout(declaration.typeParameters, context.spelling),
    args.length > 0 ? argumentsLayout(args, context.spelling) : "",
    body ? ":" : ": ...",
  ];
  const text =
    printDecorators(declaration.decorators, context) +
    withIgnore(render(header, context), declaration.ignore);
  return {
    kind: "class",
    text: body ? `${text}\n${body}` : text,
    isOneLiner: !body,
    isDecorated: declaration.decorators.length > 0,
  };
}

export function printVariable(declaration: VariableDeclaration, context: PrintContext): Printed {
  const { value } = declaration;
  const type = declaration.annotation?.type ?? (value ? undefined : INCOMPLETE);
  return printAssignment(legalName(declaration.name), type, value, declaration, context);
}

export function printAlias(declaration: AliasDeclaration, context: PrintContext): Printed {
  const { form, target, typeParameters } = declaration;
  const name = legalName(declaration.name);
  const left =
    form === "statement"
      ? [`type ${name}`, typeParametersLayout(typeParameters, context.spelling)]
      : name;
  const type = form === "explicit" ? typing("TypeAlias") : undefined;
  return printAssignment(left, type, target, declaration, context);
}

export function printExports(
  { operation, items, isTuple }: ExportsDeclaration,
  context: PrintContext,
): Printed {
  const names = items.filter((item) => typeof item === "string").map(string);
  const layout = (expression: Expression): Layout => expressionLayout(expression, context.spelling);
  const statements: Layout[] =
    operation === "remove"
      ? names.map((name) => ["__all__.remove(", layout(name), ")"])
      : [
          [
            `__all__ ${operation === "add" ? "+=" : "="} `,
            layout({ kind: isTuple ? "tuple" : "list", items: names }),
          ],
        ];
  return { kind: "other", text: statements.map((each) => render(each, context)).join("\n") };
}

/** Empty when there is no text, or docstrings are off. */
export function printDocstring(
  doc: string | undefined,
  context: PrintContext,
  depth = context.depth,
): string {
  if (!doc || !context.hasDocstrings) return "";
  const text = (ODD_SPACE.test(doc) ? doc.split("\n").map(tidyLine).join("\n") : doc)
    .replace(/^\n+/, "")
    .trimEnd();
  const indent = indentOf(depth);
  return text && indent + docstringLiteral(text.includes("\n") ? text : text.trimStart(), indent);
}

const ODD_SPACE = / \n|[^\S \n]/;

/** As `ruff format` leaves it: with no white space at its end, and only blanks at its start. */
const tidyLine = (line: string): string =>
  line.trimEnd().replace(/^ *[^\S ]\s*/, (margin) => " ".repeat(margin.length));

function printAssignment(
  left: Layout,
  type: Expression | undefined,
  value: Expression | undefined,
  { doc, ignore }: { doc?: string; ignore?: string },
  context: PrintContext,
): Printed {
  const { spelling } = context;
  const layout: Layout[] = [left];
  if (type) {
    const staysBare = value && !hasBareBreaks(type, spelling);
    layout.push(": ", (staysBare ? expressionLayout : exposedLayout)(type, spelling));
  }
  if (value) layout.push(" = ", exposedLayout(value, spelling));
  const lines = render(layout, context);
  // A linter reports a value on the line where that starts.
  const [, forCheckers = ignore, waiver] = /^(.*?) *(# noqa: Y015.*)/.exec(ignore ?? "") ?? [];
  const text = withIgnore(lines, forCheckers).replace(/^.* = .*$/m, (line) =>
    withIgnore(line, waiver),
  );
  const docstring = printDocstring(doc, context);
  return { kind: "other", text: docstring ? `${text}\n${docstring}` : text };
}

function printDecorators(
  decorators: Expression[],
  context: PrintContext,
  isOnMethod = false,
): string {
  let text = "";
  for (const decorator of decorators) {
    const lines = render(["@", expressionLayout(decorator, context.spelling)], context);
    for (const [at, line] of lines.split("\n").entries())
      text += `${withIgnore(line, noqa(rulesOfDecorator(decorator, line, isOnMethod && at === 0)))}\n`;
  }
  return text;
}

/** Type checkers look for the comment on the statement's first line. */
export function withIgnore(text: string, ignore: string | undefined): string {
  if (!ignore?.startsWith("#")) return text;
  return text.replace(/$/m, () => `  ${ignore.replace(/[\r\n\f]+/g, " ")}`);
}

/** In a header of several lines, pyright wants each comment on the line of the error. */
function withLineIgnores(header: string, signature: Signature, depth: number): string {
  if (!signature.ignore) return header;
  const lines = header.split("\n").map((line, index, all) => {
    if (index === 0) return withIgnore(line, signature.ignore);
    if (index === all.length - 1)
      return line.trim().startsWith(") ->") ? withIgnore(line, signature.resultIgnore) : line;
    const name = /^\*{0,2}([^\s:=,]+).*,$/.exec(line.slice(INDENT.length * (depth + 1)))?.[1];
    return withIgnore(line, signature.parameters.find((each) => each.name === name)?.ignore);
  });
  return lines.join("\n");
}

function parameterLayouts(parameters: readonly Parameter[], spelling: Spelling): Layout[] {
  const layouts: Layout[] = [];
  let previous: ParameterKind | undefined;
  for (const parameter of parameters) {
    const { kind } = parameter;
    if (previous === "positional-only" && kind !== previous) layouts.push("/");
    if (kind === "keyword-only" && previous !== kind && previous !== "args") layouts.push("*");
    layouts.push(parameterLayout(parameter, spelling));
    previous = kind;
  }
  if (previous === "positional-only") layouts.push("/");
  return layouts;
}

function parameterLayout(parameter: Parameter, spelling: Spelling): Layout {
  const { kind, annotation } = parameter;
  const name = (kind === "args" ? "*" : kind === "kwargs" ? "**" : "") + legalName(parameter.name);
  if (!annotation && !parameter.default) return name;
  const layout: Layout[] = [name];
  if (annotation) layout.push(": ", expressionLayout(annotation.type, spelling));
  if (parameter.default)
    layout.push(annotation ? " = " : "=", expressionLayout(parameter.default, spelling));
  return layout;
}

function typeParametersLayout(parameters: TypeParameter[] | undefined, spelling: Spelling): Layout {
  if (!parameters?.length) return "";
  const items = parameters.map((parameter) => [
    parameter.prefix + legalName(parameter.name),
    parameter.bound ? [": ", expressionLayout(parameter.bound, spelling)] : "",
    parameter.default ? [" = ", expressionLayout(parameter.default, spelling)] : "",
  ]);
  return group(exploding("[", items, "]"));
}
