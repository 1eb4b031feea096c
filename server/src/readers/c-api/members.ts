import { type Binding, bind, classOf, functionOf, propertyOf } from "../../model/build";
import type {
  Annotation,
  FunctionDeclaration,
  NamedDeclaration,
  Parameter,
} from "../../model/declaration";
import {
  ANY,
  type Expression,
  isConstant,
  type Name,
  NONE,
  named,
  optional,
} from "../../model/expression";
import { isIdentifier } from "../../model/names";
import { hasDecorator } from "../../model/walk";
import { legalParameters } from "../../signatures/signature";
import type { Direction } from "../cpp/map";
import { described, withoutRepeats } from "../descriptions/declarations";
import { composeDoc, wrapped } from "../descriptions/doc";
import type { Item } from "./format";
import { pythonName } from "./naming";
import { argumentsOf, isEllipsis, type Types } from "./types";

export const docOf = ({ docstring }: Item): string | undefined =>
  wrapped(docstring ?? "") || undefined;

/** A method's receiver takes the place of the C function's first parameter. */
export function readFunction(
  name: string,
  item: Item,
  binding: Binding,
  types: Types,
): FunctionDeclaration {
  const args = argumentsOf(item).slice(binding === "instance" ? 1 : 0);
  const written = args.map((arg, index): Parameter => {
    if (isEllipsis(arg)) return { name: "args", kind: "args" };
    const annotation = described(valueType(arg, "parameter", types));
    // MicroPython passes no keywords to a C function.
    return { name: arg.name || `arg${index}`, kind: "positional-only", annotation };
  });
  const bound = bind({ parameters: written, decorators: [] }, binding);
  const parameters = legalParameters(bound.parameters);
  const returns = item.type?.docstring?.trim() ?? "";
  const text = item.docstring?.trim() ?? "";
  const doc = composeDoc({
    // The generator repeats the words about the result at the end of the function's own.
    text: wrapped(text.endsWith(returns) ? text.slice(0, text.length - returns.length) : text),
    parameters: parameters
      .slice(parameters.length - args.length)
      .map((each, index) => [each.name, wrapped(args[index]?.docstring ?? "")]),
    returns: wrapped(returns),
  });
  const result = item.type?.json_type === "ret_type" ? item.type : { type: item.type };
  return functionOf(pythonName(name), {
    ...bound,
    parameters,
    returns: described(valueType(result, "result", types)),
    doc,
  });
}

/** `X_create(parent, ...)` as `__init__`. A widget with no parent is a screen. */
export function readConstructor(item: Item, types: Types): FunctionDeclaration {
  const args = [{}, ...argumentsOf(item)];
  const declaration = readFunction(
    "__init__",
    { ...item, args, type: { name: "void" } },
    "instance",
    types,
  );
  const signatures = declaration.signatures.map((signature) => ({
    ...signature,
    parameters: signature.parameters.map((parameter, index) => {
      if (index !== 1 || !parameter.annotation) return parameter;
      const annotation = described(optional(parameter.annotation.type));
      return { ...parameter, annotation, default: args.length === 2 ? NONE : undefined };
    }),
  }));
  return { ...declaration, signatures };
}

/** The members of an unnamed inner structure or union count as the outer one's. */
export function readFields({ fields = [] }: Item, owner: Name, types: Types): NamedDeclaration[] {
  return fields.flatMap((field): NamedDeclaration[] => {
    const { type } = field;
    if (!field.name) return type?.fields ? readFields(type, owner, types) : [];
    const name = pythonName(field.name);
    const doc = docOf(field);
    if (type?.fields) {
      const inner = named(owner.module, `${owner.name}._${name}_t`);
      const body = withoutRepeats(readFields(type, inner, types));
      return [
        classOf(`_${name}_t`, { body }),
        { kind: "variable", name, annotation: described(inner), doc },
      ];
    }
    const annotation = described(types.map(type, "result"));
    const isConst = type?.json_type !== "pointer" && type?.quals?.includes("const");
    return [
      isConst
        ? propertyOf(name, { type: annotation, doc })
        : { kind: "variable", name, annotation, doc },
    ];
  });
}

/**
 * A property for each `get_x()` and `set_x(value)`. Python cannot spell one that can only be set,
 * so such a property is read as what its setter takes.
 */
export function readProperties(
  body: readonly NamedDeclaration[],
  taken: ReadonlySet<string>,
): NamedDeclaration[] {
  const found = new Map<string, { getter?: Annotation; setter?: Annotation; doc?: string }>();
  for (const member of body) {
    const [, verb, name = ""] = /^(get|set)_(.+)$/.exec(member.name) ?? [];
    const [signature] = member.kind === "function" ? member.signatures : [];
    if (!signature || hasDecorator(signature, "builtins.staticmethod")) continue;
    if (!isIdentifier(name) || taken.has(name)) continue;
    const { parameters, returns } = signature;
    const doc = signature.doc?.split(/^:(?:param|returns)/m)[0]?.trim() || undefined;
    const known = found.get(name);
    if (verb === "get" && parameters.length === 1 && !isConstant(returns?.type, "None")) {
      found.set(name, { ...known, getter: returns, doc: doc ?? known?.doc });
    } else if (verb === "set" && parameters.length === 2 && parameters[1]?.annotation) {
      found.set(name, { ...known, setter: parameters[1].annotation, doc: known?.doc ?? doc });
    }
  }
  return [...found].map(([name, { getter, setter, doc }]) =>
    propertyOf(name, { type: getter ?? setter, doc, setter: setter && { type: setter } }),
  );
}

/** C does not say which pointers may be null, so this goes by whether their text mentions it. */
function valueType({ type, docstring }: Item, direction: Direction, types: Types): Expression {
  const mapped = types.map(type, direction);
  const isNullable =
    types.isPointer(type) && /\bNULL\b/.test(docstring?.replace(NOT_NULL, "") ?? "");
  return isNullable && mapped !== ANY ? optional(mapped) : mapped;
}

const NOT_NULL = /\bNULL[- ]terminat|\b(?:non|not|never)[- ](?:be )?NULL/gi;
