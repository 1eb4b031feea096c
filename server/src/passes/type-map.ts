import type { ImportDeclaration, Module } from "../model/declaration";
import {
  type Expression,
  expressionKey,
  headId,
  mapExpression,
  type Name,
  named,
  subscript,
} from "../model/expression";
import { firstPart, isDottedName, joinDotted } from "../model/names";
import { memberIndex } from "../model/walk";
import { printExpression } from "../printer/print";
import { unmappedSpelling } from "../readers/cpp/map";
import { typeFromText } from "../signatures/meaning";
import { splitDotted, TYPE_ARGUMENT_COUNTS, wellKnownName } from "../signatures/well-known";
import type { Replacer, TypeRule } from "./overrides";

/** Where the text of a replacement is read. */
export interface TypeScope {
  module: Module;
  /** Names that a pattern file's text defines in the stub. */
  supplied: ReadonlySet<string>;
  /** Told about text that is no type here. The old type then stays. */
  refuse(text: string, why: string): void;
}

/** Whether the text is a Python type, whatever its names turn out to be. */
export const isTypeText = (text: string): boolean =>
  typeFromText(text, { name: (dotted) => wellKnownName(dotted) ?? named("", dotted) }) !==
  undefined;

/** Replaces by `type_map`. */
export function typeMapReplacer(map: Readonly<Record<string, string>>, scope: TypeScope): Replacer {
  const foreign = new Map(Object.keys(map).map((key) => [compact(key), key]));
  const python = new Map<string, string>();
  for (const key of Object.keys(map)) {
    const type = typeFromText(key, {
      name: (dotted) => nameIn(scope, dotted) ?? named("", dotted),
    });
    if (type) python.set(identity(type), key);
  }
  const take = (key: string | undefined): Expression | undefined =>
    key === undefined ? undefined : typeIn(scope, map[key] as string);
  const keyOf = (type: Expression): string | undefined =>
    python.get(identity(type)) ?? (type.kind === "name" ? python.get(type.name) : undefined);

  return (type, _site, inner) => {
    const spelling = unmappedSpelling(type);
    if (spelling !== undefined) {
      const keys = foreignSpellings(spelling).map((each) => foreign.get(each));
      return take(keys.find((key) => key !== undefined));
    }
    const whole = take(keyOf(type));
    if (whole || type.kind !== "subscript") return whole;
    const head = take(keyOf(type.base));
    const isGeneric = head?.kind === "name" && takesArguments(head, type.args.length);
    return isGeneric ? subscript(head, ...type.args.map(inner)) : head;
  };
}

/** Replaces by the first of a library user's rules that answers. */
export function typeRuleReplacer(rules: readonly TypeRule[], scope: TypeScope): Replacer {
  return (type, site) => {
    const text = unmappedSpelling(type) ?? printExpression(type, { isQualified: true });
    for (const rule of rules) {
      const answer = rule(text, site);
      if (typeof answer === "string" && answer !== text) return typeIn(scope, answer);
    }
    return undefined;
  };
}

function typeIn(scope: TypeScope, text: string): Expression | undefined {
  const unknown: string[] = [];
  const type = typeFromText(text, {
    name(dotted) {
      const name = nameIn(scope, dotted);
      if (!name) unknown.push(dotted);
      return name;
    },
  });
  if (type && unknown.length === 0) return type;
  const why = unknown[0]
    ? `\`${scope.module.name}\` has no \`${unknown[0]}\`. Write the name with its module`
    : "it is no Python type";
  scope.refuse(text, why);
  return undefined;
}

function nameIn({ module, supplied }: TypeScope, dotted: string): Name | undefined {
  const first = firstPart(dotted);
  const [bound] = memberIndex(module.body).get(first) ?? [];
  if (supplied.has(first)) return named("", dotted);
  const own = `${module.name}.`;
  if (dotted.startsWith(own)) {
    const path = dotted.slice(own.length);
    const [member] = memberIndex(module.body).get(firstPart(path)) ?? [];
    if (member && member.kind !== "import") return named(module.name, path);
  }
  if (bound?.kind === "import") return throughImport(bound, dotted);
  if (bound && (bound.kind === "class" || dotted === first)) return named(module.name, dotted);
  return wellKnownName(dotted) ?? (dotted === first ? undefined : splitDotted(dotted));
}

function throughImport(bound: ImportDeclaration, dotted: string): Name {
  const rest = dotted.slice(bound.name.length + 1);
  if (bound.member !== undefined) return named(bound.module, joinDotted(bound.member, rest));
  return splitDotted(bound.isAliased ? joinDotted(bound.module, rest) : dotted);
}

/** Equal for `typing.List[int]` and `list[int]`. */
function identity(type: Expression): string {
  return expressionKey(
    mapExpression(type, (node) =>
      node.kind === "name" && node.module ? (wellKnownName(headId(node)) ?? node) : node,
    ),
  );
}

function takesArguments(head: Name, count: number): boolean {
  if (head.module === "_typeshed" && head.name === "Incomplete") return false;
  const [least, most] = TYPE_ARGUMENT_COUNTS.get(headId(head)) ?? [0, count];
  return least <= count && count <= most;
}

/** From the most exact: the whole, then without qualifiers, then the template's name. */
function foreignSpellings(spelling: string): string[] {
  const bare = compact(
    spelling.replace(/\b(?:const|volatile|mut|dyn|struct|class|enum)\b|'\w+,?/g, ""),
  )
    .replace(/^[&*]+/, "")
    .replace(/(?<![&*])[&*]+$/, "");
  const head = bare.split("<", 1)[0] as string;
  const isTemplate = bare.endsWith(">") && isDottedName(head.replaceAll("::", "."));
  return [compact(spelling), bare, ...(isTemplate ? [head] : [])];
}

/** Compilers and people put spaces in different places. */
const compact = (spelling: string): string => spelling.replace(/\s+/g, "").replace(/^::/, "");
