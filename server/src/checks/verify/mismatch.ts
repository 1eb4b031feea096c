import type { Finding } from "../../model/finding";

export type VerifyRule =
  | "missing-from-stub"
  | "missing-at-runtime"
  | "kind-mismatch"
  | "parameter-mismatch"
  | "positional-only-mismatch"
  | "default-mismatch"
  | "value-mismatch"
  | "run-mismatch"
  | "exports-mismatch";

/** A finding that an allowlist can excuse. */
export interface Mismatch extends Finding {
  /** The dotted name that an allowlist entry must match. */
  subject: string;
}

/** What is wrong with one declaration. The text follows its name in a sentence. */
export interface Problem {
  rule: VerifyRule;
  text: string;
}
