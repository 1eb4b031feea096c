import { basename, dirname, join, resolve } from "node:path";
import { Failure, type Finding, findingOf, pointRange } from "../../model/finding";
import { Lines, lineEndOf } from "../../model/lines";
import { isGenerated } from "../../stubs/header";
import { withLineEnds } from "../../stubs/line-ends";
import type { Library } from "../../stubs/updating/library";
import type { Question } from "../../stubs/updating/module-merge";
import { lookUp, type Sheet } from "../../stubs/updating/sheet";
import { styleOf } from "../../stubs/updating/style";
import { type ModuleUpdate, updateLibrary } from "../../stubs/updating/update-library";
import { parsePython } from "../../syntax/parse";
import { isFolder, readText } from "../io/files";
import { removeText, replaceText } from "../io/write";
import type { BuildOptions, Project } from "../project";
import { withOriginalLineEnds } from "../stubs/diff";
import { sourceName } from "../stubs/pairing";
import { configFor, isMissingFromStandard, readRelease, sheetsOf } from "../stubs/releases";
import { sheetAt, siblingsOf } from "../stubs/sheets";
import { stubsAt } from "../stubs/stub-names";

export interface UpdateRequest extends BuildOptions {
  /** The new release: a file, a folder or an importable name. */
  source: string;
  /** A hand-written stub, or a folder of them. */
  stub: string;
  /** The release that the stubs were written for. */
  since?: string;
  /** What relative paths start from; the project's root by default. */
  cwd?: string;
}

/** `before` is absent for a new module, and `after` for one that is gone. */
export interface UpdatePlan {
  path: string;
  before?: string;
  after?: string;
  counts: ModuleUpdate["counts"];
}

export interface UpdatePlans {
  /** One for each stub that has a source, changed or not, and for each that comes or goes. */
  stubs: UpdatePlan[];
  /** What could not be read. */
  findings: Finding[];
  /** What needs a person. Their places are in the updated text. */
  questions: Finding[];
}

/** Works out what an update would do, and writes nothing. Throws a `Failure` when an input is missing. */
export async function planUpdate(project: Project, request: UpdateRequest): Promise<UpdatePlans> {
  const { source, since, cwd = project.root } = request;
  const target = resolve(cwd, request.stub);
  const findings: Finding[] = [];
  const texts = readStubs(stubsAt(target), request, findings);
  const style = styleOf(
    [...texts].map(([path, text]) => sheetAt(path, text)),
    project.config,
  );
  const next = await readRelease(project, source, style, request);
  const old = since === undefined ? undefined : await readRelease(project, since, style, request);
  findings.push(...next.failures, ...(old?.failures ?? []));

  const paths = new Map<string, string>();
  for (const path of stubsAt(target)) {
    const name =
      sourceName(path, target, next) ??
      (old && sourceName(path, target, { ...old, top: next.top }));
    if (name !== undefined) paths.set(name, path);
  }
  if (![...paths.keys()].some((name) => next.names.has(name)))
    throw new Failure(
      "no-input",
      `no stub here is named like a module of ${source}. Name one source file and its stub.`,
      target,
    );
  const stubs = new Map<string, Sheet>(isFolder(target) ? [] : siblingsOf(target));
  for (const [name, path] of paths) {
    const text = texts.get(path);
    if (text !== undefined) stubs.set(name, sheetAt(path, text, name));
  }
  const [now, before] = [next, old].map(
    (release) =>
      release &&
      sheetsOf(release, next.top, (name) => stubs.get(name), configFor(project.config, style)),
  );
  const library: Library = {
    style,
    isMissingFromStandard,
    stub: (name) => stubs.get(name),
    stubs: () => [...stubs.values()],
    source: (name) => now?.get(name),
    since: before && ((name) => before.get(name)),
  };
  // A module that could not be read must not look new, or gone.
  const isUnread = (name: string): boolean =>
    (next.names.has(name) && !next.modules.has(name)) ||
    (!!old?.names.has(name) && !old.modules.has(name));
  const isOpen = (name: string): boolean => {
    const path = paths.get(name);
    const text = path && texts.get(path);
    return (
      !isUnread(name) &&
      (path
        ? text !== undefined && !isGenerated(text)
        : isFolder(target) && placeOf(name, false, paths) !== undefined)
    );
  };
  for (const [path, text] of texts) if (isGenerated(text)) findings.push(generatedWarning(path));

  const plans: UpdatePlans = { stubs: [], findings, questions: [] };
  for (const { name, sheet, counts, questions } of updateLibrary(
    library,
    [...(now?.values() ?? [])],
    isOpen,
  )) {
    const path = paths.get(name) ?? (placeOf(name, sheet?.isPackage ?? false, paths) as string);
    const text = texts.get(path);
    const [model = ""] = texts.values();
    const after =
      sheet &&
      (text === undefined
        ? withLineEnds(sheet.text, lineEndOf(model))
        : withOriginalLineEnds(text, sheet.text));
    const [problem] = after !== undefined && after !== text ? parsePython(after).errors : [];
    if (problem) {
      const message = `updating it would break its syntax (${problem.message}), so it was left as it is. Please report this.`;
      findings.push({ rule: "internal-error", severity: "failure", message, file: path });
      continue;
    }
    plans.stubs.push({ path, before: text, after, counts });
    if (sheet) plans.questions.push(...questions.map((each) => findingFor(each, sheet, path)));
  }
  return plans;
}

