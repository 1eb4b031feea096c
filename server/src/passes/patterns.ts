import type {
  Declaration,
  Module,
  NamedDeclaration,
  VerbatimDeclaration,
} from "../model/declaration";
import {
  ELLIPSIS,
  type Expression,
  headName,
  INCOMPLETE,
  mapExpression,
  someName,
} from "../model/expression";
import { Failure, type Finding } from "../model/finding";
import { parentOf } from "../model/names";
import { docOf, mapDescendants, mapExpressions, mapMembers } from "../model/walk";
import { docstringLiteral } from "../printer/literals";
import type { Statement } from "../syntax/ast";
import { parsePython } from "../syntax/parse";
import type { Pattern } from "../syntax/pattern-file";
import { type Block, supplyImports } from "./pattern-imports";

export interface Patterned {
  module: Module;
  /** The top-level names that the blocks define or import. */
  supplied: Set<string>;
  findings: Finding[];
}

export interface PatternOptions {
  includeDocstrings: boolean;
  /** Gains each pattern that matches. */
  used: Set<Pattern>;
}

/**
 * Replaces, deletes and adds declarations as nanobind's generator does. Throws a `Failure` when a
 * block is not Python.
 */
export function applyPatterns(
  module: Module,
  patterns: readonly Pattern[],
  { includeDocstrings, used }: PatternOptions,
): Patterned {
  const blocks: Block[] = [];
  const deleted = new Set<string>();

  const substitute = (path: string, name: string, old?: NamedDeclaration) => {
    const qualified = `${module.name}.${path}`;
    const pattern = patterns.find(({ regex }) => regex.test(qualified));
    if (!pattern) return undefined;
    used.add(pattern);
    if (pattern.lines.length + pattern.imports.length === 0) {
      deleted.add(path);
      return [];
    }
    const docs = old && includeDocstrings ? docsOf(old) : [];
    const text = expand(pattern, pattern.regex.exec(qualified) as RegExpExecArray, docs);
    const declaration: VerbatimDeclaration = {
      kind: "verbatim",
      name,
      text,
      imports: [],
      place: old?.place,
    };
    const body = parseBlock(text, pattern, qualified);
    blocks.push({ declaration, pattern, body, owner: parentOf(path) });
    return [declaration];
  };

  const rewrite = (body: readonly Declaration[], prefix: string): Declaration[] => {
    const added = (name: string) => substitute(prefix + name, name) ?? [];
    const before = added("__prefix__");
    let isAllReplaced = false;
    const rewritten = mapMembers(body, (member) => {
      if (member.kind === "import" && (!member.isReexported || member.name === "*")) return member;
      if (member.kind === "exports" && isAllReplaced) return undefined;
      const path = prefix + member.name;
      const replaced = substitute(path, member.name, member);
      isAllReplaced ||= member.kind === "exports" && replaced !== undefined;
      if (replaced || member.kind !== "class") return replaced ?? member;
      return { ...member, body: rewrite(member.body, `${path}.`) };
    });
    return [...before, ...rewritten, ...added("__suffix__")];
  };

  const rewritten = { ...module, body: rewrite(module.body, "") };
  const { supplied, findings } = supplyImports(blocks, rewritten);
  for (const name of supplied) deleted.delete(name);
  const body = mapMembers(rewritten.body, (member) =>
    supplied.has(member.name) && isStandIn(member) ? undefined : member,
  );
  return { module: withoutMentions({ ...rewritten, body }, deleted), supplied, findings };
}

/** The `Name: Incomplete` for a name that the source uses and never defines. */
function isStandIn(member: NamedDeclaration): boolean {
  return member.kind === "variable" && !member.place && !member.annotation && !member.value;
}

/** One for each overload. */
function docsOf(declaration: NamedDeclaration): (string | undefined)[] {
  if (declaration.kind === "function") return declaration.signatures.map(({ doc }) => doc);
  return [docOf(declaration)];
}

function expand(pattern: Pattern, match: RegExpExecArray, docs: (string | undefined)[]): string {
  const groups = new Map<string, string | undefined>([
    ...match.slice(1).map((text, index) => [String(index + 1), text] as const),
    ...Object.entries(match.groups ?? {}),
  ]);
  // The longest first, so that `\10` is not `\1` and a zero.
  const keys = [...groups.keys()].sort((left, right) => right.length - left.length);
  const reference = keys.length > 0 ? new RegExp(`\\\\(${keys.join("|")})`, "gu") : undefined;
  let docCount = 0;
  const lines: string[] = [];
  for (const [index, line] of pattern.lines.entries()) {
    if (line.trim() !== "\\doc") {
      lines.push(reference ? line.replace(reference, (_, key) => groups.get(key) ?? "") : line);
      continue;
    }
    const previous = lines.at(-1) ?? "";
    const opensBlock = /:\s*(?:#.*)?$/.test(previous);
    const indent = line.slice(0, line.indexOf("\\")) || (opensBlock ? "    " : "");
    const doc = docs[docCount++] || docs.find(Boolean);
    if (doc) lines.push(indent + docstringLiteral(doc, indent));
    else if (opensBlock && pattern.lines[index + 1]?.startsWith(indent)) continue;
    else if (previous.endsWith(":")) lines[lines.length - 1] += " ...";
    else if (opensBlock) lines.push(`${indent}...`);
  }
  return lines.join("\n");
}

function parseBlock(text: string, { place }: Pattern, qualified: string): Statement[] {
  const { body, errors, lines } = parsePython(`${text}\n`);
  const [error] = errors;
  if (!error) return body;
  const line = text.split("\n")[lines.position(error.start).line]?.trim() ?? "";
  const message = `for \`${qualified}\` this block is not Python: ${error.message}, in \`${line}\`.`;
  throw new Failure("malformed-pattern", message, place.file, place.range);
}

/** What was deleted leaves `__all__`, and becomes unknown wherever it was used. */
function withoutMentions(module: Module, deleted: ReadonlySet<string>): Module {
  if (deleted.size === 0) return module;
  const isPathGone = (path: string): boolean =>
    path !== "" && (deleted.has(path) || isPathGone(parentOf(path)));
  const isGone = (node: Expression | undefined): boolean =>
    node?.kind === "name" && node.module === module.name && isPathGone(node.name);
  const isUnknown = (node: Expression): boolean =>
    isGone(node) || (node.kind === "subscript" && node.base === INCOMPLETE);
  const body = mapDescendants(module.body, (member) => {
    if (member.kind === "exports") {
      const items = member.items.filter((item) => typeof item !== "string" || !deleted.has(item));
      return { ...member, items };
    }
    const kept =
      member.kind === "class"
        ? { ...member, bases: member.bases.filter((base) => !isGone(headName(base))) }
        : member;
    return mapExpressions(kept, (expression, role) => {
      if (!someName(expression, isGone)) return expression;
      if (role === "value") return ELLIPSIS;
      return mapExpression(expression, (node) => (isUnknown(node) ? INCOMPLETE : node));
    });
  });
  return { ...module, body };
}
