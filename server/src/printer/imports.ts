import { append } from "../model/collections";
import type { ImportDeclaration } from "../model/declaration";
import { firstPart, words } from "../model/names";
import { isStandardModule } from "../model/standard-library";
import { withIgnore } from "./declarations";
import { INDENT, indentOf } from "./layout";
import { memberOrder, moduleOrder } from "./order";
import { ASSUMED_TARGET, DEFAULT_LINE_LENGTH, type Style, targetOf } from "./style";

/**
 * Import statements as isort leaves them, in sections: the standard library, other packages, the
 * project's own, then relative ones. Star imports whose order matters lead, each fenced off.
 */
export function printImports(
  imports: readonly ImportDeclaration[],
  depth: number,
  style: Pick<Style, "line_length" | "firstParty" | "target_version"> = {},
): string[] {
  const indent = indentOf(depth);
  const width = style.line_length ?? DEFAULT_LINE_LENGTH;
  const fenced = imports
    .filter(({ keepsOrder }) => keepsOrder)
    .flatMap((star) => [...fromImports([star], indent, width), `${indent}# isort: split`]);
  const sections = [0, 1, 2, 3].map((section) => {
    const chosen = imports.filter((each) => !each.keepsOrder && sectionOf(each, style) === section);
    return [...plainImports(chosen, indent), ...fromImports(chosen, indent, width)].join("\n");
  });
  const [first = "", ...rest] = sections.filter(Boolean);
  const lead = fenced.map((line, at) => (at % 2 ? `\n${line}` : line));
  return [
    [...(first ? lead : lead.slice(0, -1)), first].filter(Boolean).join("\n"),
    ...rest,
  ].filter(Boolean);
}

const FOR_CHECKERS = words("_typeshed typing_extensions");
const STANDARD_SINCE = new Map(Object.entries({ tomllib: 11, annotationlib: 14, compression: 14 }));
const PRIVATE_STANDARD = words(`
  _collections_abc _compat_pickle _compression _frozen_importlib _frozen_importlib_external
  _markupbase _py_abc _pydecimal _pyio _sitebuiltins _sre _strptime _threading_local _weakrefset
  _winapi`);

function sectionOf({ relative, module }: ImportDeclaration, style: Partial<Style>): number {
  if (relative) return 3;
  const top = firstPart(module);
  const isTooNew = (STANDARD_SINCE.get(top) ?? 0) > (targetOf(style) ?? ASSUMED_TARGET);
  if (FOR_CHECKERS.has(top) || isTooNew) return 1;
  const isStandard = isStandardModule(top) || isStandardModule(top.replace(/^_/, ""));
  if (isStandard || PRIVATE_STANDARD.has(top)) return 0;
  return style.firstParty?.has(top) ? 2 : 1;
}

function plainImports(imports: ImportDeclaration[], indent: string): string[] {
  const lines = imports
    .filter(({ member, name }) => member === undefined && name !== "*")
    .map(({ module, name, isAliased, isReexported, ignore }) => {
      const alias = isAliased || (isReexported && name === module) ? ` as ${name}` : "";
      return { module, alias, ignore };
    })
    .sort((a, b) => moduleOrder(a.module, b.module) || moduleOrder(a.alias, b.alias))
    .map(({ module, alias, ignore }) => withIgnore(`${indent}import ${module}${alias}`, ignore));
  return [...new Set(lines)];
}

interface Item {
  from: string;
  member: string;
  alias: string;
  ignore?: string;
}

function fromImports(imports: ImportDeclaration[], indent: string, width: number): string[] {
  const items = imports
    .flatMap(({ module, relative, member, name, isReexported, ignore }): Item | [] => {
      if (member === undefined && name !== "*") return [];
      const alias = member && (name !== member || isReexported) ? ` as ${name}` : "";
      return { from: relative ?? module, member: member ?? "*", alias, ignore };
    })
    .sort(itemOrder);
  // Only names with no alias share a statement.
  const statements = new Map<string, Item[]>();
  for (const item of items) {
    const key = item.alias || item.member === "*" ? item.member + item.alias : "";
    if (statements.get(`${item.from} ${key}`)?.at(-1)?.member !== item.member)
      append(statements, `${item.from} ${key}`, item);
  }
  return [...statements.values()].map((listed) => {
    const head = `${indent}from ${listed[0]?.from} import `;
    const ignore = listed.find((item) => item.ignore)?.ignore;
    const line = head + listed.map(({ member, alias }) => member + alias).join(", ");
    const isFlat = line.length <= width && !(ignore && listed.length > 1);
    if (isFlat || line.endsWith("*")) return withIgnore(line, ignore);
    // mypy looks for the comment on the first line, and pyright on that of the name.
    const rows = listed.map((item) =>
      withIgnore(`${indent}${INDENT}${item.member}${item.alias},`, item.ignore),
    );
    return withIgnore(`${head}(\n${rows.join("\n")}\n${indent})`, ignore);
  });
}

const levelOf = (from: string): number => from.search(/[^.]|$/);

const itemOrder = (left: Item, right: Item): number =>
  levelOf(right.from) - levelOf(left.from) ||
  moduleOrder(left.from, right.from) ||
  memberOrder(left.member, right.member) ||
  moduleOrder(left.alias, right.alias);
