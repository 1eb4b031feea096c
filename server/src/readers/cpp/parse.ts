import { LIMITS } from "../../model/limits";
import { words } from "../../model/names";
import { type CppName, type CppType, cppName, spellCppType } from "./type";

/**
 * Reads a type as headers, Doxygen, SWIG and demanglers spell it. Nothing when the whole text is
 * not one type, or when it nests too deeply. It never backtracks, so it takes linear time.
 */
export function parseCppType(text: string): CppType | undefined {
  const parser = new Parser(text);
  try {
    const type = parser.type(0);
    return parser.token === "" ? type : undefined;
  } catch (error) {
    if (error === NOT_A_TYPE) return undefined;
    throw error;
  }
}

const NOT_A_TYPE = Symbol("not a type");

const TOKEN =
  /\s*(\(anonymous namespace\)|\{anonymous\}|`anonymous namespace'|[\p{ID_Continue}$]+|::|\.\.\.|\S|$)/uy;
const WORD = /^(?:[\p{ID_Start}_$]|[({`]anonymous)/u;

const NOISE = words(
  "volatile struct class enum union typename static inline constexpr virtual explicit extern " +
    "mutable restrict __restrict __restrict__ __ptr64 __cdecl __stdcall noexcept",
);
const ARITHMETIC = words(
  "signed unsigned short long int char float double __int64 __int128 _Complex",
);
const RESERVED = new Set(["const", ...NOISE, ...ARITHMETIC]);

type Wrapper = (inner: CppType) => CppType;

class Parser {
  token = "";
  private end = 0;

  constructor(private readonly text: string) {
    this.advance();
  }

  /** Inside a function's parentheses a type may be followed by a parameter's name. */
  type(depth: number, mayBeNamed = false): CppType {
    const base = this.base(depth);
    return this.declarator(depth, mayBeNamed).reduce<CppType>((type, wrap) => wrap(type), base);
  }

  private base(depth: number): CppName {
    let isConst = this.qualifiers();
    const parts: string[] = [];
    while (ARITHMETIC.has(this.token)) {
      parts.push(this.advance());
      isConst = this.qualifiers() || isConst;
    }
    const name = parts.length > 0 ? cppName(parts.join(" ")) : this.qualifiedName(depth);
    return this.qualifiers() || isConst ? { ...name, isConst: true } : name;
  }

  private qualifiedName(depth: number): CppName {
    this.accept("::");
    let scope = "";
    for (;;) {
      if (!WORD.test(this.token) || RESERVED.has(this.token)) throw NOT_A_TYPE;
      const part = cppName(this.advance());
      if (this.accept("<")) part.args = this.list(">", () => this.argument(deeper(depth)));
      if (!this.accept("::")) return { ...part, name: scope + part.name };
      scope += `${spellCppType(part)}::`;
    }
  }

  private argument(depth: number): CppType {
    const isType = WORD.test(this.token) || this.token === "::";
    return isType ? this.type(depth) : { kind: "value", text: this.expression() };
  }

  /** The steps that build a type from its base, innermost first. */
  private declarator(outerDepth: number, mayBeNamed: boolean, isGrouped = false): Wrapper[] {
    let depth = outerDepth;
    const prefixes: Wrapper[] = [];
    while (this.token === "*" || this.token === "&") {
      depth = deeper(depth);
      const kind = this.advance() === "*" ? "pointer" : "reference";
      if (kind === "reference") this.accept("&");
      prefixes.push((to) => ({ kind, to }));
      this.qualifiers();
    }
    if ((mayBeNamed || isGrouped) && WORD.test(this.token)) this.advance();
    let group: Wrapper[] = [];
    const suffixes: Wrapper[] = [];
    while (this.token === "(" || this.token === "[") {
      depth = deeper(depth + group.length);
      if (this.advance() === "[") {
        const size = this.expression();
        this.expect("]");
        suffixes.unshift((of) => ({ kind: "array", of, size }));
      } else if (this.startsGroup()) {
        if (group.length + suffixes.length > 0) throw NOT_A_TYPE;
        group = this.declarator(depth, mayBeNamed, true);
        this.expect(")");
      } else {
        suffixes.unshift(this.parameters(depth));
      }
    }
    return [...prefixes, ...suffixes, ...group];
  }

  private startsGroup(): boolean {
    while (NOISE.has(this.token)) this.advance();
    return this.token === "*" || this.token === "&";
  }

  private parameters(depth: number): Wrapper {
    const listed = this.list(")", () => (this.accept("...") ? undefined : this.type(depth, true)));
    this.qualifiers();
    const isVariadic = listed.includes(undefined);
    const parameters = listed
      .filter((type) => type !== undefined)
      .filter((type) => type.kind !== "name" || type.name !== "void");
    return (result) => ({ kind: "function", result, parameters, isVariadic });
  }

  private list<T>(closer: string, item: () => T): T[] {
    const items: T[] = [];
    if (this.accept(closer)) return items;
    do items.push(item());
    while (this.accept(","));
    this.expect(closer);
    return items;
  }

  /** A constant, up to the comma or bracket that ends it. */
  private expression(): string {
    let text = "";
    for (let open = 0; open > 0 || !",>])".includes(this.token); text += this.advance()) {
      if (this.token === "") throw NOT_A_TYPE;
      if (this.token === "(") open++;
      if (this.token === ")") open--;
    }
    return text;
  }

  /** Skips the words that do not change what a type is, and tells whether one was `const`. */
  private qualifiers(): boolean {
    let isConst = false;
    while (this.token === "const" || NOISE.has(this.token)) {
      isConst = this.advance() === "const" || isConst;
    }
    return isConst;
  }

  private accept(token: string): boolean {
    if (this.token !== token) return false;
    this.advance();
    return true;
  }

  private expect(token: string): void {
    if (!this.accept(token)) throw NOT_A_TYPE;
  }

  private advance(): string {
    const passed = this.token;
    TOKEN.lastIndex = this.end;
    this.token = TOKEN.exec(this.text)?.[1] ?? "";
    this.end = TOKEN.lastIndex;
    return passed;
  }
}

function deeper(depth: number): number {
  if (depth >= LIMITS.bracketDepth) throw NOT_A_TYPE;
  return depth + 1;
}
