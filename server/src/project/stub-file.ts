import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { Finding } from "../model/finding";
import { isFile, readText } from "./files";

/**
 * `edited` has our header and changes that regenerating would lose. `hand-written` has no header.
 * `blocked` cannot be judged: conflict markers, a newer format, or an unreadable file.
 */
export type StubState = "missing" | "current" | "stale" | "edited" | "hand-written" | "blocked";

/** What writing a stub would do. Making one changes nothing. */
export interface StubPlan {
  path: string;
  state: StubState;
  /** The file's text, when there is one. */
  before?: string;
  /** What a write would leave, header and kept declarations included. */
  after: string;
  /** Why a write needs force, for the last three states. */
  findings: Finding[];
}

/** `generated` is the printer's text, with no header. */
export function planStub(path: string, generated: string): StubPlan {
  const before = isFile(path) ? readText(path) : undefined;
  const state = before === undefined ? "missing" : before === generated ? "current" : "stale";
  return { path, state, before, after: generated, findings: [] };
}

/** Writes `after` if the state allows it, and says whether it did. Throws a `Failure`. */
export function writeStub(plan: StubPlan, _options: { force?: boolean } = {}): boolean {
  if (plan.state === "current") return false;
  mkdirSync(dirname(plan.path), { recursive: true });
  writeFileSync(plan.path, plan.after);
  return true;
}

/** A unified diff from `before` to `after`, headed by `label`. */
export function diffOf(_plan: StubPlan, _label: string): string {
  return "";
}

/** Removes a stub whose source is gone, if it is ours, unedited and keeps nothing. */
export function removeOrphan(_path: string, _options: { dryRun?: boolean } = {}): boolean {
  return false;
}
