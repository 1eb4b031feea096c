import { named } from "../../model/expression";
import { isIdentifier } from "../../model/names";
import type { LoweringContext } from "./context";
import { parseDeclarators } from "./declarations";
import { declaredByCall } from "./directives";
import { lowerAnnotation, lowerSyntax, lowerValue, UNKNOWN_CALL } from "./expressions";
import { keywordOf, type Line, namesIn } from "./lines";
import type { Piece } from "./output";
import { cutAt, dottedAt, hasWord, splitAt, stringIn, type Word } from "./words";

const UNKNOWN = `${UNKNOWN_CALL}()`;

/** A simple statement in Python; nothing when Python would see no trace of it. */
export function lowerSimple(line: Line, context: LoweringContext): Piece[] | undefined {
  const { words } = line;
  const [first, second] = words;
  const keyword = keywordOf(line);
  const rest = words.slice(1);
  if (keyword === "return" || keyword === "yield")
    return [first as Word, " ", ...lowerValue(rest, context)];
  if (keyword === "DEF" && second?.kind === "name") return undefined;
  if (declaredByCall(words, context.scope)) return undefined;
  // Cython still takes these statements of Python 2.
  const isOldCall =
    /^(?:print|exec)$/.test(keyword) &&
    second &&
    (second.kind !== "operator" || /^(?:>>|[-<&])$/.test(second.text)) &&
    second.text !== "(";
  if (isOldCall) return [UNKNOWN];
  if (keyword === "raise" && rest.some((word) => word.text === ",")) return [`raise ${UNKNOWN}`];

  if (first?.kind === "name" && second?.text === ":") {
    const [annotation, value] = cutAt(words.slice(2), "=");
    if (context.locals?.types.get(first.text))
      return value && [first, " = ", ...lowerValue(value, context)];
    const isCAttribute = context.owner?.type?.members.has(first.text) && !context.owner.isDataclass;
    if (isCAttribute) return undefined;
    const assigned = value ? [" = ", ...lowerValue(value, context)] : [];
    return [first, ": ", ...lowerAnnotation(annotation, "result", line, context), ...assigned];
  }
  const equals = lastAssignment(words);
  if (equals < 0) return lowerSyntax(words, context);
  return [
    ...lowerSyntax(words.slice(0, equals + 1), context),
    " ",
    ...lowerValue(words.slice(equals + 1), context),
  ];
}

function lastAssignment(words: readonly Word[]): number {
  const lambda = words.findIndex((word) => word.text === "lambda");
  const before = lambda < 0 ? words : words.slice(0, lambda);
  return before.findLastIndex(
    (word) => word.kind === "operator" && /^(?:[^=!<>:]*|<<|>>)=$/.test(word.text),
  );
}

/** The assignments in a function's `cdef int a = 1, b`. */
export function lowerLocalDeclaration(words: readonly Word[], context: LoweringContext): Piece[][] {
  return (parseDeclarators(words) ?? []).flatMap(({ name, value }) =>
    value ? [[name, " = ", ...lowerValue(value, context)]] : [],
  );
}

/** What is left of `import cython, os`. */
export function lowerMixedImport({ words }: Line): Piece[][] {
  const parts = words[0]?.text === "import" ? splitAt(words.slice(1), ",") : [];
  return parts
    .filter((part) => part[0]?.text !== "cython")
    .map((part) => ["import ", { start: part[0]?.start ?? 0, end: part.at(-1)?.end ?? 0 }]);
}

/** The header of a compound statement that defines nothing, without its colon. */
export function lowerCompound(line: Line, context: LoweringContext): Piece[] {
  const { words } = line;
  const keyword = keywordOf(line);
  const rest = words.slice(1);
  if (keyword === "ELSE") return ["else"];
  if (/^(?:IF|ELIF)$/.test(keyword))
    return [
      `${keyword.toLowerCase()} `,
      ...(platformTest(rest, context) ?? lowerValue(rest, context)),
    ];
  if (/^(?:if|elif)$/.test(keyword) && hasWord(rest, "compiled"))
    return [`${keyword} `, ...lowerValue(rest, context)];
  if (keyword === "except" && rest.some((word) => word.text === ",")) return [`except ${UNKNOWN}`];
  const [target, items] = cutAt(rest, "in");
  if (keyword === "for" && items && !hasWord(target, "from")) {
    return ["for ", ...lowerSyntax(target, context), " in ", ...lowerValue(items, context)];
  }
  // `for i from 0 <= i < n`, and its short form without `i from`.
  const counter =
    rest[1]?.text === "from"
      ? rest[0]
      : rest[rest.findIndex((word) => /^[<>]=?$/.test(word.text)) + 1];
  return keyword === "for" && counter
    ? ["for ", counter, ` in ${UNKNOWN}`]
    : lowerSyntax(words, context);
}

const PLATFORMS = new Map([
  ["Windows", "win32"],
  ["Darwin", "darwin"],
  ["Linux", "linux"],
]);

function platformTest(
  [name, operator, ...value]: readonly Word[],
  { out }: LoweringContext,
): Piece[] | undefined {
  const platform =
    name?.text === "UNAME_SYSNAME" ? PLATFORMS.get(stringIn(value) ?? "") : undefined;
  return platform && operator
    ? [out.reference(named("sys", "platform")), operator, `"${platform}"`]
    : undefined;
}

/** Stands for a statement that cannot be read, and keeps inference from concluding anything from it. */
export function lowerUnreadable(line: Line, context: LoweringContext): Piece[][] {
  const { words } = line;
  const { end } = dottedAt(words);
  const target = { start: words[0]?.start ?? 0, end: words[end - 1]?.end ?? 0 };
  const isAssignment =
    end > 0 &&
    words[end]?.text === "=" &&
    words.slice(0, end).every((word) => word.text === "." || isIdentifier(word.text));
  const statements: Piece[][] = isAssignment ? [[target, ` = ${UNKNOWN}`]] : [];
  if (!context.locals) return statements;
  const { parameters } = context.locals;
  const names = namesIn([line]);
  if (names.has("yield")) statements.push([`${UNKNOWN_CALL}((yield ${UNKNOWN}))`]);
  // What it would have done with the parameters is unknown too.
  const uses = [...names].filter((name) => parameters.has(name)).join(", ");
  if (!isAssignment || line.fault)
    statements.push([`if ${UNKNOWN_CALL}(${uses}): return ${UNKNOWN}`]);
  return statements;
}
