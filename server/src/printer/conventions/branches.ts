import type { Branch, Declaration } from "../../model/declaration";
import { type Expression, headId } from "../../model/expression";
import { combine, givenVersion, negate } from "../../semantic/conditions";
import { ASSUMED_TARGET } from "../style";

/** Leaves out what no Python from 3.`target` on has, and puts the arm for the newer Python first. */
export function withPlainBranches(
  body: readonly Declaration[],
  target: number | undefined,
): Declaration[] {
  return body.flatMap((declaration): Declaration | Declaration[] => {
    if (declaration.kind === "class")
      return { ...declaration, body: withPlainBranches(declaration.body, target) };
    if (declaration.kind !== "branch") return declaration;
    const arms: Branch["arms"] = [];
    for (const { condition = true, body: inner } of declaration.arms) {
      const test = condition !== true && target ? givenVersion(condition, target) : condition;
      if (test === false) continue;
      arms.push({
        condition: test === true ? undefined : test,
        body: withPlainBranches(inner, target),
      });
      if (test === true) break;
    }
    return arms[0]?.condition ? { kind: "branch", arms: newestFirst(arms) } : (arms[0]?.body ?? []);
  });
}

/** The rules that a test breaks. A test of an old version stays when no target is known. */
export function waiversForTest(test: Expression, hasNoTarget: boolean, isWhole = true): string[] {
  if (test.kind !== "operation" || test.operator === "not") return ["PYI002"];
  if (test.operator === "and" || test.operator === "or")
    return test.operands.flatMap((operand) => waiversForTest(operand, hasNoTarget, false));
  const value = test.operands[1];
  if (value?.kind === "string")
    return /^(linux|win32|cygwin|darwin)$/.test(value.value) ? [] : ["PYI008"];
  return isWhole && hasNoTarget && typeof givenVersion(test, ASSUMED_TARGET) === "boolean"
    ? ["UP036"]
    : [];
}

/** Arms that came to say the same become one. */
export function withEqualArmsJoined(body: readonly Declaration[]): Declaration[] {
  const keyOf = (arm: Branch["arms"][number]): string =>
    JSON.stringify(arm.body, (key, value) =>
      /^(place|assignments|isUnused)$/.test(key) ? undefined : value,
    );
  return body.flatMap((declaration): Declaration | Declaration[] => {
    if (declaration.kind !== "branch") return declaration;
    const arms: Branch["arms"] = [];
    for (const written of declaration.arms) {
      const arm = { ...written, body: withEqualArmsJoined(written.body) };
      const twin = arms.length > 0 && keyOf(arms.at(-1) ?? arm) === keyOf(arm) && arms.pop();
      if (twin) arm.condition &&= combine("or", [twin.condition, arm.condition]) as Expression;
      arms.push(arm);
    }
    return arms[0]?.condition ? { kind: "branch", arms } : (arms[0]?.body ?? []);
  });
}

function newestFirst(arms: Branch["arms"]): Branch["arms"] {
  const last = arms.at(-1);
  const tests = arms.slice(0, -1).map(({ condition }) => condition);
  if (!last || last.condition || !tests.every(isBeforeVersion)) return arms;
  return arms
    .map(({ body }, index) => {
      const before = tests[index - 1];
      return { condition: before && (negate(before) as Expression), body };
    })
    .reverse();
}

export const isBeforeVersion = (test: Expression | undefined): boolean =>
  test?.kind === "operation" &&
  test.operator === "<" &&
  headId(test.operands[0]) === "sys.version_info";
