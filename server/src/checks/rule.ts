import type { Span } from "../model/lines";
import type { Pair } from "./reading/pair";
import type { Source } from "./reading/source";
import type { Stub } from "./reading/stub";
import type { Repair } from "./repair";

/** One check, with everything that its entry in docs/rules.md shows. */
export interface Rule {
  name: string;
  /** Markdown: what it finds, why that matters, and what its fixes do. */
  explanation: string;
  /** A test holds that `before` has the finding and that the fixes turn it into `after`. */
  example: { file: "example.py" | "example.pyi"; source?: string; before: string; after: string };
  /** Python refuses what it finds, so its reports take the place of a plain syntax error. */
  explainsSyntax?: boolean;
  inSource?(source: Source): Iterable<Violation>;
  /** `pair` is there when the stub has a source to be compared with. */
  inStub?(stub: Stub, pair?: Pair): Iterable<Violation>;
  inPair?(pair: Pair): Iterable<Violation>;
}

export interface Violation {
  at: Span;
  message: string;
  /** The first is the one that `--fix` applies. */
  repairs?: Repair[];
  isWarning?: boolean;
}

/** The user's text inside a message: on one line, short, and in backticks. */
export function quoted(text: string): string {
  const line = text
    .slice(0, 200)
    .replace(/[\s\p{Cc}`]+/gu, " ")
    .trim();
  return `\`${line.length > 60 ? `${line.slice(0, 57)}...` : line}\``;
}
