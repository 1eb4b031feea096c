import { isPrivate, lastPart } from "../model/names";
import { hasReceiver } from "../signatures/source/type-lists";
import type { ClassStatement, FunctionStatement, Node, Statement, SyntaxTree } from "../syntax/ast";
import { blocksOf, docstringNode, dottedName, forEachNode } from "../syntax/walk";

/** How complete one stub is, or several together. Private names are left out. */
export interface Figures {
  /** Parameters and returns. `self` and `cls` are none. */
  slots: number;
  /** Slots with a type that says more than `Any` or `Incomplete`. */
  typed: number;
  /** Classes, functions and properties. Overloads count as one, as do a getter and its setter. */
  declarations: number;
  documented: number;
  /** How often each is written, at any depth of a type, in variables and bases too. */
  any: number;
  incomplete: number;
}

export function figuresOf(stub: SyntaxTree): Figures {
  const figures = sumOfFigures([]);
  const aliases = new Map<string, string>();
  const vagueness = (node: Node): string | undefined => {
    const name = dottedName(node) ?? "";
    const meaning = aliases.get(name) ?? lastPart(name);
    return meaning === "Any" || meaning === "Incomplete" ? meaning : undefined;
  };

  const countUses = (type: Node | undefined): void =>
    forEachNode(type, (node) => {
      const vague = vagueness(node);
      if (vague) figures[vague === "Any" ? "any" : "incomplete"] += 1;
      return node.kind !== "attribute";
    });

  const countSlot = (type: Node | undefined): void => {
    figures.slots += 1;
    const members = type ? unionMembers(type) : [];
    const isVague =
      members.some(vagueness) && members.every((each) => vagueness(each) || isNone(each));
    if (type && !isVague) figures.typed += 1;
    countUses(type);
  };

  const visitScope = (body: readonly Statement[], owner?: ClassStatement): void => {
    const documented = new Map<string, boolean>();
    const visit = (statement: Statement): void => {
      for (const block of blocksOf(statement)) block.forEach(visit);
      if (statement.kind === "import") {
        for (const { name, alias } of statement.names) if (alias) aliases.set(alias, name);
      } else if (statement.kind === "assign") {
        if (isPrivate(dottedName(statement.targets[0]) ?? "")) return;
        countUses(statement.annotation);
        countUses(statement.value);
      }
      if (!("name" in statement) || isPrivate(statement.name.id)) return;
      if (statement.kind === "alias") {
        countUses(statement.value);
        return;
      }
      const hasDoc = Boolean(docstringNode(statement.body[0])?.value.trim());
      documented.set(statement.name.id, hasDoc || (documented.get(statement.name.id) ?? false));
      if (statement.kind === "function") slotsOf(statement, owner).forEach(countSlot);
      else {
        for (const { value } of statement.args) countUses(value);
        visitScope(statement.body, statement);
      }
    };
    body.forEach(visit);
    figures.declarations += documented.size;
    figures.documented += [...documented.values()].filter(Boolean).length;
  };

  visitScope(stub.body);
  return figures;
}

export function sumOfFigures(all: readonly Figures[]): Figures {
  const sum = { slots: 0, typed: 0, declarations: 0, documented: 0, any: 0, incomplete: 0 };
  for (const figures of all) {
    for (const key of Object.keys(sum) as (keyof Figures)[]) sum[key] += figures[key];
  }
  return sum;
}

/** Rounded down to one decimal, so that 100 means all. With nothing to count it is 100 too. */
export function percent(part: number, whole: number): number {
  return whole === 0 ? 100 : Math.floor((1000 * part) / whole) / 10;
}

function slotsOf(statement: FunctionStatement, owner?: ClassStatement): (Node | undefined)[] {
  const own = statement.parameters.slice(hasReceiver(statement, owner) ? 1 : 0);
  return [...own.map(({ annotation }) => annotation), statement.returns];
}

function unionMembers(type: Node): Node[] {
  if (type.kind === "operation" && type.operator === "|")
    return type.operands.flatMap(unionMembers);
  const head = type.kind === "subscript" ? lastPart(dottedName(type.of) ?? "") : "";
  const isUnion = type.kind === "subscript" && (head === "Optional" || head === "Union");
  return isUnion ? type.args.flatMap(unionMembers) : [type];
}

const isNone = (node: Node): boolean => node.kind === "constant" && node.type === "none";
