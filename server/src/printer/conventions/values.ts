import { annotation } from "../../model/build";
import type { NamedDeclaration, Parameter, VariableDeclaration } from "../../model/declaration";
import {
  children,
  classOfLiteral,
  ELLIPSIS,
  type Expression,
  headId,
  mapExpression,
  type Name,
  string,
  subscript,
} from "../../model/expression";
import { mapSignatures } from "../../model/walk";
import { exportOrder, naturalOrder } from "../order";
import { withoutNarrowerNumbers } from "./types";

/** `never` is `Never` as the target spells it. */
export function conventionalValues(
  declaration: NamedDeclaration,
  isInClass: boolean,
  never: Name,
): NamedDeclaration {
  if (declaration.kind === "variable") return conventionalVariable(declaration, isInClass);
  if (declaration.kind === "alias" && declaration.form === "implicit")
    return headId(declaration.target) === "typing.Any" && !isInClass
      ? { ...declaration, form: "explicit" }
      : declaration;
  if (declaration.kind === "exports") {
    const names = declaration.items.filter((item) => typeof item === "string");
    return { ...declaration, items: names.sort(exportOrder) };
  }
  return mapSignatures(declaration, (signature) => {
    const { parameters } = signature;
    const last = parameters.findLastIndex(isNamedPositional);
    return {
      ...signature,
      decorators: signature.decorators.map(plainCache),
      parameters: parameters.map((each, index) =>
        conventionalParameter(each, index <= last, never),
      ),
    };
  });
}

/** Whether linters let a stub spell this value out. */
export function isSimple(value: Expression, isNested = false): boolean {
  switch (value.kind) {
    case "string":
      return [...value.value].length <= LONGEST_STRING;
    case "constant":
      return value.text.startsWith("b")
        ? value.text.length <= LONGEST_STRING + 'b""'.length
        : value.text.replace(/^[-+]/, "").length <= LONGEST_NUMBER;
    case "name":
      return true;
    case "list":
    case "tuple":
    case "set":
    case "dict": {
      const count = value.kind === "dict" ? value.entries.length : value.items.length;
      return !isNested && count <= 10 && children(value).every((item) => isSimple(item, true));
    }
    default:
      return false;
  }
}

/** The size of a cache is nothing to a type checker. */
function plainCache(decorator: Expression): Expression {
  const isSized = decorator.kind === "call" && headId(decorator) === "functools.lru_cache";
  return isSized ? decorator.callee : decorator;
}

const LONGEST_STRING = 50;
const LONGEST_NUMBER = 10;

/** Before `/`, two leading underscores made a parameter positional. */
const isNamedPositional = ({ name, kind }: Parameter): boolean =>
  kind === "ordinary" && name.startsWith("__") && !name.endsWith("__");

function conventionalParameter(written: Parameter, isPositional: boolean, never: Name): Parameter {
  const { annotation: old, default: value } = written;
  const isPlain = !old || (old.type.kind === "name" && old.type.name !== "NoReturn");
  if (isPlain && !isPositional && (!value || isSimple(value))) return written;
  const type = old && (headId(old.type) === "typing.NoReturn" ? never : old.type);
  return {
    ...written,
    kind: isPositional ? "positional-only" : written.kind,
    annotation: old && type && { ...old, type: mapExpression(type, withoutNarrowerNumbers) },
    default: value && (isSimple(value) ? value : ELLIPSIS),
  };
}

function conventionalVariable(
  variable: VariableDeclaration,
  isInClass: boolean,
): VariableDeclaration {
  const { name, value } = variable;
  const type = variable.annotation?.type;
  const [inner] = type?.kind === "subscript" && headId(type) === "typing.Final" ? type.args : [];
  if (type?.kind === "subscript" && inner?.kind === "subscript") {
    const [only, other] = headId(inner) === "typing.Literal" ? inner.args : [];
    if (only && !other && classOfLiteral(only) && isSimple(only))
      return { ...variable, annotation: annotation(type.base, "annotation"), value: only };
  }
  if (!value || value.kind === "call") return variable;
  if (name === "__slots__") {
    const items = "items" in value ? value.items : [value];
    const names = items.flatMap((item) => (item.kind === "string" ? item.value : []));
    return { ...variable, value: { kind: "tuple", items: names.sort(naturalOrder).map(string) } };
  }
  const isBareFinal = type?.kind === "name" && headId(type) === "typing.Final";
  const isShared =
    isInClass && /^(list|set|dict)$/.test(value.kind) && !/\.(ClassVar|Final)$/.test(headId(type));
  if (name === "__match_args__" || (isSimple(value) && !(type && isShared))) return variable;
  if (!isBareFinal) return { ...variable, value: ELLIPSIS };
  // The value is all that tells its type.
  const told = classOfLiteral(value);
  if (!told) return variable;
  const whole = annotation(subscript(type, told), "annotation");
  return { ...variable, annotation: whole, value: undefined };
}
