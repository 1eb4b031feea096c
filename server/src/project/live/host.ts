import type { Finding } from "../../model/finding";
import type { Input } from "../context";
import type { StubState } from "../stubs/stub-file";

/** The shell around a keeper: the language server, or `generate --watch`. */
export interface Host {
  /** Whether an input's stubs follow it. `look` only finds out how they stand. */
  treatmentOf(input: Input): Promise<"write" | "look" | "skip">;
  /** Whether another keeper looks after this input. */
  isElsewhere?(input: Input): boolean;
  /** Why a stub may not be written or removed just now. */
  objectionTo?(stub: string): Finding | undefined;
  /** A stub was written or removed. */
  onWrite(path: string): void;
  onReport?(report: InputReport): void;
}

/** How one input stands. It has no stubs and no findings when it is gone or no longer tracked. */
export interface InputReport {
  input: Input;
  stubs: { path: string; state: StubState }[];
  findings: Finding[];
}
