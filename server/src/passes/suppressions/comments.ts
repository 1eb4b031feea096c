const TYPE_IGNORE = /^# ?type: ?ignore(?:\[([^\]]*)\])?/;

/** Adds mypy's error codes to a line's comment. pyright takes any `# type: ignore` for its own. */
export function withCodes(
  comment: string | undefined,
  wanted: readonly (string | false | undefined)[],
): string | undefined {
  const codes = wanted.filter(Boolean);
  if (codes.length === 0) return comment;
  const [written, listed] = TYPE_IGNORE.exec(comment ?? "") ?? [];
  if (written && !listed) return comment;
  const all = new Set([...(listed?.split(/, */) ?? []), ...codes]);
  const rest = comment?.slice(written?.length ?? 0).trim();
  return `# type: ignore[${[...all].join(", ")}]${rest ? `  ${rest}` : ""}`;
}

/** For what only pyright reports, where mypy would call a `# type: ignore` unused. */
export function withPyrightRule(comment: string | undefined, rule: string): string {
  if (!comment) return `# pyright: ignore[${rule}]`;
  if (TYPE_IGNORE.test(comment) || comment.includes(rule)) return comment;
  return comment.replace(/pyright: ?ignore\[/, (start) => `${start}${rule}, `);
}
