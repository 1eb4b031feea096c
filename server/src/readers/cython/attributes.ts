import {
  builtin,
  type Expression,
  INCOMPLETE,
  named,
  optional,
  sameExpression,
} from "../../model/expression";
import { isIdentifier } from "../../model/names";
import { enumMembers } from "./collect";
import { type LoweringContext, visibleType } from "./context";
import { lowerValue, UNKNOWN_CALL } from "./expressions";
import { isDocstring, type Line } from "./lines";
import type { Piece } from "./output";
import { type ExtensionType, isReserved, type Member } from "./scope";
import type { Word } from "./words";

/** Declares the C attributes that Python can reach, from the `.pxd` and from the class itself. */
export function lowerAttributes({ members }: ExtensionType, context: LoweringContext): void {
  for (const member of members.values()) {
    const { name, parameters, visibility, line } = member;
    // A field that is written as an annotation keeps its place among the class's own lines.
    const isField = context.owner?.isDataclass && line.words[1]?.text !== ":";
    if (parameters || isReserved(member) || !isIdentifier(name.text) || context.rejected.has(line))
      continue;
    if (visibility !== "private" || isField) lowerAttribute(member, context);
  }
}

function canHoldNone(name: string, { nullable, initialization, owner }: LoweringContext): boolean {
  if (nullable.has(`.${name}`) || initialization.fromOptional.has(name)) return true;
  // A generated constructor, or another module through the `.pxd`, may set it unseen.
  return !initialization.set.has(name) && !owner?.isDataclass && !owner?.type?.isShared;
}

function lowerAttribute(member: Member, context: LoweringContext): void {
  const { out, depth, types, scope } = context;
  const { line, type, visibility, doc, value } = member;
  const name: Piece = member.name.isRespelled ? member.name.text : member.name;
  const mayBeNone = types.isObject(type, scope) && canHoldNone(member.name.text, context);
  const shown = (direction: "parameter" | "result"): Expression => {
    const mapped = visibleType(type, direction, member, context);
    return mapped && mayBeNone ? optional(mapped) : (mapped ?? INCOMPLETE);
  };
  const given = shown("result");
  const taken = visibility === "public" ? shown("parameter") : undefined;
  if (context.owner?.isDataclass || (taken && sameExpression(taken, given))) {
    out.write(
      line,
      depth,
      name,
      `: ${out.type(given)}`,
      value ? [" = ", ...lowerValue(value, context)] : [],
    );
    if (doc) out.write(doc, depth, doc.words);
    return;
  }
  out.write(line, depth, `@${out.reference(builtin("property"))}`);
  out.write(
    line,
    depth,
    "def ",
    name,
    given === INCOMPLETE ? "(self):" : `(self) -> ${out.type(given)}:`,
  );
  if (doc) out.write(doc, depth + 1, doc.words);
  out.write(line, depth + 1, "...");
  if (!taken) return;
  out.write(line, depth, "@", name, ".setter");
  out.write(line, depth, "def ", name, `(self, value: ${out.type(taken)}): ...`);
}

/** A `cpdef enum`: a class when it has a name, and otherwise integers in the module. */
export function lowerEnum(
  line: Line,
  name: Word | undefined,
  isExtern: boolean,
  context: LoweringContext,
): void {
  const { out, depth } = context;
  const [first] = line.body ?? [];
  if (name) {
    out.write(line, depth, "class ", name, `(${out.reference(named("enum", "IntEnum"))}):`);
    if (isDocstring(first)) out.write(first, depth + 1, first.words);
    out.write(line, depth + 1, "pass");
  }
  const values = new Map<string, bigint | undefined>();
  let next: bigint | undefined = 0n;
  for (const member of enumMembers(line)) {
    // The values of an `extern` enum are the header's, whatever is written here.
    const value: bigint | undefined = isExtern
      ? undefined
      : member.value
        ? integerOf(member.value, values)
        : next;
    values.set(member.name.text, value);
    next = value === undefined ? undefined : value + 1n;
    if (!isIdentifier(member.name.text)) continue;
    if (name) out.write(member.line, depth + 1, member.name, ` = ${value ?? `${UNKNOWN_CALL}()`}`);
    else out.write(member.line, depth, member.name, `: ${out.type(builtin("int"))}`);
  }
}

/** A number, an earlier member, or one operation on those. */
function integerOf(
  words: readonly Word[],
  earlier: ReadonlyMap<string, bigint | undefined>,
): bigint | undefined {
  const [first, operator, second] = words;
  if (first && words.length === 1) {
    if (first.text === "(") return integerOf(first.inner, earlier);
    return /^(?:\d{1,20}|0x[\da-f]{1,16}|0o[0-7]{1,22}|0b[01]{1,64})$/i.test(first.text)
      ? BigInt(first.text)
      : earlier.get(first.text);
  }
  if (words.length === 2 && first?.text === "-") {
    const value = integerOf(words.slice(1), earlier);
    return value && -value;
  }
  if (!first || !second || words.length !== 3) return undefined;
  const [left, right] = [integerOf([first], earlier), integerOf([second], earlier)];
  if (left === undefined || right === undefined) return undefined;
  if (operator?.text === "<<")
    return right >= 0n && right < 64n ? BigInt.asIntN(128, left << right) : undefined;
  return operator?.text === "|" ? left | right : operator?.text === "+" ? left + right : undefined;
}
