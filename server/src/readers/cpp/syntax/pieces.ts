import { LIMITS } from "../../../model/limits";
import type { ParsedTree, TreeNode } from "../../../syntax/tree";
import type { Body, Declaration, Statement } from "./ast";
import {
  angleCloserOf,
  classBodyOf,
  closerOf,
  isOpener,
  lambdaBodyOf,
  splitAtCommas,
} from "./brackets";
import { declarationsOf } from "./declarations";
import { UNREAD } from "./expressions";
import { CPP_LIMITS } from "./limits";
import { Node } from "./node";
import {
  conversionName,
  endOfConversion,
  looksLikeMacro,
  opensBlock,
  statementsOf,
} from "./outline";
import { statementOf } from "./statements";
import { type Token, tokenAt } from "./tokens";
import { MEMBER_POINTER } from "./types";

type Setting = "namespace" | "class" | "function";

const UNKNOWN_VALUE = "__value__";

const OPENINGS = { namespace: "", class: "struct S { ", function: "void f() { " };

const CLOSINGS = { namespace: "", class: "};", function: "}" };

/** Parses declarations and statements one at a time, so that a fault costs only its own. */
export class PieceParser {
  constructor(private readonly parseText: (text: string) => ParsedTree) {}

  declarations(tokens: readonly Token[], setting: "namespace" | "class"): Declaration[] {
    const node = this.parseMending(tokens, setting);
    const comment = tokens[0]?.comment ?? tokens.at(-1)?.remark;
    return (node ? declarationsOf(node) : []).map((each) => ({ ...each, comment }));
  }

  private bodyOf(tokens: readonly Token[]): Body {
    let known: Statement[] | undefined;
    const parse = () => statementsOf(tokens).flatMap((each) => this.statement(each) ?? []);
    return { tokens, statements: () => (known ??= parse()) };
  }

