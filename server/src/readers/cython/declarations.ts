import { type CppType, cppName } from "../cpp/type";
import { cutAt, dottedAt, splitAt, textOf, type Word } from "./words";

// Cython's C declarations. Their types reuse the C++ tree, with names still dotted as written.

/** The name of `T[:, ::1]`, whose one argument is `T`. No source can spell it. */
export const MEMORYVIEW = "[:]";

/** A variable, an attribute or a typedef. Without a type it is a Python object. */
export interface Declarator {
  name: Word;
  type?: CppType;
  value?: Word[];
  /** For a function, the brackets around its parameters. `type` is then its result. */
  parameters?: Word;
}

export interface ParameterNode {
  /** `*`, `**` or `/`. */
  prefix: string;
  name?: Word;
  type?: CppType;
  noneness?: "not None" | "or None";
  annotation?: Word[];
  value?: Word[];
}

const MODIFIERS = /^(?:cdef|cpdef|ctypedef|public|readonly|api|extern|inline|static|packed)$/;

/** The words in front of a C declaration, and the declaration itself. */
export function splitModifiers(words: readonly Word[]): { modifiers: Set<string>; rest: Word[] } {
  const end = words.findIndex((word) => !MODIFIERS.test(word.text));
  const count = end < 0 ? words.length : end;
  return {
    modifiers: new Set(words.slice(0, count).map((word) => word.text)),
    rest: words.slice(count),
  };
}

/** A line that starts with `cdef`, `cpdef` or `ctypedef`, or is in a block that does. */
export interface CStatement {
  /** A `block` only gives its modifiers to the lines in it, as `cdef:` and `cdef extern` do. */
  kind: "block" | "class" | "enum" | "struct" | "cppclass" | "fused" | "pass" | "declarators";
  /** Of the type that it declares. */
  name?: Word;
  modifiers: Set<string>;
  /** What follows the modifiers. */
  rest: Word[];
}

const STATEMENT_KINDS = new Map<string, CStatement["kind"]>([
  ...["from", "nogil", "IF", "ELIF", "ELSE"].map((word) => [word, "block"] as const),
  ...(["class", "enum", "struct", "cppclass", "fused", "pass"] as const).map(
    (word) => [word, word] as const,
  ),
  ["union", "struct"],
]);

/** `around` are the modifiers of the block that the line is in. */
export function parseStatement(words: readonly Word[], around: Iterable<string> = []): CStatement {
  const { modifiers, rest } = splitModifiers(words);
  const kind = rest[0] ? (STATEMENT_KINDS.get(rest[0].text) ?? "declarators") : "block";
  const isScoped = kind === "enum" && /^(?:class|struct)$/.test(rest[1]?.text ?? "");
  const name = rest[isScoped ? 2 : 1];
  return {
    kind,
    name: name?.kind === "name" ? name : undefined,
    modifiers: new Set([...around, ...modifiers]),
    rest,
  };
}

/** `int a = 1, *b` or `double f(int x) nogil`. Nothing when it is no declaration. */
export function parseDeclarators(words: readonly Word[]): Declarator[] | undefined {
  const [first = [], ...others] = splitAt(words, ",");
  const [head, value] = cutAt(first, "=");
  const base = baseTypeAt(head);
  if (!base) return undefined;
  const typed = declaratorOf(head.slice(base.end), base.type);
  // `cdef f(x) nogil` and `cdef a, b` name no type.
  const isUntyped =
    !typed || (head[1]?.text === "(" && head[2]?.text !== "(" && head[0]?.kind === "name");
  const type = isUntyped ? undefined : base.type;
  const declarators = [
    isUntyped ? declaratorOf(head, undefined) : typed,
    ...others.map((part) => declaratorOf(cutAt(part, "=")[0], type)),
  ];
  const values = [value, ...others.map((part) => cutAt(part, "=")[1])];
  if (!declarators.every((each) => each !== undefined)) return undefined;
  return declarators.map((each, index) => ({ ...each, value: values[index] }));
}

/** A type that names nothing, as in a cast or a fused type. */
export function parseType(words: readonly Word[]): CppType | undefined {
  const base = baseTypeAt(words);
  const marks = words.slice(base?.end);
  if (!base || !marks.every((word) => /^(?:\*+|&|\?|const)$/.test(word.text))) return undefined;
  return marks.some((word) => word.text.startsWith("*"))
    ? pointerTo(base.type, textOf(marks))
    : base.type;
}

/** Nothing when any parameter is malformed. */
export function parseParameters(group: Word): ParameterNode[] | undefined {
  const parameters = splitAt(group.inner, ",").map(parameterOf);
  return parameters.every((each) => each !== undefined) ? parameters : undefined;
}

function parameterOf(words: Word[], index: number): ParameterNode | undefined {
  const [declared, value] = cutAt(words, "=");
  let [head, annotation] = cutAt(declared, ":");
  const prefix = /^(?:\*\*?|\/|\.\.\.)$/.test(head[0]?.text ?? "")
    ? (head.shift() as Word).text
    : "";
  if (head.length === 0) return prefix ? { prefix } : undefined;
  let noneness: ParameterNode["noneness"];
  const takeNoneness = (run: Word[]): Word[] => {
    const [keyword, none] = run.slice(-2).map((word) => word.text);
    if (run.length < 3 || none !== "None" || (keyword !== "not" && keyword !== "or")) return run;
    noneness = `${keyword} None`;
    return run.slice(0, -2);
  };
  head = takeNoneness(head);
  annotation =
    annotation?.at(-2)?.text === "not" && annotation.at(-3)?.text !== "is"
      ? takeNoneness(annotation)
      : annotation;
  const [declarator, extra] = parseDeclarators(head) ?? [];
  const parts = { prefix, noneness, annotation, value };
  if (declarator && !extra) return { ...parts, name: declarator.name, type: declarator.type };
  // The header of a C function may leave a name out.
  const type = parseType(head);
  return (
    type && {
      ...parts,
      type,
      name: { ...(head[0] as Word), text: `arg${index}`, isRespelled: true },
    }
  );
}

