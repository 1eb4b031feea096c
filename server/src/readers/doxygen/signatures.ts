import { annotation } from "../../model/build";
import type { Parameter, Signature } from "../../model/declaration";
import { builtin, ELLIPSIS, type Expression, isConstant, subscript } from "../../model/expression";
import { legalName } from "../../model/names";
import type { CppType } from "../cpp/type";
import { composeDoc } from "../descriptions/doc";
import type { Member } from "./compounds";
import type { TypeReader } from "./types";

/**
 * Each Python signature that a wrapper of one C++ function could have. It may keep every
 * parameter, or turn those that the function writes through into results. The join picks the one
 * that fits the module, and where several do, it takes only what they share.
 */
export function possibleSignatures(member: Member, scope: string, types: TypeReader): Signature[] {
  const context = { scope, templateParameters: member.templateParameters };
  const parameters = member.parameters.map(
    (each): CppParameter => ({ ...each, type: types.read(each.type, context) }),
  );
  const result = types.map(types.read(member.type, context), "result");
  const writable = parameters.filter(({ type }) => writtenThrough(type));
  // An object that is passed by pointer is more often used than filled in.
  const plain = writable.filter(({ type }) => {
    const target = writtenThrough(type);
    return target?.kind !== "name" || !types.isBoundClass(target);
  });
  const choices = [[], plain, writable].filter(
    (outs, index, all) => outs.length !== all[index - 1]?.length,
  );

  return choices.flatMap((outs) => {
    const kept = parameters.filter((each) => !outs.includes(each));
    const doc = composeDoc({
      text: member.words.text,
      parameters: kept.map(({ name }) => [name, member.words.parameters.get(name)]),
      returns: outs.length === 0 ? member.words.returns : undefined,
    });
    const outputs = outs.map(({ type }) => types.map(writtenThrough(type) ?? type, "result"));
    return possibleResults(result, outputs).map((type) => ({
      parameters: kept.map((each) => parameterOf(each, types)),
      returns: annotation(type, "description"),
      decorators: [],
      doc,
    }));
  });
}

interface CppParameter {
  name: string;
  type: CppType;
  hasDefault: boolean;
}

function parameterOf({ name, type, hasDefault }: CppParameter, types: TypeReader): Parameter {
  return {
    name: name && legalName(name),
    kind: "ordinary",
    annotation: annotation(types.map(type, "parameter"), "description"),
    default: hasDefault ? ELLIPSIS : undefined,
  };
}

/** What a pointer or reference leads to, when the function may write there. */
function writtenThrough(type: CppType): CppType | undefined {
  if (type.kind !== "pointer" && type.kind !== "reference") return undefined;
  const { to } = type;
  const isInput =
    to.kind === "function" ||
    (to.kind === "name" && (to.isConst || /^(?:char|void)$/.test(to.name)));
  return isInput ? undefined : to;
}

function possibleResults(result: Expression, outputs: Expression[]): Expression[] {
  const together = (types: Expression[]): Expression[] =>
    types.length > 1 ? [subscript(builtin("tuple"), ...types)] : types;
  if (outputs.length === 0) return [result];
  if (isConstant(result, "None")) return together(outputs);
  return [...together(outputs), ...together([result, ...outputs]), result];
}
