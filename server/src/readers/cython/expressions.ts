import { builtin, type Expression, named, optional, typing } from "../../model/expression";
import { isBuiltin, KEYWORDS } from "../../model/names";
import type { Direction } from "../cpp/map";
import type { CppType } from "../cpp/type";
import { type LoweringContext, visibleType } from "./context";
import { baseTypeAt, MEMORYVIEW, parseType } from "./declarations";
import { typeIn } from "./directives";
import type { Line } from "./lines";
import { MADE_UP, type Piece } from "./output";
import { type Member, memberOf, type Scope } from "./scope";
import { pythonClassAt, standardResult } from "./standard";
import { isCName } from "./types";
import { closerOf, dottedAt, stringIn, type Word } from "./words";

/** Calling this gives a value of which inference knows nothing. */
export const UNKNOWN_CALL = `${MADE_UP}unknown`;

/** Python with the same shape: casts, addresses and `new` become calls. */
export const lowerSyntax = (words: readonly Word[], context: LoweringContext): Piece[] =>
  rewrite(words, (run, at) => cOperator(run, at, context, lowerSyntax));

/** Like `lowerSyntax`, and each use of a C variable or function says what Python type it gives. */
export function lowerValue(words: readonly Word[], context: LoweringContext): Piece[] {
  // These bind names, which must stay names; inference does not look inside them anyway.
  if (words.some((word) => word.text === "for" || word.text === "lambda"))
    return lowerSyntax(words, context);
  return rewrite(words, (run, at) => {
    const word = run[at] as Word;
    if (word.kind !== "group")
      return cOperator(run, at, context, lowerValue) ?? cName(run, at, context);
    return { pieces: [word.text, ...lowerValue(word.inner, context), closerOf(word)], end: at + 1 };
  });
}

/** An annotation in which each C type is replaced by its Python type. */
export function lowerAnnotation(
  words: readonly Word[],
  direction: Direction,
  line: Line,
  context: LoweringContext,
): Piece[] {
  const spelled = (type: CppType | undefined, name: Word | undefined): Piece[] | undefined => {
    let head = type;
    while (head && head.kind !== "name")
      head = "to" in head ? head.to : "of" in head ? head.of : undefined;
    const meaning = head && context.scope.lookup(head.name);
    const isOwnClass = meaning?.kind === "class" && meaning.name.module === context.scope.module;
    if (!head || isOwnClass || (head.name !== MEMORYVIEW && !isCName(head.name, context.scope)))
      return undefined;
    return [
      context.out.type(visibleType(type, direction, { line, name }, context) ?? typing("Any")),
    ];
  };
  const quoted = stringIn(words) === undefined ? undefined : spelled(typeIn(words), words[0]);
  return (
    quoted ??
    rewrite(words, (run, at) => {
      const base =
        run[at]?.kind === "name" && run[at - 1]?.text !== "." ? baseTypeAt(run, at) : undefined;
      const pieces = base && spelled(base.type, run[at]);
      return pieces && { pieces, end: base.end };
    })
  );
}

interface Replacement {
  pieces: Piece[];
  /** The index after the words that it replaces. */
  end: number;
}

/** Copies words, but for those that a rule replaces. What touches in the source is one piece. */
function rewrite(
  words: readonly Word[],
  rule: (run: readonly Word[], at: number) => Replacement | undefined,
): Piece[] {
  const pieces: Piece[] = [];
  for (let at = 0; at < words.length; ) {
    const word = words[at] as Word;
    let replacement = rule(words, at);
    if (!replacement && word.kind === "group") {
      replacement = {
        pieces: [word.text, ...rewrite(word.inner, rule), closerOf(word)],
        end: at + 1,
      };
    }
    const own = replacement?.pieces ?? [word.isRespelled ? word.text : word];
    const isCopy = !replacement
      ? !word.isRespelled
      : word.kind === "group" && isUntouched(own, word, replacement.end - at);
    const last = pieces.at(-1);
    if (isCopy && last && typeof last !== "string")
      pieces[pieces.length - 1] = { start: last.start, end: word.end };
    else if (isCopy) pieces.push({ start: word.start, end: word.end });
    else for (const piece of [" ", ...own, " "]) pieces.push(piece);
    at = replacement?.end ?? at + 1;
  }
  if (pieces[0] === " ") pieces.shift();
  return pieces;
}

