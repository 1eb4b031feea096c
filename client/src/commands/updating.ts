import { Uri, window } from "vscode";
import { FindPair, Update } from "../../../server/src/lsp/protocol";
import type { Context } from "../context";
import { askForPlace, askForSource, fileOf, nameOf, saveUnder, type Target } from "../files";
import { whileBusy } from "./progress";
import { changesOf } from "./reviewing";

/** In place of the questions: paths or import names. */
interface Answer {
  source: string;
  since?: string;
}

/** Shows what a new release would change in hand-written stubs, as a diff to apply. */
export async function update(context: Context, target: Target, answer: unknown): Promise<void> {
  const { server, messages, reviews } = context;
  const file = fileOf(target) ?? (await askForPlace("The hand-written stubs to update"));
  if (!file) return;
  const pair = await server.request(FindPair, { uri: file.toString() });
  const stubs = pair.stubsUri
    ? Uri.parse(pair.stubsUri)
    : await askForPlace("Its hand-written stubs");
  const chosen = stubs && (isAnswer(answer) ? answer : await askForReleases(pair.sourceUri));
  if (!stubs || !chosen) return;
  await saveUnder(stubs, pair.sourceUri);
  const propose = () => server.request(Update, { uri: stubs.toString(), ...chosen });
  const { changes, problems } = await whileBusy("Updating stubs", propose);
  const hasTold = messages.problems(problems);
  const count = problems.filter(({ rule }) => rule === "needs-a-person").length;
  if (count > 0) {
    const things = count === 1 ? "1 thing needs" : `${count} things need`;
    messages.warn(`${nameOf(stubs)}: ${things} a person.`, {
      "Show List": () => messages.showLog(),
    });
  }
  if (changes.length) {
    await reviews.show({
      file: stubs,
      subject: "updated",
      changes,
      kind: "apply",
      renew: changesOf(propose),
    });
  } else if (!hasTold && count === 0) messages.inform(`${nameOf(stubs)}: nothing would change.`);
}

const isAnswer = (answer: unknown): answer is Answer =>
  typeof (answer as Answer | undefined)?.source === "string";

async function askForReleases(known: string | undefined): Promise<Answer | undefined> {
  const source = await askForSource("Update Stubs: The New Release", known);
  if (!source) return undefined;
  const none = { label: "No earlier release", detail: "All that the stubs lack is added." };
  const some = {
    label: "Choose the earlier release…",
    detail: "What the stubs left out of it stays out.",
  };
  const picked = await window.showQuickPick([none, some], {
    title: "Update Stubs: The Release That They Are For",
  });
  const since = picked === some ? (await askForPlace("The earlier release"))?.fsPath : undefined;
  return picked === none || since ? { source, since } : undefined;
}
