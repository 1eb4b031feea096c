import type { ParameterKind } from "./declaration";

// These ask only for a name and a kind, so they serve the model, syntax trees and stub text alike.

interface Kinded {
  kind: ParameterKind;
}

export const isPositional = ({ kind }: Kinded): boolean =>
  kind === "ordinary" || kind === "positional-only";

export const isVariadic = ({ kind }: Kinded): boolean => kind === "args" || kind === "kwargs";

/** No call can name it: it stands before `/`, or has the older spelling `__name`. */
export const isNameless = ({ kind, name }: Kinded & { name: string }): boolean =>
  kind === "positional-only" || (kind === "ordinary" && /^__.*[^_]$/.test(name));

const KIND_ORDER = ["positional-only", "ordinary", "args", "keyword-only", "kwargs"];

/** Sorts parameters into the order that Python demands. */
export const byKind = (left: Kinded, right: Kinded): number =>
  KIND_ORDER.indexOf(left.kind) - KIND_ORDER.indexOf(right.kind);
