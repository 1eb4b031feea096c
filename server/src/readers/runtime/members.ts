import { annotation, functionOf } from "../../model/build";
import type { Declaration } from "../../model/declaration";
import {
  type Argument,
  constant,
  type Expression,
  INCOMPLETE,
  type Name,
  NONE,
  string,
  subscript,
  typing,
} from "../../model/expression";
import {
  firstPart,
  isDottedName,
  isIdentifier,
  isPrivate,
  joinDotted,
  lastPart,
  legalName,
} from "../../model/names";
import { readClass } from "./classes";
import type { RuntimeContext } from "./context";
import { classId, type MemberFacts, type ValueFacts } from "./facts";
import { readFunction } from "./functions";
import { canBeDeclared } from "./homes";
import { isMachinery } from "./machinery";
import { readProperty } from "./properties";
import { typeOfText } from "./resolver";
import { typeOfValue } from "./values";

/** The declarations of a module, or of the class that is `context.owner`. */
export function readMembers(
  members: MemberFacts[],
  annotations: Record<string, string> | undefined,
  context: RuntimeContext,
): Declaration[] {
  const written = new Map(Object.entries(annotations ?? {}));
  const names = new Set(members.map(({ name }) => name));
  const at = (name: string, index: number): RuntimeContext => ({
    ...context,
    path: joinDotted(context.path, name),
    position: context.owner === undefined ? index : context.position,
  });
  const unassigned = [...written].flatMap(([name, text]): Declaration[] => {
    if (names.has(name) || !isIdentifier(name)) return [];
    const type = typeOfText(text, context.dialect, "result", context);
    return [{ kind: "variable", name, annotation: annotation(type, "runtime") }];
  });
  const assigned = members.flatMap((member, index) => {
    const name = legalName(member.name);
    if (isMachinery(name)) return [];
    if (!canBeDeclared(member.name) || (name !== member.name && names.has(name))) return [];
    return readMember(name, member, written.get(member.name), at(name, index)) ?? [];
  });
  return [...unassigned, ...assigned];
}

function readMember(
  name: string,
  member: MemberFacts,
  written: string | undefined,
  context: RuntimeContext,
): Declaration | undefined {
  const { homes } = context.catalog;
  switch (member.kind) {
    case "class": {
      const place = homes.placeOf(member.class);
      if (place?.owner === (context.owner ?? context.module) && place.name === member.name) {
        return readClass(name, member.class, context);
      }
      const target = homes.nameOf(member.class);
      return target ? reference(name, target, context) : { kind: "variable", name };
    }
    case "function": {
      const { origin } = member;
      const isImported = origin?.home && !homes.isMadeHere(origin);
      const target = isImported ? homes.foreignName(origin) : undefined;
      if (target) return reference(name, target, context);
      return functionOf(name, ...readFunction(name, member, context));
    }
    case "property":
      return readProperty(name, member, context);
    case "value":
      return readValue(name, member.value, written, context);
    case "module":
      return readModuleMember(name, member.module, context);
  }
}

/** Another name for something that is declared elsewhere. */
function reference(name: string, target: Name, context: RuntimeContext): Declaration | undefined {
  const isOwn = context.catalog.facts.modules.some((each) => each.name === target.module);
  if (context.owner === undefined && !isOwn && !isMeantForUsers(name, target.module, context))
    return;
  if (
    context.owner !== undefined ||
    target.name !== name ||
    target.module === context.module.name
  ) {
    return { kind: "alias", name, target, form: "implicit" };
  }
  return { kind: "import", name, module: target.module, member: name, isReexported: true };
}

/** Source imports things for its own use, and Cython's globals are those of its source. */
function isMeantForUsers(name: string, home: string, { module, dialect }: RuntimeContext): boolean {
  if (module.all?.includes(name) || firstPart(home) === firstPart(module.name)) return true;
  return dialect !== "cython" && dialect !== "python";
}

function readModuleMember(
  name: string,
  ownName: string,
  context: RuntimeContext,
): Declaration | undefined {
  const { module, catalog, owner } = context;
  if (owner !== undefined) return { kind: "variable", name };
  const child = joinDotted(module.name, name);
  if (catalog.facts.modules.some((each) => each.name === child)) {
    const from = { module: module.name, relative: "." };
    return { kind: "import", name, ...from, member: name, isReexported: true };
  }
  if (isPrivate(name) && !module.all?.includes(name)) return undefined;
  const home = catalog.facts.modules.find((each) => each.ownName === ownName)?.name ?? ownName;
  const isWanted =
    isDottedName(home) && home !== module.name && isMeantForUsers(name, home, context);
  return isWanted
    ? { kind: "import", name, module: home, isAliased: true, isReexported: true }
    : undefined;
}

function readValue(
  name: string,
  value: ValueFacts,
  written: string | undefined,
  context: RuntimeContext,
): Declaration | undefined {
  const kind = classId(context.catalog.facts, value.type);
  const isInClass = context.owner !== undefined;
  const read = (text: string | undefined) => typeOfText(text, context.dialect, "result", context);
  if (kind === "__future__._Feature") return undefined;
  if (value.typeForm && !isInClass) return readTypeForm(name, value, context);
  // nanobind lets a data member declare itself, as `name: type` or `name: type = value`.
  const declared = /^\w+ ?: ?([^=\n]+)/.exec(value.nanobindSignature ?? "")?.[1];
  const stated = read(written ?? declared);
  if (stated) return { kind: "variable", name, annotation: annotation(stated, "runtime") };
  const seen = typeOfValue(value, context);
  // `None` is mostly a placeholder for what comes later.
  const type = seen === NONE && name !== "__hash__" ? undefined : seen;
  const whole = isInClass ? subscript(typing("ClassVar"), type ?? INCOMPLETE) : type;
  return { kind: "variable", name, annotation: annotation(whole, "runtime") };
}

function readTypeForm(
  name: string,
  value: ValueFacts,
  context: RuntimeContext,
): Declaration | undefined {
  const text = value.typeForm ?? "";
  const read = (each: string | undefined): Expression | undefined =>
    typeOfText(each, "python", "result", context);
  const kind = lastPart(classId(context.catalog.facts, value.type));
  if (TYPE_VARIABLES.has(kind)) {
    const bound = read(value.bound);
    const variance = VARIANCES.get(text[0] ?? "");
    const args: Argument[] = [
      { value: string(name) },
      ...(value.constraints ?? []).map((each) => ({ value: read(each) ?? INCOMPLETE })),
      ...(bound ? [{ keyword: "bound", value: bound }] : []),
      ...(variance ? [{ keyword: variance, value: constant("True") }] : []),
    ];
    return { kind: "variable", name, value: { kind: "call", callee: typing(kind), args } };
  }
  // `from typing import List` is an import, and no alias.
  if (/^typing(?:_extensions)?\.\w+$/.test(text)) return undefined;
  return { kind: "alias", name, target: read(text) ?? INCOMPLETE, form: "explicit" };
}

const TYPE_VARIABLES = new Set(["TypeVar", "ParamSpec", "TypeVarTuple"]);
const VARIANCES = new Map([
  ["+", "covariant"],
  ["-", "contravariant"],
]);
