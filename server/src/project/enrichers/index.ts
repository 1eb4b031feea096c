import type { EnricherEntry } from "../context";

/** Sources of facts about a module of any kind. They are applied after the kind's own. */
export const GENERAL_ENRICHERS: readonly EnricherEntry[] = [
  { applies: (config) => config.doc_dir.length > 0, load: () => import("./doc-dir") },
  { applies: (config) => config.type_info.length > 0, load: () => import("./type-info") },
];
