import type { Annotation, Module, NamedDeclaration, Signature } from "../model/declaration";
import { type Expression, headId, mapChildren, sameExpression } from "../model/expression";
import { mapDescendants, mapSignatures } from "../model/walk";
import { unmappedSpelling } from "../readers/cpp/map";

/**
 * A library user's own rule for replacing types. It is asked about each type and then about its
 * parts, with names in full (`collections.abc.Sequence[pkg.Thing]`, but `int`). It returns Python
 * text in the same form, or nothing to leave the type alone.
 */
export type TypeRule = (type: string, site: TypeSite) => string | undefined;

export interface TypeSite {
  module: string;
  /** The dotted path of the declaration inside its module. */
  declaration: string;
  position: TypePosition;
  /** The parameter's name, when the position is `parameter`. */
  parameter?: string;
  /** The type is a C, C++ or Rust spelling that has no Python type yet. */
  isForeign: boolean;
}

export type TypePosition = "parameter" | "result" | "variable" | "alias" | "base";

/** Gives the type to write in place of `type`, or nothing. `inner` replaces within a part of it. */
export type Replacer = (
  type: Expression,
  site: TypeSite,
  inner: (part: Expression) => Expression,
) => Expression | undefined;

/** Offers every type of a module to `replace`, outermost first. A replacement is final. */
export function replaceTypes(module: Module, replace: Replacer): Module {
  const body = mapDescendants(module.body, (declaration, path) =>
    mapTypes(declaration, (whole, position, parameter) => {
      const visit = (type: Expression): Expression => {
        const isForeign = unmappedSpelling(type) !== undefined;
        const site = { module: module.name, declaration: path, position, parameter, isForeign };
        const replaced = IS_TYPE.has(type.kind) ? replace(type, site, visit) : undefined;
        return replaced ?? (isForeign ? type : mapParts(type, visit));
      };
      return visit(whole);
    }),
  );
  return { ...module, body };
}

const IS_TYPE = new Set<Expression["kind"]>(["name", "subscript", "union"]);

/** Leaves alone what is no type of its own: a head, a literal's values and `Annotated`'s notes. */
function mapParts(type: Expression, visit: (part: Expression) => Expression): Expression {
  if (type.kind !== "subscript") return type.kind === "call" ? type : mapChildren(type, visit);
  const id = headId(type);
  const count = id === "typing.Literal" ? 0 : id === "typing.Annotated" ? 1 : type.args.length;
  return { ...type, args: type.args.map((arg, index) => (index < count ? visit(arg) : arg)) };
}

type Change = (type: Expression, position: TypePosition, parameter?: string) => Expression;

function mapTypes(declaration: NamedDeclaration, change: Change): NamedDeclaration {
  const annotated = (old: Annotation | undefined, position: TypePosition, name?: string) => {
    const type = old && change(old.type, position, name);
    const isChanged = old && type && !sameExpression(type, old.type);
    return isChanged ? ({ type, origin: "override" } satisfies Annotation) : old;
  };
  const signed = (signature: Signature): Signature => ({
    ...signature,
    parameters: signature.parameters.map((parameter) => ({
      ...parameter,
      annotation: annotated(parameter.annotation, "parameter", parameter.name),
    })),
    returns: annotated(signature.returns, "result"),
  });
  switch (declaration.kind) {
    case "variable":
      return { ...declaration, annotation: annotated(declaration.annotation, "variable") };
    case "alias":
      return { ...declaration, target: change(declaration.target, "alias") };
    case "class": {
      const bases = declaration.bases.map((base) => {
        const changed = change(base, "base");
        // A class cannot extend a union or `None`.
        return changed.kind === "name" || changed.kind === "subscript" ? changed : base;
      });
      return { ...declaration, bases };
    }
    default:
      return mapSignatures(declaration, signed);
  }
}
