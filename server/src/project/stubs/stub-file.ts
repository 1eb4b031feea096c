import { unlinkSync } from "node:fs";
import { Failure, findingOf } from "../../model/finding";
import { applyEdits } from "../../stubs/edits";
import { isGenerated } from "../../stubs/header";
import { mayKeep } from "../../stubs/outline";
import { isDisposable, keepEdits, reconcile, type Verdict } from "../../stubs/ownership";
import { describeSystemError, readText, statOf } from "../io/files";
import { isLink, replaceText } from "../io/write";
import { unifiedDiff } from "./diff";

export type { StubState } from "../../stubs/ownership";

/** What writing a stub would do. Making one changes nothing. */
export interface StubPlan extends Verdict {
  path: string;
  /** The file's text, when there is one. */
  before?: string;
}

/** `generated` is the printer's text, with no header. `unsaved` stands in for the file's text. */
export function planStub(path: string, generated: string, unsaved?: string): StubPlan {
  let before: string | undefined;
  try {
    before = unsaved ?? (statOf(path) && readText(path));
  } catch (error) {
    const { after } = reconcile(undefined, generated, path);
    const findings = [findingOf(error, path)];
    return { path, state: "blocked", after, findings, isUnforceable: true };
  }
  return { path, before, ...reconcile(before, generated, path) };
}

/** "Keep my edits": the plan for an edited stub once each of its edits is marked. */
export function planKeepingEdits(plan: StubPlan, generated: string): StubPlan {
  if (plan.state !== "edited" || plan.before === undefined) return plan;
  const marked = applyEdits(plan.before, keepEdits(plan.before, generated));
  const verdict = reconcile(marked, generated, plan.path);
  return { ...plan, ...verdict, state: verdict.state === "current" ? "stale" : verdict.state };
}

export interface StubWriteOptions {
  force?: boolean;
  /** A folder that the write may not leave, even through a symbolic link. */
  within?: string;
}

/** Whether `writeStub` would leave a stub that is not current as it is. */
export function isRefused({ state, isUnforceable }: StubPlan, force = false): boolean {
  if (state === "missing" || state === "stale" || state === "current") return false;
  return !force || isUnforceable === true;
}

/** Writes `after` if the state allows it, and says whether it did. Throws a `Failure`. */
export function writeStub(plan: StubPlan, { force, within }: StubWriteOptions = {}): boolean {
  if (plan.state === "current" || isRefused(plan, force)) return false;
  const isDurable =
    plan.before !== undefined && (mayKeep(plan.after) || /stubpy/i.test(plan.after));
  return replaceText(plan.path, plan.before, plan.after, { within, isDurable });
}

/** A unified diff from `before` to `after`, headed by `label`. */
export function diffOf(plan: StubPlan, label: string): string {
  const isUnread = plan.state === "blocked" && plan.before === undefined;
  return isUnread ? "" : unifiedDiff(plan.before, plan.after, label);
}

/** Whether the file has Stubwright's header. False when it is missing or unreadable. */
export function isGeneratedStub(path: string): boolean {
  return isGenerated(textOrNothing(path));
}

/** Removes a stub whose source is gone, if it is ours, unedited and keeps nothing. */
export function removeOrphan(path: string, { dryRun }: { dryRun?: boolean } = {}): boolean {
  // We make no links, so one is somebody's work.
  if (!isDisposable(textOrNothing(path)) || isLink(path)) return false;
  try {
    if (!dryRun) unlinkSync(path);
    return true;
  } catch (error) {
    if (!statOf(path)) return false;
    throw new Failure("write-failed", `cannot be removed: ${describeSystemError(error)}.`, path);
  }
}

function textOrNothing(path: string): string {
  try {
    return statOf(path) ? readText(path) : "";
  } catch {
    return "";
  }
}
