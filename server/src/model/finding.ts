/** Zero-based; `character` counts UTF-16 code units. */
export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Place {
  file: string;
  range: Range;
}

/** A failure is work that could not be done (exit 2); an error is a fault that was found (exit 1). */
export type Severity = "failure" | "error" | "warning" | "hint";

export interface Finding {
  /** In kebab case, such as `syntax-error`. */
  rule: string;
  severity: Severity;
  /** Names the cause and the way out. */
  message: string;
  /** A path, or a module's name when there is no file. */
  file: string;
  range?: Range;
  fixes?: Fix[];
  /** The foreign type that it is about. It is dropped once no stub holds that type. */
  foreignType?: string;
}

export interface Fix {
  title: string;
  /** A safe fix cannot change what the author meant; any other is a guess. */
  isSafe: boolean;
  edits: TextEdit[];
}

export interface TextEdit {
  range: Range;
  newText: string;
}

/** Thrown where work cannot go on. Shells report the finding, and no stack. */
export class Failure extends Error {
  readonly finding: Finding;

  constructor(rule: string, message: string, file: string, range?: Range) {
    super(message);
    this.finding = { rule, severity: "failure", message, file, range };
  }
}

/** The result of `work`, or the `Failure` that it throws. Any other error passes. */
export function orFailure<Result>(work: () => Result): Result | Failure {
  try {
    return work();
  } catch (error) {
    if (error instanceof Failure) return error;
    throw error;
  }
}

/** Like `orFailure`, for a caller with no use for the cause. */
export function unlessFailure<Result>(work: () => Result): Result | undefined {
  const result = orFailure(work);
  return result instanceof Failure ? undefined : result;
}

/** The finding for anything thrown while working on `file`. */
export function findingOf(error: unknown, file: string): Finding {
  if (error instanceof Failure) return error.finding;
  const message = error instanceof Error ? error.message : String(error);
  return { rule: "internal-error", severity: "failure", message, file };
}

export const hasFailure = (findings: readonly Finding[]): boolean =>
  findings.some((finding) => finding.severity === "failure");

export function pointRange(line: number, character = 0): Range {
  return { start: { line, character }, end: { line, character } };
}
