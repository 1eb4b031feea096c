import type { Module } from "../../model/declaration";
import { named, SELF, typing } from "../../model/expression";
import { mapDescendants, mapExpressions } from "../../model/walk";
import { ASSUMED_TARGET, type Style, targetOf } from "../style";
import { withEqualArmsJoined, withPlainBranches } from "./branches";
import { conventionalClass, withNamedTupleBases } from "./classes";
import { conventionalImport, withSetAlias } from "./imports";
import { conventionalType, currentName } from "./types";
import { conventionalValues } from "./values";
import { withWaivers } from "./waivers";

/**
 * The same API as stub authors write it, and as flake8-pyi and ruff want it. Where that would
 * change what a user's code may do, the line gets a `# noqa` instead.
 */
export function withConventions(module: Module, style: Style): Module {
  const target = targetOf(style);
  const version = target ?? ASSUMED_TARGET;
  const [self, never] = [currentName(SELF, version), currentName(typing("Never"), version)];
  const settled = withNamedTupleBases(withPlainBranches(module.body, target), module);
  const body = mapDescendants(settled, (member, path) => {
    if (member.kind === "import") return conventionalImport(member, module, version);
    const typed = mapExpressions(member, (each, role) => conventionalType(each, role, version));
    return conventionalValues(
      typed.kind === "class"
        ? conventionalClass(typed, named(module.name, path), self, module, style.include_docstrings)
        : typed,
      path.includes("."),
      never,
    );
  });
  return withWaivers(withSetAlias({ ...module, body: withEqualArmsJoined(body) }));
}
