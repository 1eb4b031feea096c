import type { Module } from "../model/declaration";
import { descendants } from "../model/walk";

/**
 * File-level comments for overrides that do not fit their base. They are only for a stub with a
 * class whose base was not read, since there is no telling which of its lines need them.
 */
export function suppressionsFor(module: Module): string {
  for (const [, declaration] of descendants(module.body)) {
    if (declaration.kind === "class" && declaration.hasUnreadBase) return FOR_OVERRIDES;
  }
  return "";
}

// mypy files a variable that does not fit its base under `assignment`.
const FOR_OVERRIDES = `# pyright: reportIncompatibleMethodOverride=false, reportIncompatibleVariableOverride=false
# mypy: disable-error-code="override, assignment"
`;