/** Whether the pieces are a group's two brackets around one copy of its contents. */
function isUntouched(pieces: Piece[], group: Word, count: number): boolean {
  return (
    count === 1 &&
    pieces[0] === group.text &&
    pieces.length <= 3 &&
    pieces.slice(1, -1).every((piece) => typeof piece !== "string")
  );
}

type Lower = (words: readonly Word[], context: LoweringContext) => Piece[];

function cOperator(
  words: readonly Word[],
  at: number,
  context: LoweringContext,
  lower: Lower,
): Replacement | undefined {
  const { text } = words[at] as Word;
  const next = words[at + 1];
  if (text === "sizeof" && next?.text === "(")
    return { pieces: typed(builtin("int"), ["0"], context), end: at + 2 };
  const isTypedLambda =
    text === "lambda" && next?.kind === "name" && words[at + 2]?.kind === "name";
  if (isTypedLambda) return { pieces: [`${UNKNOWN_CALL}()`], end: words.length };
  const isNew = text === "new" && next?.kind === "name" && !KEYWORDS.has(next.text);
  if (isNew) return { pieces: [`${UNKNOWN_CALL}()`], end: primaryEnd(words, at + 1) };
  if ((text !== "<" && text !== "&") || !isOperandPlace(words[at - 1])) return undefined;
  const operand = prefixesEnd(words, at);
  const end = primaryEnd(words, operand);
  const close = text === "<" ? words.slice(at, operand).findIndex((word) => word.text === ">") : -1;
  const type =
    close < 0
      ? undefined
      : context.types.known(parseType(words.slice(at + 1, at + close)), context.scope);
  return { pieces: typed(type, lower(words.slice(operand, end), context), context), end };
}

const isOperandPlace = (before: Word | undefined): boolean =>
  !before ||
  (before.kind === "operator" && before.text !== "...") ||
  (KEYWORDS.has(before.text) && !/^(?:None|True|False)$/.test(before.text));

/** The index after a run of casts and unary operators. */
function prefixesEnd(words: readonly Word[], from: number): number {
  let isInCast = false;
  let at = from;
  for (; at < words.length; at++) {
    const { text } = words[at] as Word;
    if (text === "<" || text === ">") isInCast = text === "<";
    else if (!isInCast && !/^(?:[-+~&]|await|new)$/.test(text)) break;
  }
  return at;
}

/** The index after an atom and its attributes, calls and subscripts. */
function primaryEnd(words: readonly Word[], from: number): number {
  let at = Math.min(from + 1, words.length);
  for (;;) {
    const word = words[at];
    if (word?.text === "." && words[at + 1]) at += 2;
    else if (word?.text === "(" || word?.text === "[" || word?.kind === "string") at += 1;
    else return at;
  }
}

function typed(type: Expression | undefined, inner: Piece[], { out }: LoweringContext): Piece[] {
  return [
    type ? `${out.reference(typing("cast"))}(${out.type(type)}, ` : `${UNKNOWN_CALL}(`,
    ...inner,
    ")",
  ];
}

