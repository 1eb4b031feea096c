import type { Module, NamedDeclaration } from "../model/declaration";
import { headId } from "../model/expression";
import { descendants, members } from "../model/walk";

const BASES_WITH_NOTHING_TO_OVERRIDE =
  /^(typing\.(Generic|Protocol|TypedDict)|abc\.ABC|builtins\.object|enum\.\w+)$/;

const OF_OBJECT = /^__(hash|doc|module|dict|class)__$/;

/**
 * File-level comments for the errors that a faithful stub inherits from the real API: overrides
 * that do not fit their base, and overloads that overlap. Only for a stub that could have them.
 */
export function suppressionsFor(module: Module): string {
  let hasOverrides = false;
  let hasOverloads = false;
  for (const [, declaration] of descendants(module.body)) {
    if (declaration.kind === "function") hasOverloads ||= declaration.signatures.length > 1;
    if (declaration.kind !== "class") continue;
    const bases = declaration.bases.filter(
      (base) => !BASES_WITH_NOTHING_TO_OVERRIDE.test(headId(base)),
    );
    // `__hash__ = None` overrides a method of `object`.
    hasOverrides ||= members(declaration.body).some(
      ({ kind, name }) => kind !== "function" && OF_OBJECT.test(name),
    );
    hasOverrides ||= members(declaration.body).some(comparesOddly);
    hasOverrides ||= bases.length > (declaration.body.length > 0 ? 0 : 1);
  }
  const pyright = [
    ...(hasOverrides ? ["IncompatibleMethodOverride", "IncompatibleVariableOverride"] : []),
    ...(hasOverloads ? ["OverlappingOverload"] : []),
  ];
  const mypy = [
    // mypy files a variable that does not fit its base under `assignment`.
    ...(hasOverrides ? ["override", "assignment"] : []),
    ...(hasOverloads ? ["overload-overlap", "overload-cannot-match"] : []),
  ];
  if (mypy.length === 0) return "";
  const rules = pyright.map((rule) => `report${rule}=false`).join(", ");
  return `# pyright: ${rules}\n# mypy: disable-error-code="${mypy.join(", ")}"\n`;
}

/** `object` takes any operand for `==`, and gives a `bool`. */
function comparesOddly(member: NamedDeclaration): boolean {
  if (member.kind !== "function" || !/^__(eq|ne)__$/.test(member.name)) return false;
  return member.signatures.some(
    ({ parameters, returns }) =>
      !/^(|builtins\.bool)$/.test(headId(returns?.type)) ||
      !/^(builtins\.object|typing\.Any)$/.test(headId(parameters[1]?.annotation?.type)) ||
      returns?.type.kind === "union",
  );
}
