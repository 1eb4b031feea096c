import type { Signature } from "../model/declaration";
import {
  builtin,
  type Expression,
  headId,
  headName,
  sameExpression,
  someName,
} from "../model/expression";
import type { Node } from "../syntax/ast";
import { dottedName } from "../syntax/walk";
import { returnedBy } from "./flow/returned";
import { type Conversions, conversionsBy, NO_CONVERSIONS } from "./flow/wrappers";
import type { Hierarchy } from "./hierarchy";
import type { Resolver } from "./resolver";
import { isInForeignValue, isTypeVariable } from "./type-names";

/** These give back what they were given, and a stub says nothing more with them. */
const WITHOUT_EFFECT =
  /^(functools\.wraps|atexit\.register|typing\.no_type_check|reprlib\.recursive_repr|six\.\w+|pytest\.mark\.\w+|cython\.\w+|pydantic\.(v1\.)?(\w*validator|\w+_serializer|validate_call)|enum\.(unique|verify))$/;

/** A call gives the same result with these as without. */
const RESULT_KEEPING =
  /^(builtins\.(property|staticmethod|classmethod)|abc\.abstractmethod|typing\.(final|override|deprecated)|warnings\.deprecated|functools\.(cache|lru_cache|cached_property))$/;

export const keepsResult = (decorator: Expression): boolean =>
  RESULT_KEEPING.test(headId(decorator));

export const isPropertyDecorator = (decorator: Expression): boolean =>
  /property$/i.test(headName(decorator)?.name ?? "");

/** The decorators that tell a type checker something. */
export function meaningfulDecorators(
  decorators: Expression[],
  resolver: Resolver,
  hierarchy: Hierarchy,
): Expression[] {
  if (decorators.every(isBuiltinName)) return decorators;
  return decorators.flatMap((decorator) => {
    const head = headName(decorator);
    if (!head || someName(decorator, (name) => resolver.lookup(name).kind === "missing")) return [];
    const target = resolver.resolve(head);
    if (target.kind === "external") {
      const id = headId(target.name);
      if (/^pydantic\.(\w+\.)?computed_field$/.test(id))
        return decorators.some(isPropertyDecorator) ? [] : [builtin("property")];
      // `@singledispatch_function.register`, `@app.route` and the like hand the function back.
      const isComputed =
        decorator.kind === "call" &&
        !/dataclass|^attrs?\./.test(id) &&
        decorator.args.some(({ value }) => holdsCall(value));
      const isGone =
        resolver.library?.versionsOf(target.name.module) &&
        resolver.inLibrary(target.name).kind === "missing";
      const isDeep =
        target.name.name.split(".").length > 2 && isInForeignValue(target.name, resolver);
      return isComputed || isGone || isDeep || WITHOUT_EFFECT.test(id) || /\.register$/.test(id)
        ? []
        : [decorator];
    }
    if (target.kind !== "found" || target.rest) return [];
    const { declaration } = target;
    if (declaration.kind === "class") {
      const found = { ...target, declaration };
      const isDescriptor =
        hierarchy.member(found, "__get__") || hierarchy.extendsExternal(found, /property$/);
      const folded = ["classmethod", "staticmethod"].find((name) =>
        hierarchy.extendsExternal(found, new RegExp(`^builtins.${name}$`)),
      );
      if (folded) return [builtin(folded)];
      const initializer = hierarchy.member(found, "__init__")?.declaration;
      const isTyped =
        initializer?.kind === "function" &&
        initializer.signatures[0]?.parameters[1]?.annotation?.origin === "annotation";
      const isFactory = decorator.kind === "call" && !isDescriptor;
      return !isFactory && (isDescriptor || isTyped) ? [decorator] : [];
    }
    if (declaration.kind !== "function") return [];
    if (
      declaration.signatures.some((each) => changesType(each, decorator.kind === "call", resolver))
    )
      return [decorator];
    // The function's own parameters would be wrong, so it is better unknown.
    if (conversionsOf(decorator, resolver).parameters) return [decorator];
    resolver.onCodeUse(target.module, target.path);
    return declaration.signatures.some(returnsProperty) && decorator.kind === "name"
      ? [builtin("property")]
      : [];
  });
}

export function conversionsByAll(
  decorators: readonly Expression[],
  resolver: Resolver,
): Conversions {
  const all = decorators.map((each) => conversionsOf(each, resolver));
  return {
    arguments: all.flatMap((each) => each.arguments),
    result: all.some((each) => each.result),
    parameters: all.some((each) => each.parameters),
  };
}

/** Nothing is looked for in a decorator that writes its own result. */
function conversionsOf(decorator: Expression, resolver: Resolver): Conversions {
  const head = headName(decorator);
  const target = head && resolver.resolve(head);
  if (target?.kind !== "found" || target.rest || target.declaration.kind !== "function")
    return NO_CONVERSIONS;
  const [signature] = target.declaration.signatures;
  if (!signature?.body || signature.returns || target.path.includes(".")) return NO_CONVERSIONS;
  resolver.onCodeUse(target.module, target.path);
  return conversionsBy(signature.body, decorator.kind === "call");
}

const holdsCall = (value: Expression): boolean =>
  value.kind === "call" || ("items" in value && value.items.some(holdsCall));

const isBuiltinName = (decorator: Expression): boolean =>
  decorator.kind === "name" && decorator.module === "builtins" && !decorator.name.includes(".");

/** Without annotations there is no telling, and the function's own signature is the best guess. */
function changesType(decorator: Signature, isCalled: boolean, resolver: Resolver): boolean {
  if (decorator.decorators.some((each) => headId(each) === "typing.dataclass_transform"))
    return true;
  let given = decorator.parameters[0]?.annotation?.type;
  let result = decorator.returns?.type;
  if (isCalled) {
    if (result?.kind !== "subscript" || !headId(result).endsWith(".Callable")) return false;
    const [parameters, returned] = result.args;
    [given, result] = [parameters?.kind === "list" ? parameters.items[0] : undefined, returned];
  }
  if (!result || headId(result) === "typing.Any" || (given && sameExpression(given, result)))
    return false;
  if (result.kind === "name" && isTypeVariable(result, resolver)) return false;
  // `Callable[..., Any]` would only erase what is known.
  const isVague = result.kind !== "subscript" || result.args[0]?.kind === "constant";
  return !(headId(result).endsWith(".Callable") && isVague);
}

function returnsProperty({ body }: Signature): boolean {
  if (!body?.text.includes("property(")) return false;
  const { values, givesNone } = returnedBy(body);
  const isProperty = (value: Node): boolean =>
    value.kind === "call" && dottedName(value.callee) === "property";
  return !givesNone && values.length > 0 && values.every(isProperty);
}
