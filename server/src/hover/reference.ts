import { type Name, named } from "../model/expression";
import type { Span } from "../model/lines";
import { absoluteModule, firstPart, isIdentifier, joinDotted } from "../model/names";
import type { ImportStatement, Node, Statement, SyntaxTree } from "../syntax/ast";
import { tokenize } from "../syntax/tokens";
import { blocksOf, dottedName, nodesAround, nodesOf, targetLeaves } from "../syntax/walk";
import { importedName, type ModuleName, type Reference, Scopes } from "./scopes";

/** A dotted name up to the part that the cursor is on, which is the span. */
export interface Word extends Span {
  parts: string[];
}

/** What the name at `offset` declares or refers to. Comments and ordinary strings have none. */
export function referenceAt(
  tree: SyntaxTree,
  module: ModuleName,
  offset: number,
): Reference | undefined {
  const word = wordAt(tree.text, offset);
  const statements = word ? statementsAround(tree.body, word.start) : [];
  const statement = statements.at(-1);
  if (!word || !statement) return undefined;
  const scopes = Scopes.around(module, statements, tree.body, word.start);
  if (statement.kind === "import") return importedAt(statement, word, module);
  if ("name" in statement && holds(statement.name, word.start)) return scopes.declared(statement);
  if (statement.kind === "function") {
    const parameter = statement.parameters.find(({ name }) => holds(name, word.start));
    const of = parameter && scopes.declared(statement);
    if (of) return { kind: "parameter", of, name: parameter.name.id };
  }
  const nodes = nodesAround(nodesOf(statement), word.start);
  const node = nodes.at(-1);
  if (!node || nodes.some((each) => bindsLocally(each, word))) return undefined;
  if (node.kind === "name") return scopes.referenceOf(node);
  if (node.kind === "attribute" && node.end === word.end) return scopes.referenceOf(node);
  if (node.kind === "string") {
    const before = tree.text.slice(node.start, word.start).replaceAll("{{", "");
    const isInField =
      node.flavour === "format" && before.lastIndexOf("{") > before.lastIndexOf("}");
    return isInField || holdsNames(statement, nodes) ? scopes.dotted(word.parts) : undefined;
  }
  if (node.kind !== "call") return undefined;
  const keyword = node.args.find(({ value }) => value.start > word.start)?.keyword;
  const of = scopes.referenceOf(node.callee);
  return of && keyword && keyword === word.parts[0]
    ? { kind: "parameter", of, name: keyword }
    : undefined;
}

/**
 * Like `referenceAt` for text that does not parse, with `good` an earlier version that did. A name
 * on a line that has changed since is looked up in the scope where the change starts.
 */
export function referenceInBrokenText(
  text: string,
  good: SyntaxTree,
  module: ModuleName,
  offset: number,
): Reference | undefined {
  const word = wordAt(text, offset);
  if (!word) return undefined;
  const shortest = Math.min(text.length, good.text.length);
  let head = 0;
  while (head < shortest && text[head] === good.text[head]) head++;
  if (word.end < head) return referenceAt(good, module, word.start);
  let tail = 0;
  while (tail < shortest - head && text.at(-1 - tail) === good.text.at(-1 - tail)) tail++;
  if (word.start > text.length - tail) {
    return referenceAt(good, module, word.start + good.text.length - text.length);
  }
  const token = tokenize(text).find((each) => holds(each, word.start));
  if (token?.kind !== "name") return undefined;
  const isIndented = /[ \t]/.test(text[text.lastIndexOf("\n", word.start) + 1] ?? "");
  const before = Math.max(good.text.slice(0, head).trimEnd().length - 1, 0);
  const statements = isIndented ? statementsAround(good.body, before) : [];
  return Scopes.around(module, statements, good.body, before + 1).dotted(word.parts);
}

const NAME_CHARACTER = /[\p{XID_Continue}\ud800-\udfff]/u;

/** The cursor may also be just after the word. */
export function wordAt(text: string, offset: number): Word | undefined {
  const startOf = (end: number): number => {
    let start = end;
    while (NAME_CHARACTER.test(text[start - 1] ?? "")) start--;
    return start;
  };
  let end = offset;
  while (NAME_CHARACTER.test(text[end] ?? "")) end++;
  const start = startOf(offset);
  if (!isIdentifier(text.slice(start, end))) return undefined;
  const parts = [text.slice(start, end)];
  for (let at = start; text[at - 1] === "." && parts.at(-1) !== ""; at = startOf(at - 1)) {
    parts.push(text.slice(startOf(at - 1), at - 1));
  }
  return { start, end, parts: parts.reverse() };
}

const holds = (span: Span, offset: number): boolean => span.start <= offset && offset < span.end;

/** Outermost first. */
function statementsAround(body: readonly Statement[], offset: number): Statement[] {
  const statement = body.find((each) => holds(each, offset));
  if (!statement) return [];
  const isDefinition = statement.kind === "function" || statement.kind === "class";
  const inner = isDefinition ? statement.body : blocksOf(statement).flat();
  return [statement, ...statementsAround(inner, offset)];
}

function importedAt(statement: ImportStatement, word: Word, module: ModuleName): Name | undefined {
  const item = statement.names.find((each) => holds(each, word.start));
  const written = word.parts.filter(Boolean).join(".");
  if (statement.from === undefined) {
    return item && named(word.end === item.end ? item.name : written, "");
  }
  if (item) return importedName(statement, item, module);
  const dots = /^\.*/.exec(statement.from)?.[0] ?? "";
  if (firstPart(statement.from.slice(dots.length)) !== firstPart(written)) return undefined;
  return named(dots ? joinDotted(absoluteModule(dots, module) ?? "", written) : written, "");
}

/** Whether a lambda or a comprehension gives the word's first part a meaning of its own. */
function bindsLocally(node: Node, { parts: [first] }: Word): boolean {
  if (node.kind === "lambda") return node.parameters.some(({ name }) => name.id === first);
  if (node.kind !== "comprehension") return false;
  return node.clauses.some(({ target }) =>
    targetLeaves(target).some((leaf) => dottedName(leaf) === first),
  );
}

/** Whether a string there is a quoted annotation or an entry of `__all__`. */
function holdsNames(statement: Statement, nodes: Node[]): boolean {
  const isLiteral = (node: Node): boolean =>
    node.kind === "subscript" && (dottedName(node.of) ?? "").endsWith("Literal");
  if (nodes.some(isLiteral)) return false;
  if (statement.kind === "function") {
    const annotations = statement.parameters.map((parameter) => parameter.annotation);
    return [statement.returns, ...annotations].includes(nodes[0]);
  }
  if (statement.kind !== "assign") return false;
  return statement.annotation === nodes[0] || dottedName(statement.targets[0]) === "__all__";
}
