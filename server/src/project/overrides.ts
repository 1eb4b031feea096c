import type { Module } from "../model/declaration";
import { Failure, type Finding } from "../model/finding";
import { replaceTypes } from "../passes/overrides";
import { applyPatterns } from "../passes/patterns";
import { isTypeText, type TypeScope, typeMapReplacer, typeRuleReplacer } from "../passes/type-map";
import { type Pattern, parsePatternFile } from "../syntax/pattern-file";
import type { Context } from "./context";
import { withMatchingLimit } from "./matching-limit";

/** `type_map`, pattern files and a library user's type rules, loaded for one project. */
export interface Overrides {
  /** Runs after inference, on the declarations that the stub will hold. Throws a `Failure`. */
  apply(module: Module, context: Context): Module;
  /** Warnings for the rules that have matched nothing so far. */
  unused(): Finding[];
}

/**
 * Called only when some override is configured, and again when a pattern file changes.
 * Throws a `Failure`.
 */
export function loadOverrides(context: Context): Overrides {
  const { type_map: typeMap, pattern_files: files } = context.config;
  for (const [key, text] of Object.entries(typeMap)) {
    if (isTypeText(text)) continue;
    const message = `\`${key}\` maps to \`${text}\`, which is no Python type. Write one such as \`list[pkg.Thing]\`.`;
    throw new Failure("malformed-type-map", message, "type_map");
  }
  const patterns = files.flatMap((file) => parsePatternFile(context.readSource(file), file));
  const usedPatterns = new Set<Pattern>();

  const withPatterns = (module: Module, { config }: Context) => {
    const options = { includeDocstrings: config.include_docstrings, used: usedPatterns };
    const [file] = files;
    if (!file) return { module, supplied: new Set<string>(), findings: [] };
    return withMatchingLimit(file, () => applyPatterns(module, patterns, options));
  };

  return {
    apply(original, current) {
      for (const file of files) current.dependOn(file);
      const { module, supplied, findings } = withPatterns(original, current);
      const refused = new Map<string, string>();
      const scope: TypeScope = { module, supplied, refuse: (text, why) => refused.set(text, why) };
      let result = module;
      if (Object.keys(typeMap).length > 0) {
        result = replaceTypes(result, typeMapReplacer(typeMap, scope));
      }
      if (current.typeRules.length > 0) {
        result = replaceTypes(result, typeRuleReplacer(current.typeRules, scope));
      }
      current.report(...findings);
      for (const [text, why] of refused) {
        const message = `the replacement \`${text}\` was not used: ${why}.`;
        const file = module.file ?? module.name;
        current.report({ rule: "unknown-name", severity: "warning", message, file });
      }
      return result;
    },
    unused: () =>
      patterns
        .filter((pattern) => !usedPatterns.has(pattern))
        .map(({ query, place }) => ({
          rule: "unused-pattern",
          severity: "warning",
          message: `\`${query}\` matches no name, or only names that an earlier rule takes.`,
          ...place,
        })),
  };
}
