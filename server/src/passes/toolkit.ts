import type { NamedDeclaration } from "../model/declaration";
import type { Recording } from "../model/recording";
import type { Memo } from "../semantic/dependencies";
import { Evaluator } from "../semantic/evaluator";
import type { Hierarchy } from "../semantic/hierarchy";
import type { Resolver } from "../semantic/resolver";
import { Borrowing } from "./borrowing";
import type { AliasStyle } from "./completion";
import type { VisibilityOptions } from "./visibility";

/** The configuration keys that the passes read. */
export interface PassOptions extends VisibilityOptions {
  alias_style: AliasStyle;
}

/** What the passes share. Its parts remember answers, and its resolver knows what each rests on. */
export interface Toolkit {
  options: PassOptions;
  resolver: Resolver;
  hierarchy: Hierarchy;
  evaluator: Evaluator;
  borrowing: Borrowing;
  /** The finished form of each member that a subclass was compared with. */
  inherited: Memo<NamedDeclaration, NamedDeclaration | undefined>;
  /** Whether to look for likely types too, which only an editor shows. */
  suggests?: boolean;
}

/** The resolver must have the standard library. */
export function toolkitFor(
  resolver: Resolver,
  options: PassOptions,
  recording?: Recording,
): Toolkit {
  const evaluator = new Evaluator(resolver, recording);
  const { hierarchy } = evaluator;
  return {
    options,
    resolver,
    hierarchy,
    evaluator,
    borrowing: new Borrowing(resolver, options),
    inherited: new Map(),
  };
}
