import { LIMITS } from "../../model/limits";
import type { Span } from "../../model/lines";
import { firstPart } from "../../model/names";
import { isGenerated } from "../../stubs/header";
import { boundName } from "../../stubs/imports";
import { headerColon, isDocstring, splitAt } from "../../stubs/logical-lines";
import type { SyntaxProblem, SyntaxTree } from "../../syntax/ast";
import { type CodeLine, readCodeLines } from "./code-lines";
import { Importer } from "./importer";
import { type Content, readContent } from "./stub-content";
import { lineProblem } from "./validity";

/** A stub, as the rules see it. It is read line by line, so one broken line hides nothing else. */
export interface Stub {
  text: string;
  /** Every statement, in order. */
  items: Item[];
  /** Every list of statements that share an indentation. */
  blocks: Item[][];
  module: Scope;
  /** What Python refuses although each line is valid by itself. */
  layoutProblems: SyntaxProblem[];
  isGenerated: boolean;
  importer: Importer;
}

/** A statement. Its span runs from its first decorator to the end of its body. */
export interface Item extends Content, Span {
  /** Its own code, with a body that is on the same line. */
  line: CodeLine;
  decorators: Item[];
  body: Item[];
  /** The statements beside it, itself included. */
  block: Item[];
  scope: Scope;
  /** The scope of its body. */
  inner?: Scope;
  /** The string below a variable. */
  docstring?: Item;
  /** Why Python refuses its line. */
  problem?: SyntaxProblem;
}

export interface Scope {
  /** What binds each name, in any branch. A star import binds `*`. */
  bindings: Map<string, Item[]>;
  /** The class or function; absent for the module. */
  owner?: Item;
}

export function readStub(tree: SyntaxTree): Stub {
  const { text } = tree;
  const module: Scope = { bindings: new Map() };
  const stub: Stub = {
    text,
    items: [],
    blocks: [[]],
    module,
    layoutProblems: [],
    isGenerated: isGenerated(text),
    importer: new Importer(text),
  };
  const open: Level[] = [{ margin: -1, block: stub.blocks[0] ?? [], scope: module }];
  let decorators: Item[] = [];
  for (const line of readCodeLines(text).lines) {
    while (line.indent.length <= (open.at(-1) as Level).margin) open.pop();
    const { block, scope } = open.at(-1) as Level;
    const isCompound = /^(?:def|async|class|if|elif|else|try|except|finally)$/.test(
      line.tokens[0]?.text ?? "",
    );
    const parts = isCompound ? [line.tokens] : splitAt(line.tokens, ";");
    for (const [index, tokens] of (parts.length > 0 ? parts : [line.tokens]).entries()) {
      const { start, end } = line;
      const item: Item = {
        ...readContent(text, tokens),
        start,
        end,
        line,
        decorators: [],
        body: [],
        block,
        scope,
      };
      // The grammar lets some broken lines run on into the next.
      const isSuspect =
        tree.errors.length > 0 || item.problems.length > 0 || (isCompound && !hasColon(line));
      const problem = index === 0 && isSuspect && lineProblem(text.slice(start, end));
      if (problem)
        item.problem = { ...problem, start: start + problem.start, end: start + problem.end };
      stub.items.push(item);
      if (item.kind === "decorator") {
        decorators.push(item);
        continue;
      }
      if (item.kind === "function" || item.kind === "class") item.decorators = decorators;
      item.start = item.decorators[0]?.start ?? start;
      decorators = [];
      const above = block.at(-1);
      if (above?.kind === "variable" && isDocstring(tokens)) above.docstring = item;
      block.push(item);
      bind(item);
      for (const level of open) if (level.owner) level.owner.end = end;
      if (!["function", "class", "branch"].includes(item.kind) || open.length > LIMITS.blockDepth)
        continue;
      const inner = item.kind === "branch" ? scope : { bindings: new Map(), owner: item };
      item.inner = inner;
      open.push({ margin: line.indent.length, block: item.body, scope: inner, owner: item });
      stub.blocks.push(item.body);
    }
  }
  if (!stub.items.some((item) => item.problem)) stub.layoutProblems = tree.errors;
  return stub;
}

/** What binds a name where `item` stands. Empty for a type parameter, and nothing if it is unbound. */
export function lookUp(item: Item, dotted: string): readonly Item[] | undefined {
  const name = firstPart(dotted);
  for (let at: Item | undefined = item; at; at = at.scope.owner) {
    if (at.typeParameters.includes(name)) return [];
    const found = at.scope.bindings.get(name);
    if (found) return found;
  }
  return undefined;
}

/** The name of a decorator, without its arguments. */
export function decoratorName({ values: [value] }: Item): string {
  const head = value?.kind === "call" ? value.base : value;
  return head?.kind === "name" ? head.text : "";
}

export function findDecorator(item: Item, name: string): Item | undefined {
  return item.decorators.find((each) => `.${decoratorName(each)}`.endsWith(`.${name}`));
}

export const isMethod = (item: Item): boolean =>
  item.kind === "function" && item.scope.owner?.kind === "class";

/** The declarations of each block that share a name, in order. */
export function* namesakes({ blocks }: Stub): Generator<Item[]> {
  for (const block of blocks) {
    const groups = new Map<string, Item[]>();
    for (const item of block) {
      const name = item.name?.text;
      if (name && !groups.get(name)?.push(item)) groups.set(name, [item]);
    }
    for (const group of groups.values()) if (group.length > 1) yield group;
  }
}

interface Level {
  /** Lines that are indented further than this are inside. */
  margin: number;
  block: Item[];
  scope: Scope;
  owner?: Item;
}

const hasColon = ({ tokens }: CodeLine): boolean => headerColon(tokens) >= 0;

function bind(item: Item): void {
  const { bindings } = item.scope;
  const imported = item.imports.flatMap((each) => [
    boundName(each),
    // In a package, `from .part import x` also binds `part`.
    ...(/^\.(\w+)/.exec(each.from ?? "")?.slice(1) ?? []),
  ]);
  for (const name of [...item.targets, ...imported]) {
    if (!bindings.get(name)?.push(item)) bindings.set(name, [item]);
  }
}
