/** Far above real use; input past them is refused with a message that names the limit. */
export const LIMITS = {
  /** A source, stub or configuration file. */
  fileBytes: 32 * 1024 * 1024,
  /** An API description, which is streamed or parsed as data. */
  descriptionBytes: 256 * 1024 * 1024,
  /** Brackets inside brackets. CPython stops at 200 too. */
  bracketDepth: 200,
  /** Blocks inside blocks. CPython stops at 100 too. */
  blockDepth: 100,
} as const;
