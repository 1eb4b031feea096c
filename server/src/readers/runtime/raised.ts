import * as v from "valibot";

/** An exception that the probe caught. */
export const RAISED = v.object({
  type: v.string(),
  message: v.string(),
  /** The module that a `ModuleNotFoundError` is about. */
  missing: v.optional(v.string()),
  /** The innermost `file:line` of the user's code. */
  place: v.optional(v.string()),
});

export type Raised = v.InferOutput<typeof RAISED>;
