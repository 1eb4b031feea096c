import { Borrowing } from "./borrowing";
import type { AliasStyle } from "./completion";
import { Hierarchy } from "./hierarchy";
import { Evaluator } from "./inference/evaluator";
import type { Linker } from "./linker";
import type { VisibilityOptions } from "./visibility";

/** The configuration keys that the passes read. */
export interface PassOptions extends VisibilityOptions {
  alias_style: AliasStyle;
}

/** What the passes share. Its parts remember answers, so it serves one state of the sources. */
export interface Toolkit {
  options: PassOptions;
  linker: Linker;
  hierarchy: Hierarchy;
  evaluator: Evaluator;
  borrowing: Borrowing;
}

export function toolkitFor(linker: Linker, options: PassOptions): Toolkit {
  const hierarchy = new Hierarchy(linker);
  const evaluator = new Evaluator(linker, hierarchy);
  return { options, linker, hierarchy, evaluator, borrowing: new Borrowing(linker, options) };
}
