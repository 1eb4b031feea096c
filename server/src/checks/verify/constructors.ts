import type { ClassDeclaration, Parameter, VariableDeclaration } from "../../model/declaration";
import { ELLIPSIS, type Expression, headId, isConstant } from "../../model/expression";
import { runtimeOverloads, withoutReceiver } from "./declarations";
import type { RuntimeObject } from "./facts";
import type { Problem } from "./mismatch";
import { compareParameters } from "./parameters";
import type { Ancestry, StubScopes } from "./stub-scopes";

/**
 * Compares how a class is called, where that is no method of one name on both sides: the stub's
 * comes from fields, or one side has `__init__` and the other only `__new__`.
 */
export function compareConstructor(
  ancestry: Ancestry,
  members: readonly RuntimeObject[],
  scopes: StubScopes,
): Problem[] {
  const own = members.filter(({ name, slot }) => isConstructor(name) && !slot?.isUniversal);
  const actual = own.find(({ name }) => name === "__init__") ?? own[0];
  const runtime = actual && runtimeOverloads(actual, actual.name, "instance");
  const overloads = runtime && stubOverloads(ancestry, own, scopes);
  if (!overloads) return [];
  return compareParameters({ name: "__init__", overloads, mayHold: () => true }, runtime);
}

const isConstructor = (name: string): boolean => name === "__init__" || name === "__new__";

function stubOverloads(
  { classes, outside }: Ancestry,
  actual: readonly RuntimeObject[],
  scopes: StubScopes,
): Parameter[][] | undefined {
  for (const [index, { declaration }] of classes.entries()) {
    const scope = scopes.scope(declaration.body);
    const written = (scope.get("__init__") ?? scope.get("__new__"))?.[0]?.declaration;
    if (written) {
      const hasTwin = actual.some(({ name }) => name === written.name);
      if (hasTwin || written.kind !== "function") return undefined;
      return written.signatures.map(({ parameters }) => withoutReceiver(parameters));
    }
    if (!makerOf(declaration)) continue;
    // A base that has no stub here may bring more fields.
    if (!outside.every((base) => /^(typing|abc|builtins)\./.test(base))) return undefined;
    const owners = classes.slice(index).map((each) => each.declaration);
    return [parametersOfFields(owners.reverse(), scopes)];
  }
  return undefined;
}

const MAKERS = /^(dataclasses\.dataclass|attrs?\.(define|frozen|mutable)|typing\.NamedTuple)$/;

/** The decorator or base that makes a constructor of the class's fields. */
function makerOf({ decorators, bases }: ClassDeclaration): Expression | undefined {
  const named = bases.filter(({ kind }) => kind === "name");
  const maker = [...decorators, ...named].find((each) => MAKERS.test(headId(each)));
  return isConstant(argumentOf(maker, "init"), "False") ? undefined : maker;
}

const argumentOf = (call: Expression | undefined, name: string): Expression | undefined =>
  call?.kind === "call" ? call.args.find(({ keyword }) => keyword === name)?.value : undefined;

/** `owners` start with the furthest base. A field that is declared again keeps its place. */
function parametersOfFields(owners: ClassDeclaration[], scopes: StubScopes): Parameter[] {
  const fields = new Map<string, Parameter | undefined>();
  for (const owner of owners) {
    const maker = makerOf(owner);
    let isKeywordOnly = isConstant(argumentOf(maker, "kw_only"), "True");
    for (const [name, [first]] of maker ? scopes.scope(owner.body) : []) {
      const field = first?.declaration;
      if (field?.kind !== "variable" || !field.annotation) continue;
      const type = headId(field.annotation.type);
      if (type === "dataclasses.KW_ONLY") isKeywordOnly = true;
      else if (type !== "typing.ClassVar")
        fields.set(name, parameterOf(field, isKeywordOnly, headId(maker).startsWith("attr")));
    }
  }
  return [...fields.values()].filter((parameter) => parameter !== undefined);
}

function parameterOf(
  { name, value }: VariableDeclaration,
  isKeywordOnly: boolean,
  dropsUnderscores: boolean,
): Parameter | undefined {
  if (isConstant(argumentOf(value, "init"), "False")) return undefined;
  const [alias, keywordOnly] = [argumentOf(value, "alias"), argumentOf(value, "kw_only")];
  const plainName = dropsUnderscores ? name.replace(/^_+/, "") : name;
  const initial = value?.kind === "call" ? argumentOf(value, "default") : value;
  return {
    name: alias?.kind === "string" ? alias.value : plainName,
    kind: (keywordOnly ? isConstant(keywordOnly, "True") : isKeywordOnly)
      ? "keyword-only"
      : "ordinary",
    default: initial && ELLIPSIS,
  };
}
