import { checkSource, checkStub } from "../checks/check";
import { type Fixed, fixAll } from "../checks/fixing";
import type { Finding } from "../model/finding";
import { parsePython } from "../syntax/parse";
import type { Config } from "./config/options";

export interface LintOptions {
  /** The unsaved text of a stub's source, where there is one. */
  readSource?(path: string): string | undefined;
}

/** The findings for a source or a stub that holds `text`. Python's grammar must be loaded. */
export function lintText(
  path: string,
  text: string,
  config: Config,
  _options: LintOptions = {},
): Finding[] {
  const tree = parsePython(text);
  const checking = { file: path, disabledRules: config.disabled_rules };
  return path.endsWith(".pyi") ? checkStub(tree, checking) : checkSource(tree, checking);
}

/** `text` after every safe fix, and after the guesses too if `isUnsafe`. */
export function fixText(
  path: string,
  text: string,
  config: Config,
  options: LintOptions & { isUnsafe?: boolean } = {},
): Fixed {
  return fixAll(
    text,
    (current) => lintText(path, current, config, options),
    options.isUnsafe ?? false,
  );
}
