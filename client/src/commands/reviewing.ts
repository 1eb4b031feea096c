import { window } from "vscode";
import {
  Apply,
  Diff,
  type Doubt,
  KeepEdits,
  ListDoubts,
  MergeDocstrings,
  Overwrite,
  type Proposal,
  Status,
} from "../../../server/src/lsp/protocol";
import type { Context } from "../context";
import { askForSource, fileOf, nameOf, requireFile, saveUnder, type Target } from "../files";
import { type Buttons, running } from "../messages";
import type { Review } from "../reviews";
import { whileBusy } from "./progress";
import { requireStatus } from "./status";

export async function diff({ server, messages, reviews }: Context, target: Target): Promise<void> {
  const file = requireFile(target);
  const uri = file.toString();
  const propose = () => server.request(Diff, { uri });
  const { changes, problems } = await whileBusy("Comparing stubs", propose);
  if (!changes.length) {
    // An edit that may not be overwritten has no diff, but can still be kept.
    const isEdited = (await server.request(Status, { uri }))?.state === "edited";
    const buttons: Buttons = isEdited
      ? { "Keep My Edits": running("stubwright.keepEdits", file) }
      : {};
    if (!messages.problems(problems, buttons))
      messages.inform(`${nameOf(file)}: nothing would change.`);
    return;
  }
  messages.record(problems);
  const lossy = changes.find((change) => change.losesEdits);
  let kind: Review["kind"] = "apply";
  if (lossy) {
    const status = await server.request(Status, { uri: lossy.uri });
    kind = status?.state === "edited" ? "edited" : "hand-written";
  }
  await reviews.show({ file, subject: "generated", changes, kind, renew: changesOf(propose) });
}

/** With `update`, a docstring that differs from the source's is replaced too. */
export async function mergeDocstrings(
  context: Context,
  target: Target,
  update: boolean,
  answer: unknown,
): Promise<void> {
  const { server, messages, reviews } = context;
  const source = typeof answer === "string" ? answer : undefined;
  const file = requireFile(target);
  const propose = () => server.request(MergeDocstrings, { uri: file.toString(), update, source });
  const { changes, problems } = await whileBusy("Merging docstrings", propose);
  if (!source && problems.some(({ rule }) => rule === "no-source")) {
    const chosen = await askForSource(`Merge Docstrings: The Source of ${nameOf(file)}`);
    return chosen ? mergeDocstrings(context, file, update, chosen) : undefined;
  }
  const hasTold = messages.problems(problems);
  if (changes.length) {
    await reviews.show({
      file,
      subject: "with docstrings",
      changes,
      kind: "apply",
      renew: changesOf(propose),
    });
  } else if (problems.some(({ rule }) => rule === "stale-docstring")) {
    messages.inform(`${nameOf(file)}: no docstring is missing, but some differ from the source.`, {
      "Show Diff": running("stubwright.updateDocstrings", file, source),
    });
  } else if (!hasTold) {
    messages.inform(`${nameOf(file)}: there is no docstring to ${update ? "update" : "add"}.`);
  }
}

export const changesOf = (propose: () => Promise<Proposal>) => async () =>
  (await propose()).changes;

/** Writes exactly what the open diff shows, unless that has gone out of date. */
export async function apply({ server, messages, reviews }: Context): Promise<void> {
  const review = reviews.current;
  if (!review) throw new Error("There is no diff to apply. Run “Stubwright: Show Diff” first.");
  const changes = await review.renew();
  if (JSON.stringify(changes) !== JSON.stringify(review.changes)) {
    await (changes.length ? reviews.show({ ...review, changes }) : reviews.close());
    messages.warn(
      `${nameOf(review.file)} or its stub has changed since the diff was made, so nothing was written.${changes.length ? " This is the new diff." : ""}`,
    );
    return;
  }
  const outcome = await server.request(Apply, { changes: review.changes });
  messages.outcome(outcome);
  if (outcome.written.length || !outcome.problems.length) await reviews.close();
}

export async function keepEdits(context: Context, target: Target, answer: unknown): Promise<void> {
  const { server, messages, reviews } = context;
  const review = reviewOf(context, target);
  const file = review?.file ?? requireFile(target);
  const { sourceUri, stubUri } = await requireStatus(server, file);
  await saveUnder(stubUri, sourceUri);
  const uri = file.toString();
  const doubts = await server.request(ListDoubts, { uri });
  const picked = doubts.length > 1 ? await pickEdits(doubts, answer) : doubts;
  if (!picked) return;
  const only = picked.length < doubts.length ? picked.map(({ id }) => id) : undefined;
  const outcome = await server.request(KeepEdits, { uri, only });
  messages.outcome(outcome);
  if (review && !outcome.refused.length) await reviews.close();
}

/** `answer` may list the labels to pick. All start ticked, so that Enter alone loses nothing. */
async function pickEdits(doubts: Doubt[], answer: unknown): Promise<{ id: string }[] | undefined> {
  const items = doubts.map(({ id, label, text }) => ({
    id,
    label: label.replaceAll("`", ""),
    description: text.replace(/\s+/g, " ").trim(),
    picked: true,
  }));
  if (Array.isArray(answer) && answer.every((each) => typeof each === "string"))
    return items.filter(({ label }) => answer.includes(label));
  return window.showQuickPick(items, {
    canPickMany: true,
    title: "Which of these did you edit?",
    placeHolder: "What you untick follows the source",
  });
}

/** Edits are given up only by someone who has seen the diff, or has been asked. */
export async function overwrite(context: Context, target: Target): Promise<void> {
  const review = reviewOf(context, target);
  // A diff of merged docstrings, say, shows nothing of what would be lost.
  if (review && review.kind !== "apply") return apply(context);
  const { server, messages } = context;
  const file = requireFile(target);
  const { sourceUri, stubUri } = await requireStatus(server, file);
  const question = `Overwrite ${nameOf(stubUri ?? file)} with the generated stub?`;
  const detail = "What was written by hand is lost, unless it is marked “# stubwright: keep”.";
  if (!(await window.showWarningMessage(question, { modal: true, detail }, "Overwrite"))) return;
  await saveUnder(stubUri, sourceUri);
  messages.outcome(await server.request(Overwrite, { uri: file.toString() }));
}

/** The open review, if the command is about it. A tab of several diffs is no file at all. */
function reviewOf({ reviews }: Context, target: Target): Review | undefined {
  const review = reviews.current;
  const file = fileOf(target);
  return !file || file.toString() === review?.file.toString() ? review : undefined;
}
