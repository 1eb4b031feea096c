import { type Clue, either, typeClue, UNKNOWN } from "../../model/clue";
import { NONE } from "../../model/expression";
import type { Node } from "../../syntax/ast";
import { dottedName } from "../../syntax/walk";
import type { Locals } from "./clues";

type Read = (node: Node) => Clue;

/** False for a test that `narrow` is sure to learn nothing from. */
export function mayNarrow({ kind }: Node): boolean {
  return (
    kind === "name" ||
    kind === "attribute" ||
    kind === "operation" ||
    kind === "call" ||
    kind === "walrus"
  );
}

/** Records in `locals` what holds after `test` came out as `outcome`. */
export function narrow(test: Node, outcome: boolean, locals: Locals, read: Read): void {
  const update = (subject: Node | undefined, change: (old: Clue) => Clue): void => {
    if (subject?.kind === "walrus") locals.set(subject.target.id, read(subject.value));
    const node = subject?.kind === "walrus" ? subject.target : subject;
    const key = dottedName(node);
    if (node && key) locals.set(key, change(read(node)));
  };
  if (test.kind === "call") {
    const [subject, kind] = test.args;
    if (!/^(isinstance|callable|issubclass)$/.test(dottedName(test.callee) ?? "")) return;
    const isInstance =
      outcome && kind && dottedName(test.callee) === "isinstance" && dottedName(kind.value);
    update(subject?.value, (old) => (isInstance ? instanceOf(read(kind.value)) : narrowed(old)));
    return;
  }
  if (test.kind !== "operation") {
    if (outcome || test.kind === "walrus") update(test, (old) => (outcome ? present(old) : old));
    return;
  }
  const { operator, operands } = test;
  const [left, right] = operands;
  if (operator === "not" && left) narrow(left, !outcome, locals, read);
  else if (operator === (outcome ? "and" : "or")) {
    for (const operand of operands) narrow(operand, outcome, locals, read);
  } else if (
    /^(is|is not|==|!=)$/.test(operator) &&
    right?.kind === "constant" &&
    right.type === "none"
  ) {
    const isNone = outcome === (operator === "is" || operator === "==");
    update(left, (old) => (isNone && old !== UNKNOWN ? typeClue(NONE) : present(old)));
  } else if (left?.kind === "walrus") update(left, (old) => old);
}

/** Either of two states that reach one point. A dotted name stays known only if both know it. */
export function join(first: Locals | undefined, second: Locals | undefined): Locals | undefined {
  if (!first || !second || first === second) return first ?? second;
  const joined: Locals = new Map();
  first.forEach((clue, key) => {
    const other = second.get(key);
    if (other) joined.set(key, other === clue ? clue : either([clue, other]));
  });
  return joined;
}

export const narrowed = (of: Clue): Clue => (of === UNKNOWN ? of : { kind: "narrowed", of });

function present(clue: Clue): Clue {
  return clue === UNKNOWN ? clue : { kind: "operator", operator: "present", operands: [clue] };
}

function instanceOf(clue: Clue): Clue {
  return clue.kind === "name"
    ? { kind: "operator", operator: "instance", operands: [clue] }
    : UNKNOWN;
}