  private statement(tokens: Token[]): Statement | undefined {
    const at = tokens[0] as Token;
    if (at.text === ";") return undefined;
    if (at.text === "{")
      return { kind: "block", body: this.bodyOf(tokens.slice(1, closerOf(tokens, 0))) };
    if (at.text === "default") return { kind: "case" };
    if (at.text === "case") {
      const label = tokens.length > 2 ? this.statement(tokens.slice(1, -1)) : undefined;
      return {
        kind: "case",
        value: label?.kind === "expression" ? label.value : { kind: "other", at },
      };
    }
    if (tokens[1]?.text === ":") return { kind: "label", name: at.text };
    const isEnded = /^[;}]$/.test(tokens.at(-1)?.text ?? "");
    const node = this.parseMending(isEnded ? tokens : [...tokens, tokenAt(at, ";")], "function");
    return node ? statementOf(node) : { kind: "expression", value: { kind: "unread", at } };
  }

  private parseMending(tokens: readonly Token[], setting: Setting): Node | undefined {
    const whole = this.parse(tokens, setting);
    if (whole) return whole;
    const macros = tokens.filter(
      (token, at) => looksLikeMacro(token) && /^[\w;{=]/.test(tokens[at + 1]?.text ?? ""),
    );
    for (const dropped of [...macros.slice(0, 3).map((each) => [each]), macros]) {
      const rest = tokens.filter((token) => !dropped.includes(token));
      const node = dropped.length > 0 && this.parse(rest, setting);
      if (node) return node;
    }
    return this.parse(this.withoutFaults(tokens, setting), setting);
  }

  /** Marks as unread the arguments of each call, and each item of a table, that the grammar refuses. */
  private withoutFaults(tokens: readonly Token[], setting: Setting): Token[] {
    const mended = (inside: Token[], at: Token): Token[] => {
      const call = ["f", "(", "{", "}", ")", ";"].map((text) => tokenAt(at, text));
      if (this.parse([...call.slice(0, 3), ...inside, ...call.slice(3)], "function")) return inside;
      const name =
        inside[0]?.kind === "string" && inside[1]?.text === "," ? inside.slice(0, 2) : [];
      return [...name, tokenAt(inside[0] ?? at, UNREAD, "word")];
    };
    const parts: Token[][] = [];
    for (let at = 0; at < tokens.length; at = closerOf(tokens, at) + 1) {
      const close = closerOf(tokens, at);
      const opener = tokens[at] as Token;
      const inside = tokens.slice(at + 1, close);
      const before = tokens[at - 1]?.text ?? "";
      if (opener.text === "(" && setting === "function" && before !== "for") {
        parts.push([opener], mended(inside, opener), [tokens[close] as Token]);
      } else if (opener.text === "{" && before === "=") {
        const comma = tokenAt(opener, ",");
        const items = splitAtCommas(inside).map((item) => [...mended(item, opener), comma]);
        parts.push([opener], items.flat(), [tokens[close] as Token]);
      } else parts.push(tokens.slice(at, close + 1));
    }
    return parts.flat();
  }

  private parse(written: readonly Token[], setting: Setting): Node | undefined {
    const { tokens, bodies, depth } = this.hollowed(written, setting);
    if (depth > LIMITS.bracketDepth) return undefined;
    let text = OPENINGS[setting];
    const offsets = tokens.map((token, index) => {
      const offset = text.length;
      // The grammar knows `operator()` and `operator[]` only with no blank between the brackets.
      const isJoined = tokens[index - 1]?.text === "operator" && isOpener(token.text);
      text += shownText(token) + (isJoined ? "" : " ");
      return offset;
    });
    const { root, faults } = this.parseText(text + CLOSINGS[setting]);
    if (faults.length > 0 || tokens.length === 0) return undefined;
    if (tokens.length > CPP_LIMITS.treeDepth && isTooDeep(root)) return undefined;
    const [top] = new Node(root, { tokens, offsets, bodies }).children;
    return setting === "namespace" ? top : top?.children.at(-1)?.children[1];
  }

  /** Leaves out the inside of each body, and respells what the grammar lacks. */
  private hollowed(written: readonly Token[], setting: Setting) {
    const tokens: Token[] = [];
    const bodies = new Map<number, Body>();
    const openers = new Set<number>();
    const isDefinition = setting !== "function" && written.at(-1)?.text === "}";
    let open = 0;
    let depth = 0;
    for (let at = 0; at < written.length; at++) {
      const token = written[at] as Token;
      const { text } = token;
      const classBody = classBodyOf(written, at);
      openers.add(classBody).add(lambdaBodyOf(written, at));
      if (text === "explicit" && written[at + 1]?.text === "operator") continue;
      if (text === "typename" && written[at - 1]?.text === "using") continue;
      if (text === "[" && written[at + 1]?.text === "[") {
        at = closerOf(written, at);
      } else if (text === "operator" && endOfConversion(written, at) > at) {
        // `operator double` is given as a plain method of that name, which returns `double`.
        const type = written.slice(at + 1, endOfConversion(written, at) + 1);
        if (setting === "class" && open === 0) tokens.push(...type);
        tokens.push(tokenAt(token, conversionName(type), "word"));
        at += type.length;
      } else if (text === "::" && written[at + 1]?.text === "*") {
        dropLastName(tokens);
        tokens.push(tokenAt(token, "*"), tokenAt(token, MEMBER_POINTER, "word"));
        at += 1;
      } else if (text === "->*" || (text === "." && written[at + 1]?.text === "*")) {
        tokens.push(tokenAt(token, text === "." ? "." : "->"));
        at += Number(text === ".");
      } else if (text === "{" && written[at - 1]?.text === "=" && isDefault(at)) {
        tokens.push(tokenAt(token, UNKNOWN_VALUE, "word"));
        at = closerOf(written, at);
      } else if (classBody > 0) {
        tokens.push(token);
        // An unknown macro may stand before the name.
        const isName = (each?: Token): boolean => each?.kind === "word" && each.text !== "final";
        while (isName(written[at + 1]) && isName(written[at + 2])) at += 1;
      } else if (text === "{" && (openers.has(at) || (open === 0 && isBlock(at)))) {
        const close = closerOf(written, at);
        bodies.set(tokens.length, this.bodyOf(written.slice(at + 1, close)));
        tokens.push(token, written[close] as Token);
        at = close;
      } else {
        if (token.kind === "mark") open += "([{".includes(text) ? 1 : ")]}".includes(text) ? -1 : 0;
        depth = Math.max(depth, open);
        tokens.push(token);
      }
    }
    return { tokens, bodies, depth };

    /** As in `void f(Options options = {})`. A designator's value follows a dot and a name. */
    function isDefault(at: number): boolean {
      return (
        open > 0 &&
        written[at - 3]?.text !== "." &&
        written[at - 2]?.text !== "]" &&
        /^[,)]$/.test(written[closerOf(written, at) + 1]?.text ?? "")
      );
    }

    function isBlock(at: number): boolean {
      if (setting === "function") return opensBlock(written, at, 0);
      return isDefinition && closerOf(written, at) === written.length - 1;
    }
  }
}

function isTooDeep(root: TreeNode): boolean {
  const nodes: [TreeNode, number][] = [[root, 0]];
  for (const [{ type, children }, depth] of nodes) {
    if (depth > CPP_LIMITS.treeDepth) return true;
    const isLink = type === "call_expression" || type === "field_expression";
    for (const [at, child] of children.entries())
      nodes.push([child, isLink && at === 0 ? depth : depth + 1]);
  }
  return false;
}

/** A literal's value is read from its token. The grammar sees a stand-in, so more pieces share a tree. */
function shownText({ kind, text }: Token): string {
  if (kind === "string") return text.endsWith('"') ? '""' : '""_a';
  return kind === "number" ? "0" : kind === "character" ? "'c'" : text;
}

/** Takes `a::B<int>` off the end. */
function dropLastName(tokens: Token[]): void {
  do {
    if (/^>>?$/.test(tokens.at(-1)?.text ?? "")) {
      const last = tokens.length - 1;
      const opener = tokens.findIndex(
        ({ text }, at) => text === "<" && angleCloserOf(tokens, at) === last,
      );
      if (opener >= 0) tokens.length = opener;
    }
    if (tokens.at(-1)?.kind === "word") tokens.pop();
  } while (tokens.at(-1)?.text === "::" && tokens.pop());
}
