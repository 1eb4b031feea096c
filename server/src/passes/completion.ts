import { annotation } from "../model/build";
import type { AliasDeclaration, Parameter, Signature } from "../model/declaration";
import {
  builtin,
  type Expression,
  headId,
  isConstant,
  NONE,
  named,
  optional,
  someName,
  subscript,
  unionMembers,
} from "../model/expression";
import type { Linker } from "./linker";
import { isTypeVariable } from "./type-names";

// What follows from the language alone, for every kind of input.

const results = (type: Expression, names: string): [string, Expression][] =>
  names.split(" ").map((name) => [`__${name}__`, type]);

/** The interpreter refuses or ignores any other result. */
const DUNDER_RESULTS = new Map([
  ...results(
    NONE,
    "init init_subclass post_init del setitem delitem setattr delattr set delete set_name setstate",
  ),
  ...results(builtin("int"), "len hash int index length_hint sizeof"),
  ...results(builtin("bool"), "bool contains instancecheck subclasscheck"),
  ...results(builtin("str"), "str repr format"),
  ...results(builtin("bytes"), "bytes"),
  ...results(builtin("float"), "float"),
  ...results(builtin("complex"), "complex"),
]);

const EXIT_PARAMETERS = [
  optional(subscript(builtin("type"), builtin("BaseException"))),
  optional(builtin("BaseException")),
  optional(named("types", "TracebackType")),
];

/** What the interpreter passes, after the receiver. */
const DUNDER_PARAMETERS = new Map<string, Expression[]>([
  ["__exit__", EXIT_PARAMETERS],
  ["__aexit__", EXIT_PARAMETERS],
  ...["eq", "ne"].map((name): [string, Expression[]] => [`__${name}__`, [builtin("object")]]),
  ...["getattr", "getattribute", "setattr", "delattr", "format"].map(
    (name): [string, Expression[]] => [`__${name}__`, [builtin("str")]],
  ),
]);

export const dunderResult = (name: string): Expression | undefined => DUNDER_RESULTS.get(name);

export function completeSignature(
  signature: Signature,
  name: string,
  isMethod: boolean,
  linker: Linker,
): Signature {
  const known = isMethod ? DUNDER_PARAMETERS.get(name) : undefined;
  const parameters = signature.parameters.map((parameter, index) => {
    const isPositional = parameter.kind === "ordinary" || parameter.kind === "positional-only";
    if (parameter.annotation) return admitNone(parameter, linker);
    return isPositional && known?.[index - 1]
      ? admitNone({ ...parameter, annotation: annotation(known[index - 1], "inference") }, linker)
      : parameter;
  });
  const returns =
    signature.returns ?? (isMethod ? annotation(dunderResult(name), "inference") : undefined);
  return { ...signature, parameters, returns };
}

function admitNone(parameter: Parameter, linker: Linker): Parameter {
  const { annotation: old } = parameter;
  if (!old || !isConstant(parameter.default, "None") || admitsNone(old.type, linker, 0))
    return parameter;
  return { ...parameter, annotation: { ...old, type: optional(old.type) } };
}

function admitsNone(type: Expression, linker: Linker, depth: number): boolean {
  return unionMembers(type).some((member) => {
    const id = headId(member);
    if (isConstant(member, "None") || /^(typing\.Any|builtins\.object)$/.test(id)) return true;
    if (member.kind === "subscript" && /^typing\.(Annotated|Literal)$/.test(id)) {
      const args = id === "typing.Literal" ? member.args : member.args.slice(0, 1);
      return args.some((arg) => headId(arg) !== "typing.Any" && admitsNone(arg, linker, depth));
    }
    const target = member.kind === "name" && depth < 5 ? linker.lookup(member) : undefined;
    return (
      target?.kind === "found" &&
      target.declaration.kind === "alias" &&
      admitsNone(target.declaration.target, linker, depth + 1)
    );
  });
}

export type AliasStyle = "compatible" | "pep695" | "auto";

/** `isBase` says that some class extends the alias, which the `type` statement does not allow. */
export function styleAlias(
  alias: AliasDeclaration,
  style: AliasStyle,
  isBase: () => boolean,
  linker: Linker,
): AliasDeclaration {
  // A plain second name for a class is the class itself, which no other form says.
  if ((alias.form === "implicit" && alias.target.kind === "name") || alias.typeParameters)
    return alias;
  if (style === "auto" && alias.form === "statement") return alias;
  const canBeStatement =
    style === "pep695" &&
    !isBase() &&
    !someName(alias.target, (name) => isTypeVariable(name, linker));
  return { ...alias, form: canBeStatement ? "statement" : "explicit" };
}