/** A name that Python would not see, or would take for something else. */
function cName(
  words: readonly Word[],
  at: number,
  context: LoweringContext,
): Replacement | undefined {
  const { kind, text } = words[at] as Word;
  if (kind !== "name" || words[at - 1]?.text === "." || /^:?=$/.test(words[at + 1]?.text ?? ""))
    return undefined;
  const { scope, locals, out } = context;
  if (locals?.types.has(text)) {
    const type = locals.types.get(text);
    return type && cValue({ type, scope, key: text }, words, at, at + 1, context);
  }
  // In `np.int64_t` or `mod.f`, the C name may take more than one part.
  for (let end = at + 1; end <= Math.min(dottedAt(words, at).end, at + 9); end += 2) {
    const dotted = dottedAt(words.slice(at, end)).dotted;
    const meaning = scope.lookup(dotted);
    const directive = scope.directive(dotted);
    if (directive === "compiled") return { pieces: ["True"], end };
    if (directive && /^dataclasses\.\w+$/.test(directive)) {
      return {
        pieces: [out.reference(named("dataclasses", directive.slice("dataclasses.".length)))],
        end,
      };
    }
    if (meaning?.kind === "constant") return { pieces: constantValue(meaning.value), end };
    if (meaning?.kind === "member" && (meaning.visibility !== "cpdef" || meaning.scope !== scope)) {
      return cMember(meaning, dotted, words, at, end, context);
    }
    const python =
      meaning?.kind === "import"
        ? pythonClassAt(meaning.path)
        : meaning?.kind === "class" || meaning?.kind === "enum"
          ? meaning.name
          : undefined;
    if (python?.kind === "name" && python.module !== scope.module)
      return { pieces: [out.reference(python)], end };
    const result =
      meaning?.kind === "import" && words[end]?.text === "(" && standardResult(meaning.path);
    if (result)
      return {
        pieces: typed(result, lowerSyntax(words.slice(at, end + 1), context), context),
        end: end + 1,
      };
    if (meaning && !python && isBuiltin(dotted)) return { pieces: [UNKNOWN_CALL], end };
  }
  return undefined;
}

/** A `DEF` may be in another file, so its value is spelled and not copied. */
function constantValue(value: readonly Word[]): Piece[] {
  const isLiteral =
    value.length <= 2 &&
    value.every(
      (word) => /^(?:number|string)$/.test(word.kind) || /^(?:-|True|False|None)$/.test(word.text),
    );
  return [
    isLiteral && value.length > 0 ? value.map((word) => word.text).join(" ") : `${UNKNOWN_CALL}()`,
  ];
}

interface CValue {
  type: CppType | undefined;
  scope: Scope;
  /** How `namesUsedWithNone` would list it. */
  key: string;
  isResult?: boolean;
}

function cMember(
  member: Member,
  key: string,
  words: readonly Word[],
  from: number,
  end: number,
  context: LoweringContext,
): Replacement {
  const isResult = member.parameters !== undefined;
  const isCalled = isResult && words[end]?.text === "(";
  const type = isResult && !isCalled ? undefined : member.type;
  const mayBeNone =
    isResult && context.types.isObject(type, member.scope) && returnsNone(member.line.body);
  const value = { type: mayBeNone ? undefined : type, scope: member.scope, key, isResult };
  return (
    cValue(value, words, from, isCalled ? end + 1 : end, context) ?? {
      pieces: lowerSyntax(words.slice(from, end), context),
      end,
    }
  );
}

/** Whether a body has a bare `return`, or one that names `None`. */
export function returnsNone(lines: readonly Line[] = []): boolean {
  return lines.some(
    ({ words, body }) =>
      (words[0]?.text === "return" &&
        (words.length === 1 || words.some((word) => word.text === "None"))) ||
      returnsNone(body),
  );
}

const LONGEST_CHAIN = 40;

/** The words from `from` to `end` have a C type, and may go on to a C attribute or method. */
function cValue(
  value: CValue,
  words: readonly Word[],
  from: number,
  end: number,
  context: LoweringContext,
): Replacement | undefined {
  const { type, scope, key } = value;
  const owner = type?.kind === "name" ? scope.lookup(type.name) : undefined;
  const name =
    words[end]?.text === "." && end - from < LONGEST_CHAIN ? words[end + 1]?.text : undefined;
  const member = name && owner?.kind === "class" ? memberOf(owner, name) : undefined;
  if (member && member.visibility !== "cpdef")
    return cMember(member, `.${name}`, words, from, end + 2, context);

  const isObject = context.types.isObject(type, scope);
  // Inference follows a parameter by itself, and knows where it is not `None`.
  if (isObject && end === from + 1 && context.locals?.parameters.has(key)) return undefined;
  let known = context.types.known(type, scope);
  if (known && isObject && !value.isResult && !name) {
    if (context.locals?.nullable.has(key)) known = undefined;
    else if (context.nullable.has(key)) known = optional(known);
  }
  // The methods and operators of a C value are C's, and not those of the Python type it becomes.
  if (!isObject && name && owner?.kind !== "enum") known = undefined;
  return { pieces: typed(known, lowerSyntax(words.slice(from, end), context), context), end };
}