/** Says whether the stub changed. Throws a `Failure`, also when the file is no longer `before`. */
export function writeUpdate(
  project: Project,
  { path, before, after }: Omit<UpdatePlan, "counts">,
): boolean {
  const within = project.isTrusted ? undefined : project.root;
  if (before === after) return false;
  if (after !== undefined) return replaceText(path, before, after, { within, isDurable: true });
  return removeText(path, before ?? "", { within });
}

function readStubs(
  paths: readonly string[],
  { unsaved }: BuildOptions,
  findings: Finding[],
): Map<string, string> {
  const texts = new Map<string, string>();
  for (const path of paths) {
    try {
      const text = unsaved?.get(path) ?? readText(path);
      const { errors, lines } = parsePython(text);
      const [problem] = errors;
      if (problem)
        throw new Failure(
          "syntax-error",
          `${problem.message}, so this stub was left as it is.`,
          path,
          lines.range(problem),
        );
      texts.set(path, text);
    } catch (error) {
      findings.push(findingOf(error, path));
    }
  }
  return texts;
}

/** The place of a new module's stub: in the folder of the nearest package that has one. */
function placeOf(
  name: string,
  isPackage: boolean,
  paths: ReadonlyMap<string, string>,
): string | undefined {
  const parts = name.split(".");
  for (let length = parts.length - 1; length > 0; length--) {
    const outer = `${parts.slice(0, length).join(".")}.`;
    const found = [...paths].find(([each]) => `${each}.`.startsWith(outer));
    if (!found) continue;
    const [known, path] = found;
    const depth = known.split(".").length - length - Number(basename(path) !== "__init__.pyi");
    // A stub that is one file can hold no modules.
    if (depth < 0) return undefined;
    const stem = join(dirname(path), "../".repeat(depth), ...parts.slice(length));
    return isPackage ? join(stem, "__init__.pyi") : `${stem}.pyi`;
  }
  return undefined;
}

function findingFor({ path, message }: Question, sheet: Sheet, file: string): Finding {
  const entry = lookUp(() => undefined, sheet, path)?.entry;
  const { line, character } = new Lines(sheet.text).position(
    entry ? entry.offset + entry.indent.length : 0,
  );
  const text = path ? `\`${path}\`: ${message}` : message;
  return {
    rule: "needs-a-person",
    severity: "warning",
    message: text,
    file,
    range: pointRange(line, character),
  };
}

function generatedWarning(file: string): Finding {
  const message = "this stub is generated, so it was left as it is. Run `stubwright generate`.";
  return { rule: "generated-stub", severity: "warning", message, file };
}
