import { annotation, withParts } from "../model/build";
import type { AliasDeclaration, Signature } from "../model/declaration";
import {
  builtin,
  type Expression,
  NONE,
  named,
  optional,
  someName,
  subscript,
} from "../model/expression";
import { isDunder } from "../model/names";
import type { Resolver } from "../semantic/resolver";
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
): Signature {
  if (!isMethod || !isDunder(name)) return signature;
  const known = DUNDER_PARAMETERS.get(name);
  const parameters = signature.parameters.map((parameter, index) => {
    const isPositional = parameter.kind === "ordinary" || parameter.kind === "positional-only";
    const type = isPositional && !parameter.annotation ? known?.[index - 1] : undefined;
    return type ? { ...parameter, annotation: annotation(type, "inference") } : parameter;
  });
  const returns = signature.returns ?? annotation(dunderResult(name), "inference");
  return withParts(signature, parameters, returns, signature.decorators);
}

export type AliasStyle = "compatible" | "pep695" | "auto";

/** `isBase` says that some class extends the alias, which the `type` statement does not allow. */
export function styleAlias(
  alias: AliasDeclaration,
  style: AliasStyle,
  isBase: () => boolean,
  resolver: Resolver,
): AliasDeclaration {
  // A plain second name for a class is the class itself, which no other form says.
  if ((alias.form === "implicit" && alias.target.kind === "name") || alias.typeParameters)
    return alias;
  if (style === "auto" && alias.form === "statement") return alias;
  const canBeStatement =
    style === "pep695" &&
    !isBase() &&
    !someName(alias.target, (name) => isTypeVariable(name, resolver));
  return { ...alias, form: canBeStatement ? "statement" : "explicit" };
}
