import { Failure } from "../../model/finding";
import { members } from "../../model/walk";
import type { InputReader } from "../context";

export const read: InputReader = async (input, context) => {
  const path = input.path ?? "";
  const { module, findings, isIgnored } = context.readModule(path);
  if (isIgnored) return [];
  if (!module) {
    const [{ rule = "", message = "", range = undefined } = {}] = findings;
    throw new Failure(rule, message, path, range);
  }
  const isCython = members(module.body).some(
    (each) => each.kind === "import" && /^cython\b/.test(each.module),
  );
  if (isCython) return (await import("./cython")).read(input, context);
  context.report(...findings);
  return [{ module, besidePath: `${path}i` }];
};
