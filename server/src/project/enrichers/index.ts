import type { Config } from "../config/options";
import type { Enricher, Input } from "../context";

interface EnricherEntry {
  applies(input: Input, config: Config): boolean;
  load(): Promise<{ enrich: Enricher }>;
}

/** Other sources of facts about a module, in the order they are applied. */
export const ENRICHERS: EnricherEntry[] = [
  { applies: ({ kind }) => kind === "python", load: () => import("./wrapped-binary") },
  {
    applies: ({ kind }, config) => kind === "python" && config.execution_mode !== "ast_only",
    load: () => import("./executed-source"),
  },
  {
    applies: ({ kind }) => kind === "cython" || kind === "pyo3",
    load: () => import("./built-module"),
  },
  { applies: ({ kind }) => kind === "compiled", load: () => import("./klayout") },
  {
    applies: ({ kind }, config) => kind === "compiled" && config.doxygen.length > 0,
    load: () => import("./doxygen"),
  },
  { applies: (_, config) => config.doc_dir.length > 0, load: () => import("./doc-dir") },
  { applies: (_, config) => config.type_info.length > 0, load: () => import("./type-info") },
];
