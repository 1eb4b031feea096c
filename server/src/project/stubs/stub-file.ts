import { unlinkSync } from "node:fs";
import { Failure, findingOf } from "../../model/finding";
import { isGenerated } from "../../stubs/header";
import { withEditsKept } from "../../stubs/keep-edits";
import { mayKeep } from "../../stubs/markers";
import {
  isDisposable,
  type OwnershipOptions,
  reconcile,
  type Verdict,
} from "../../stubs/ownership";
import { describeSystemError, readText, statOf } from "../io/files";
import { isLink, replaceText } from "../io/write";
import { unifiedDiff } from "./diff";
import { type Custody, historyOf, remember } from "./history";

export type { StubState } from "../../stubs/ownership";

/** What writing a stub would do. Making one changes nothing. */
export interface StubPlan extends Verdict {
  path: string;
  /** The file's text, when there is one. */
  before?: string;
}

/** Where a stub goes, and the printer's text for it, with no header. */
interface Wanted {
  path: string;
  text: string;
  checksum?: string;
}

/** `unsaved` stands in for the file's text. */
export function planStub(
  custody: Custody,
  { path, text, checksum }: Wanted,
  unsaved?: string,
): StubPlan {
  const options = ownershipOf(custody, path);
  let before: string | undefined;
  try {
    before = unsaved ?? (statOf(path) && readText(path));
  } catch (error) {
    const { after } = reconcile(undefined, text, path, options);
    const findings = [findingOf(error, path)];
    return { path, state: "blocked", after, findings, isUnforceable: true };
  }
  return { path, before, ...reconcile(before, text, path, options, checksum) };
}

/**
 * "Keep my edits": the plan for an edited stub once each of its edits is marked. With `chosen`, only
 * those of the plan's doubts are edits, and the others give way to the source.
 */
export function planKeepingEdits(
  custody: Custody,
  plan: StubPlan,
  generated: string,
  chosen?: readonly string[],
): StubPlan {
  const { path, before, state } = plan;
  if (state !== "edited" || before === undefined) return plan;
  const options = ownershipOf(custody, path);
  const marked = withEditsKept(before, generated, options, chosen);
  const verdict = reconcile(marked, generated, path, options);
  const isGivenUp = chosen && verdict.doubts?.every(({ id }) => !chosen.includes(id));
  if (isGivenUp) return { path, before, after: verdict.after, state: "stale", findings: [] };
  return { path, before, ...verdict, state: verdict.state === "current" ? "stale" : verdict.state };
}

export function ownershipOf(custody: Custody, path: string): Required<OwnershipOptions> {
  const { checksum, line_length } = custody.config;
  return { history: historyOf(custody, path), hasChecksum: checksum, width: line_length };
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
export function writeStub(
  custody: Custody,
  plan: StubPlan,
  { force, within }: StubWriteOptions = {},
): boolean {
  if (plan.state === "current" || isRefused(plan, force)) return false;
  const isDurable =
    plan.before !== undefined && (mayKeep(plan.after) || /stubpy/i.test(plan.after));
  const isWritten = replaceText(plan.path, plan.before, plan.after, { within, isDurable, force });
  remember(custody, plan.path, plan.after);
  return isWritten;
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
export function removeOrphan(
  custody: Custody,
  path: string,
  { dryRun }: { dryRun?: boolean } = {},
): boolean {
  // We make no links, so one is somebody's work.
  if (!isDisposable(textOrNothing(path), historyOf(custody, path)) || isLink(path)) return false;
  try {
    if (!dryRun) unlinkSync(path);
    return true;
  } catch (error) {
    if (!statOf(path)) return false;
    throw new Failure("write-failed", `cannot be removed: ${describeSystemError(error)}.`, path);
  }
}

export function textOrNothing(path: string): string {
  try {
    return statOf(path) ? readText(path) : "";
  } catch {
    return "";
  }
}
