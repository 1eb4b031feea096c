import type { Grammar } from "../../../syntax/tree";
import { evaluateCfg } from "./cfg";
import { expandMacro, type MacroRule, paste } from "./macros";
import { resolve } from "./resolve";
import type { Scope } from "./scope";
import { Source, type Syntax } from "./syntax";
import { pathOf, spell, type Token } from "./tokens";

export interface MacroCall {
  /** The last name of its path. */
  macro: string;
  path: string[];
  args: Token[];
  node: Syntax;
}

/** The call that a node is, with or without a semicolon after it. */
export function macroCall(node: Syntax): MacroCall | undefined {
  const call = node.type === "expression_statement" ? node.children[0] : node;
  if (call?.type !== "macro_invocation") return undefined;
  const { tokens } = call;
  const path = pathOf(tokens);
  return { macro: path.at(-1) ?? "", path, args: tokens.at(-1)?.tokens ?? [], node: call };
}

/** rustc's default `recursion_limit`. */
const DEEPEST_CALL = 128;
/** Macros that call themselves twice grow exponentially, so all calls share one allowance. */
const MOST_CHARACTERS = 6_000_000;
const COST_OF_A_CALL = 400;

/** Expands `macro_rules!` macros whose source is at hand, `paste!` and `cfg_if!`. */
export class Expander {
  private charactersLeft = MOST_CHARACTERS;

  constructor(private readonly grammar: Grammar) {}

  knows(call: MacroCall, scope: Scope): boolean {
    return ["paste", "cfg_if"].includes(call.macro) || rulesOf(call, scope) !== undefined;
  }

  /** The list of items or statements that a call stands for; nothing when that cannot be told. */
  expand(call: MacroCall, scope: Scope): Syntax | undefined {
    if (this.charactersLeft < 0 || call.node.source.depth >= DEEPEST_CALL) return undefined;
    const rules = rulesOf(call, scope);
    let tokens = rules && expandMacro(rules, call.args);
    if (!rules && call.macro === "paste") tokens = paste(call.args);
    if (!rules && call.macro === "cfg_if") tokens = chosenBranch(call.args, scope);
    this.charactersLeft -= COST_OF_A_CALL;
    return tokens && this.parse(tokens, call.node);
  }

  /** Parses tokens as the contents of a block, which may be items, statements or one expression. */
  parse(tokens: readonly Token[], origin: Syntax): Syntax | undefined {
    const text = `fn f() {\n${layOut(tokens, " ")}\n}`;
    this.charactersLeft -= text.length;
    const { file, depth } = origin.source;
    const source = new Source(this.grammar, file, text, origin.place, depth + 1);
    const block = source.root.children[0]?.child("block");
    return block?.ownGaps.length === 0 ? block : undefined;
  }
}

/** One statement on a line, since indentation is what confines a part that does not parse. */
function layOut(tokens: readonly Token[], indent: string): string {
  let text = indent;
  for (const [index, each] of tokens.entries()) {
    const isBlock = each.text === "{";
    if (isBlock) text += `{\n${layOut(each.tokens, `${indent} `)}\n${indent}} `;
    else text += spell([each]) + (each.isJoint ? "" : " ");
    const next = tokens[index + 1];
    const startsAnew = next?.kind === "name" || next?.text === "#";
    if (next && (each.text === ";" || (isBlock && startsAnew))) text += `\n${indent}`;
  }
  return text;
}

function rulesOf({ macro, path }: MacroCall, scope: Scope): MacroRule[] | undefined {
  const own = scope.crate.macros.get(macro);
  for (let near: Scope | undefined = scope; own && near; near = near.parent) {
    const found = own.findLast((each) => each.scope === near);
    if (found) return found.rules;
  }
  if (own) return own[0]?.rules;
  const [crate = "", ...rest] = resolve(path, scope, "value").path ?? [];
  return scope.crate.dependency(crate)?.crate.macros.get(rest.at(-1) ?? "")?.[0]?.rules;
}

/** The first block of `if #[cfg(…)] {…} else {…}` that may be compiled. */
function chosenBranch(tokens: readonly Token[], scope: Scope): Token[] {
  const chosen = tokens.find((each, index) => {
    if (each.text !== "{") return false;
    const predicate = tokens[index - 1]?.tokens[1];
    return !predicate || evaluateCfg(predicate.tokens, scope.features) !== false;
  });
  return chosen?.tokens ?? [];
}
