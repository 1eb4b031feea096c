import type { ParameterKind } from "../../model/declaration";
import type { Span } from "../../model/lines";
import { isVariadic } from "../../model/parameters";
import type { ClassStatement, FunctionStatement } from "../../syntax/ast";
import { dottedName } from "../../syntax/walk";
import { parseSignature } from "../parse";
import { wellKnownName } from "../well-known";
import { isSeparator, type WrittenParameter, type WrittenSignature } from "../written";

export interface RealParameter {
  name: string;
  kind: ParameterKind;
}

/** The function that a written signature describes. */
export interface Described {
  parameters: readonly RealParameter[];
  /** Whether the first parameter is `self` or `cls`. */
  hasReceiver: boolean;
}

export function hasReceiver(
  statement: FunctionStatement,
  owner: ClassStatement | undefined,
): boolean {
  const kind = statement.parameters[0]?.kind;
  if (!owner || (kind !== "ordinary" && kind !== "positional-only")) return false;
  return !statement.decorators.some((node) => dottedName(node)?.endsWith("staticmethod"));
}

export const starsOf = (kind: ParameterKind): string =>
  kind === "args" ? "*" : kind === "kwargs" ? "**" : "";

/** The `(int, str) -> None` of a field or a comment. Nothing when it is prose in brackets. */
export function parseTypeList(text: string, span: Span): WrittenSignature | undefined {
  const written = parseSignature(text, { start: span.start, end: span.end, style: "types" });
  if (!written || /[-=]>|→/.test(text.slice(written.start, written.end))) return written;
  const isProse = written.problems.some(({ kind }) => kind === "unreadable");
  return isProse || written.name ? undefined : written;
}

export interface Alignment {
  /** The entries of the list that stand for a parameter. */
  entries: WrittenParameter[];
  /** The parameter that each entry is for. The lengths differ when the count is wrong. */
  targets: readonly RealParameter[];
  isMiscounted: boolean;
  /** The entries that are surely placed, by the parameter's name. */
  pairs: Map<string, WrittenParameter>;
}

/**
 * Pairs a list of types with the parameters. The receiver may be left out, and so may `*args` and
 * `**kwargs` in pygenstub's form. `(...)` pairs nothing.
 */
export function alignTypes(
  written: WrittenSignature,
  described: Described,
  label: "type" | "sig",
): Alignment {
  const entries = written.parameters.filter((parameter) => !isSeparator(parameter));
  const [first] = entries;
  if (entries.length === 1 && first?.type?.kind === "constant" && first.type.text === "...") {
    return { entries: [], targets: [], isMiscounted: false, pairs: new Map() };
  }
  const own = described.parameters.slice(described.hasReceiver ? 1 : 0);
  const plain = own.filter((parameter) => !isVariadic(parameter));
  const skipsStars = label === "sig" && !entries.some(({ prefix }) => prefix);
  const candidates = [own];
  if (skipsStars) candidates.push(plain);
  if (first && mayTypeReceiver(first)) candidates.push([...described.parameters]);
  const fitting = candidates.find(({ length }) => length === entries.length);
  const targets = fitting ?? (skipsStars && entries.length < own.length ? plain : own);
  const pairs = new Map<string, WrittenParameter>();
  for (const [index, entry] of entries.entries()) {
    const name = entry.name?.text ?? fitting?.[index]?.name;
    if (name) pairs.set(name, entry);
  }
  const isLabelled = first !== undefined && entries.every(({ name }) => name);
  return { entries, targets, isMiscounted: !fitting && !isLabelled, pairs };
}

function mayTypeReceiver({ name, type }: WrittenParameter): boolean {
  if (name) return true;
  const head = type?.kind === "subscript" ? type.base : type;
  const known = head?.kind === "name" ? wellKnownName(head.text) : undefined;
  return !known || ["Any", "Self", "type"].includes(known.name);
}
