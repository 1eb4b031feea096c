import type { Enricher } from "../context";

export const enrich: Enricher = async (module) => module;
