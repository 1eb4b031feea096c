/** Stubs follow a source that is renamed or moved. */
import { mkdirSync, renameSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { Failure, type Finding, findingOf, pointRange } from "../../model/finding";
import { joinDotted } from "../../model/names";
import { splice } from "../../stubs/edits";
import { withLineEnds } from "../../stubs/line-ends";
import { logicalLines } from "../../stubs/logical-lines";
import { type Entry, outline, scopeEntries } from "../../stubs/outline";
import { carryOwnership, isDisposable } from "../../stubs/ownership";
import type { Input } from "../context";
import { isModuleSource } from "../inputs";
import { describeSystemError, isFile, readText, statOf } from "../io/files";
import { isLink, replaceText } from "../io/write";
import type { Project } from "../project";
import { type Custody, historyOf, remember } from "./history";
import { textOrNothing } from "./stub-file";

/** A source, and where its stub is or would be. */
export interface SourceAndStub {
  source: string;
  stub: string;
}

/** A moved module may change on its way, as git too allows. */
const LEAST_LIKENESS = 0.6;

/** Of some stubs whose source is gone, the one that describes the module that `text` is for. */
export function formerStub<Old extends SourceAndStub>(
  source: string,
  text: string,
  candidates: readonly (Old & { text: string })[],
): Old | undefined {
  return byLikeness(source, text, candidates)[0]?.candidate;
}

/**
 * For a run that saw no rename happen: moves each orphan that holds someone's work to the one new
 * source that it fits best, and that fits no other orphan as well.
 */
export async function followMoves(
  project: Project,
  inputs: readonly Input[],
  orphans: readonly string[],
  signal?: AbortSignal,
): Promise<Finding[]> {
  const holdsWork = (stub: string): boolean =>
    !isLink(stub) && !isDisposable(textOrNothing(stub), historyOf(project, stub));
  const precious = new Set(orphans.filter(holdsWork));
  const newcomers: (SourceAndStub & { text: string })[] = [];
  for (const input of precious.size > 0 ? inputs : []) {
    const source = input.path ?? "";
    if (!isModuleSource(input.kind) || statOf(project.stubPathOf(source))) continue;
    const [stub] = (await project.build(input, { signal })).stubs;
    if (stub) newcomers.push({ source, stub: stub.path, text: stub.text });
  }
  if (!newcomers[0]) return [];
  const { root } = project.layout.modulePathOf(newcomers[0].source);
  const left = orphans.map((stub) => ({
    stub,
    source: project.placement.formerSourceOf(stub, root),
    text: textOrNothing(stub),
  }));
  return left.flatMap((from): Finding | [] => {
    const to = precious.has(from.stub) ? clearlyLikest(from, newcomers) : undefined;
    if (!to || clearlyLikest(to, left) !== from) return [];
    try {
      moveStub(project, from, to);
    } catch (error) {
      return findingOf(error, from.stub);
    }
    const message = `it was ${relative(dirname(to.stub), from.stub)}, and has followed its source here with your corrections.`;
    return { rule: "moved-stub", severity: "hint", message, file: to.stub, range: pointRange(0) };
  });
}

function clearlyLikest<Other extends SourceAndStub & { text: string }>(
  { source, text }: SourceAndStub & { text: string },
  others: readonly Other[],
): Other | undefined {
  const [first, second] = byLikeness(source, text, others);
  return first?.score === second?.score ? undefined : first?.candidate;
}

function byLikeness<Other extends SourceAndStub & { text: string }>(
  source: string,
  text: string,
  candidates: readonly Other[],
): { candidate: Other; score: number }[] {
  const names = declaredPaths(text);
  const scored = candidates.map((candidate) => {
    const others = declaredPaths(candidate.text);
    const shared = [...names].filter((name) => others.has(name)).length;
    const likeness = names.size + others.size === 0 ? 1 : (2 * shared) / (names.size + others.size);
    const isNamesake = basename(source) === basename(candidate.source);
    return { candidate, likeness, score: likeness + Number(isNamesake) / 2 };
  });
  const likely = scored.filter(({ likeness }) => likeness >= LEAST_LIKENESS);
  return likely.sort((left, right) => right.score - left.score);
}

/** Throws a `Failure`. Relative imports go on naming the modules that did not move along. */
export function moveStub(custody: Custody, from: SourceAndStub, to: SourceAndStub): void {
  const [recorded] = custody.config.checksum ? [] : historyOf(custody, from.stub).recorded();
  try {
    mkdirSync(dirname(to.stub), { recursive: true });
    renameSync(from.stub, to.stub);
  } catch (error) {
    const message = `cannot follow its source to ${to.stub}: ${describeSystemError(error)}.`;
    throw new Failure("write-failed", message, from.stub);
  }
  const rebased = (text: string): string =>
    carryOwnership(text, withImportsFrom(text, dirname(from.source), dirname(to.source)));
  const before = readText(to.stub);
  const after = rebased(before);
  if (after !== before) replaceText(to.stub, before, after, { isDurable: true });
  if (recorded) remember(custody, to.stub, rebased(recorded));
}

function declaredPaths(text: string): Set<string> {
  const paths = (entries: readonly Entry[], owner: string): string[] =>
    scopeEntries(entries).flatMap(({ kind, names, imports, children = [] }) => {
      const exported = imports?.flatMap(({ name, alias }) => (name === alias ? name : []));
      const own =
        kind === "docstring" ? [] : (exported ?? names).map((name) => joinDotted(owner, name));
      return [...own, ...paths(children, own[0] ?? owner)];
    });
  return new Set(paths(outline(withLineEnds(text, "\n")), ""));
}

function withImportsFrom(text: string, oldFolder: string, newFolder: string): string {
  if (oldFolder === newFolder) return text;
  const edits = logicalLines(text).flatMap(({ code }) => {
    const keyword = code.findIndex((token) => token.text === "import");
    const module = code.slice(1, Math.max(keyword, 0));
    const [, dots, dotted = ""] =
      /^(\.+)(.*)/.exec(module.map((token) => token.text).join("")) ?? [];
    if (code[0]?.text !== "from" || !dots) return [];
    const base = join(oldFolder, "../".repeat(dots.length - 1));
    const target = join(base, ...dotted.split("."));
    const isThere = [`${target}.py`, `${target}.pyi`, join(target, "__init__.py")].some(isFile);
    if (!isThere) return [];
    const steps = relative(newFolder, target).split(sep).filter(Boolean);
    const ups = steps.filter((step) => step === "..").length;
    const newText = ".".repeat(ups + 1) + steps.slice(ups).join(".");
    return { start: module[0]?.start ?? 0, end: module.at(-1)?.end ?? 0, newText };
  });
  return splice(text, edits);
}
