import type { Node } from "../../syntax/ast";
import { dottedName } from "../../syntax/walk";
import type { Arm } from "./definition";
import { isCombined, questionsIn } from "./tests";

/** Whether an arm is taken just when `name` has failed a test of its class. */
export function refusesOthers(start: Arm | undefined, name: string): boolean {
  for (let arm = start; arm?.test; arm = arm.outer) {
    if (!isOnlyAbout(arm.test, name)) return isForced(arm.test, arm.outcome, name);
    if (failsClassTest(arm.test, arm.outcome)) return true;
    if (arm.outcome) return false;
  }
  return false;
}

/** Whether a test of several values comes out this way when `name` fails its part, whatever the others are. */
function isForced(test: Node, outcome: boolean, name: string): boolean {
  if (isOnlyAbout(test, name)) return failsClassTest(test, outcome);
  if (!isCombined(test)) return false;
  if (test.operator === "not") return isForced(test.operands[0] as Node, !outcome, name);
  const forces = (each: Node): boolean => isForced(each, outcome, name);
  return (test.operator === "or") === outcome
    ? test.operands.some(forces)
    : test.operands.every(forces);
}

function failsClassTest(test: Node, outcome: boolean): boolean {
  if (isCombined(test))
    return test.operands.some((each) =>
      failsClassTest(each, test.operator === "not" ? !outcome : outcome),
    );
  const [question] = questionsIn(test);
  return question?.test.kind === "instance" && question.isNegated === outcome;
}

const isOnlyAbout = (test: Node, name: string): boolean =>
  questionsIn(test).every(({ subject }) => dottedName(subject) === name);
