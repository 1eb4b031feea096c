import type { Config } from "../config/options";
import { Project } from "../project";

/** A project for one task that is like another, but for its files of recorded types. */
export function withTypeInfo(
  { loaded, options }: Project,
  files: readonly string[],
  more: Partial<Config> = {},
): Project {
  const config = { ...loaded.config, ...more, type_info: [...files] };
  return new Project({ ...loaded, config }, { ...options, isLive: false, usesCache: false });
}
