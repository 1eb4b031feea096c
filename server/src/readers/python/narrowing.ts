import { type Clue, either, typeClue, UNKNOWN } from "../../model/clue";
import { NONE } from "../../model/expression";
import type { Node } from "../../syntax/ast";
import { dottedName } from "../../syntax/walk";
import type { Locals } from "./clues";

type Read = (node: Node) => Clue;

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

/** Any of the states that reach one point. A dotted name stays known only if all of them know it. */
export function join(states: (Locals | undefined)[]): Locals | undefined {
  const [first, ...others] = states.filter((state) => state !== undefined);
  if (!first || others.length === 0) return first;
  const joined: Locals = new Map();
  for (const [key, clue] of first) {
    if (others.every((state) => state.get(key) === clue)) joined.set(key, clue);
    else if (others.every((state) => state.has(key))) {
      joined.set(key, either([clue, ...others.map((state) => state.get(key) as Clue)]));
    }
  }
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
