import type { Module } from "../../model/declaration";
import { type Expression, fullName, headId, type Name, union } from "../../model/expression";
import { isPrivate } from "../../model/names";
import { mapDescendants, mapSignatures } from "../../model/walk";
import { typeFromText } from "../../signatures/meaning";
import { splitDotted, wellKnownName } from "../../signatures/well-known";

/** For the end of a type's dotted name, what else a parameter of that type takes. */
export type Conversions = ReadonlyMap<string, Expression>;

/** The type that a value of `implicit_conversions` spells, such as `str | Ar.ResolvedPath`. */
export function conversionType(text: string, classes: readonly Name[]): Expression | undefined {
  const name = (dotted: string): Name | undefined => {
    const [only, other] = classes.filter((each) => isCalled(each, dotted));
    const elsewhere = dotted.includes(".") ? splitDotted(dotted) : undefined;
    return wellKnownName(dotted) ?? (other ? undefined : (only ?? elsewhere));
  };
  return typeFromText(text, { name });
}

/** Widens parameters, and the elements of the sequences that they take. Results stay exact. */
export function withConversions(module: Module, conversions: Conversions): Module {
  const widen = (type: Expression): Expression => {
    if (type.kind === "union") return union(...type.members.map(widen));
    if (type.kind === "subscript")
      return COVARIANT.test(headId(type)) ? { ...type, args: type.args.map(widen) } : type;
    const extra = [...conversions].filter(([key]) => type.kind === "name" && isCalled(type, key));
    return union(type, ...extra.map(([, other]) => other));
  };
  const body = mapDescendants(module.body, (member) =>
    mapSignatures(member, (signature) => ({
      ...signature,
      parameters: signature.parameters.map(({ annotation, ...rest }) => ({
        ...rest,
        annotation: annotation && { ...annotation, type: widen(annotation.type) },
      })),
    })),
  );
  return { ...module, body };
}

const COVARIANT = /^(?:collections\.abc\.(?:Sequence|Iterable|Set)|builtins\.tuple)$/;

/** `pxr.Sdf._sdf.Path` is called that, and also `pxr.Sdf.Path`, `Sdf.Path` and `Path`. */
function isCalled(name: Name, dotted: string): boolean {
  const module = name.module
    .split(".")
    .filter((part) => !isPrivate(part))
    .join(".");
  return [name, { ...name, module }].some((each) => `.${fullName(each)}`.endsWith(`.${dotted}`));
}
