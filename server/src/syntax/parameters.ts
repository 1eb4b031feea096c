import type { ParameterKind } from "../model/declaration";
import type { Span } from "../model/lines";
import type { ParameterNode, TypeParameterNode } from "./ast";
import { parseName } from "./atoms";
import { parseSingle, parseStarred } from "./expressions";
import type { Scanner } from "./scanner";

/** Up to the `)` of a `def` or the `:` of a lambda. A wrong order is reported, and read anyway. */
export function parseParameters(scanner: Scanner, closer: ")" | ":"): ParameterNode[] {
  const parameters: ParameterNode[] = [];
  const seen = new Set<string>();
  let position: ParameterKind = "ordinary";
  let bareStar: Span | undefined;
  let hasDefault = false;
  while (!scanner.at(closer)) {
    const mark = { start: scanner.start, end: scanner.end };
    if (parameters.at(-1)?.kind === "kwargs") scanner.report(mark, "nothing may follow `**`");
    if (scanner.take("/")) {
      if (position !== "ordinary" || parameters[0]?.kind !== "ordinary")
        scanner.report(mark, "`/` must come once, after a parameter and before `*`");
      else for (const earlier of parameters) earlier.kind = "positional-only";
    } else {
      const kind: ParameterKind = scanner.take("*")
        ? "args"
        : scanner.take("**")
          ? "kwargs"
          : position;
      if (kind === "args") {
        if (position === "keyword-only") scanner.report(mark, "`*` may come only once");
        position = "keyword-only";
      }
      if (kind === "args" && !scanner.at("name")) bareStar = mark;
      else {
        const parameter = parseParameter(scanner, kind, mark.start, closer === ")");
        const { id } = parameter.name;
        if (kind === "keyword-only") bareStar = undefined;
        if (seen.has(id)) scanner.report(parameter.name, `the parameter \`${id}\` is repeated`);
        if (kind === "ordinary" && hasDefault && !parameter.default)
          scanner.report(parameter, followsDefault(id));
        hasDefault ||= parameter.default !== undefined;
        seen.add(id);
        parameters.push(parameter);
      }
    }
    if (!scanner.take(",")) break;
  }
  if (bareStar) scanner.report(bareStar, "a named parameter must follow a bare `*`");
  return parameters;
}

const followsDefault = (name: string): string =>
  `\`${name}\` has no default, but follows a parameter that has one`;

function parseParameter(
  scanner: Scanner,
  kind: ParameterKind,
  start: number,
  canBeAnnotated: boolean,
): ParameterNode {
  if (scanner.at("(")) scanner.refuse("a parameter must be a name");
  const name = parseName(scanner);
  const annotation = canBeAnnotated && scanner.take(":") ? parseStarred(scanner) : undefined;
  const canHaveDefault = kind !== "args" && kind !== "kwargs";
  const value = canHaveDefault && scanner.take("=") ? parseSingle(scanner) : undefined;
  return { name, kind, annotation, default: value, start, end: scanner.previousEnd };
}

export function parseTypeParameters(scanner: Scanner): TypeParameterNode[] {
  const parameters: TypeParameterNode[] = [];
  if (!scanner.take("[")) return parameters;
  do {
    const prefix = scanner.take("*") ? "*" : scanner.take("**") ? "**" : "";
    const name = parseName(scanner);
    const bound = scanner.take(":") ? parseSingle(scanner) : undefined;
    const value = scanner.take("=") ? parseStarred(scanner) : undefined;
    if (!value && parameters.at(-1)?.default) scanner.report(name, followsDefault(name.id));
    if (parameters.some((each) => each.name === name.id))
      scanner.report(name, `the parameter \`${name.id}\` is repeated`);
    parameters.push({ name: name.id, prefix, bound, default: value });
  } while (scanner.take(",") && !scanner.at("]"));
  scanner.expect("]");
  return parameters;
}
