/** Far above what real bindings need. Whatever lies past one is reported as unread. */
export const CPP_LIMITS = {
  /** Files that include files. */
  includeDepth: 64,
  /** Tokens that the includes of one module bring in. */
  includedTokens: 8_000_000,
  /** Tokens that one use of a macro makes, and that all uses in one module make. */
  macroTokens: 200_000,
  allMacroTokens: 4_000_000,
  /** Macros in the arguments of macros, helpers that call helpers, and types inside types. */
  depth: 48,
  /** Levels of one statement's tree. A chain of calls counts as one. */
  treeDepth: 500,
  /** Turns of one loop. */
  turns: 2000,
  /** Expressions that are evaluated for one module. */
  steps: 3_000_000,
} as const;