const SIZES = /^(?:signed|unsigned|short|long)$/;
const BASICS = /^(?:int|char|float|double)$/;

/** The type that a run of words starts with, before any `*`. */
export function baseTypeAt(
  words: readonly Word[],
  from = 0,
): { type: CppType; end: number } | undefined {
  let at = from;
  const isAt = (pattern: RegExp): boolean =>
    at - from < MOST_PARTS && pattern.test(words[at]?.text ?? "");
  while (isAt(/^(?:const|volatile)$/) && words[at + 1]) at += 1;
  const start = at;
  let type: CppType | undefined;
  while (isAt(SIZES)) at += 1;
  if (isAt(BASICS)) at += 1;
  if (at > start) {
    const name = words
      .slice(start, at)
      .map((word) => word.text)
      .join(" ");
    const isComplex = words[at]?.text === "complex";
    if (isComplex) at += 1;
    type = cppName(isComplex ? "complex" : name);
  } else if (words[at]?.text === "(") {
    const items = typesIn(words[at++] as Word);
    type = items.length > 0 ? cppName("tuple", ...items) : undefined;
  } else {
    const { dotted, end } = dottedAt(words, at);
    type = dotted ? cppName(dotted) : undefined;
    at = end;
  }
  if (!type) return undefined;
  for (let count = 0; words[at]?.text === "[" && count < MOST_PARTS; count++) {
    type = subscripted(type, words[at++] as Word);
    while (words[at]?.text === "." && words[at + 1]?.kind === "name") {
      type = cppName(`${type.kind === "name" ? type.name : ""}::${words[at + 1]?.text}`);
      at += 2;
    }
  }
  return { type, end: at };
}

/** Of the words before a type's name, and of the brackets after it. */
const MOST_PARTS = 32;

function subscripted(type: CppType, group: Word): CppType {
  const { inner } = group;
  if (inner.some((word) => word.text === ":")) return cppName(MEMORYVIEW, type);
  const isScalar =
    type.kind === "name" &&
    /^(?:\w+ .*|int|char|float|double|long|short|bint|\w+_t)$/.test(type.name);
  const isArray =
    type.kind !== "name" ||
    type.args.length > 0 ||
    isScalar ||
    (inner[0]?.kind ?? "number") === "number";
  if (isArray) return { kind: "array", of: type, size: textOf(inner) };
  return cppName(type.name, ...typesIn(group));
}

/** Options such as the `ndim=2` of a buffer are left out. */
function typesIn(group: Word): CppType[] {
  return splitAt(group.inner, ",").flatMap((part) => {
    const [key, value] = cutAt(part, "=");
    if (value && textOf(key) !== "dtype") return [];
    return [parseType(value ?? part) ?? { kind: "value", text: textOf(part) }];
  });
}

function pointerTo(type: CppType, marks: string): CppType {
  const pointer: CppType = { kind: "pointer", to: type };
  return /\*.*\*/.test(marks) ? { kind: "pointer", to: pointer } : pointer;
}

function declaratorOf(words: readonly Word[], base: CppType | undefined): Declarator | undefined {
  const at = words.findIndex(
    (word) => !/^(?:\*+|&|const|restrict|volatile|__(?:std|fast)call|__cdecl)$/.test(word.text),
  );
  const [name, ...after] = at < 0 ? [] : words.slice(at);
  const marks = textOf(words.slice(0, Math.max(at, 0)));
  let type = base && marks.includes("*") ? pointerTo(base, marks) : base;
  if (name?.text === "(") {
    const inner = declaratorOf(name.inner, cppName("void"));
    return inner && { name: inner.name, type: pointerTo(cppName("void"), "*") };
  }
  if (name?.kind !== "name") return undefined;
  // A string after the name is what C calls it.
  if (after[0]?.kind === "string") after.shift();
  // A C++ template lists its parameters before the round brackets.
  const parameters = after[0]?.text === "[" && after[1]?.text === "(" ? after[1] : after[0];
  if (parameters?.text === "(") return { name, type, parameters };
  if (after.some((word) => word.text !== "[") || after.length > MOST_PARTS) return undefined;
  for (const size of after) type = type && { kind: "array", of: type, size: textOf(size.inner) };
  return { name, type };
}

export interface ClassHeader {
  /** Dotted for a class that another module defines. */
  name: string;
  word: Word;
  bases?: Word;
}

/** What follows the word `class`. */
export function parseClassHeader(words: readonly Word[]): ClassHeader | undefined {
  const { dotted, end } = dottedAt(words);
  const [word, rest] = [words[end - 1], words.slice(end)];
  if (!word || rest.some((each) => each.kind !== "group" && each.text !== "nogil"))
    return undefined;
  return { name: dotted, word, bases: rest.find((each) => each.text === "(") };
}
