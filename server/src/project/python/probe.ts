import * as v from "valibot";
import { Failure } from "../../model/finding";
import { FRAMEWORKS } from "../../readers/frameworks";
import type { RuntimeFacts } from "../../readers/runtime/facts";
import { RAISED, type Raised } from "../../readers/runtime/raised";
import type { Context } from "../context";
import { describeSystemError, statOf } from "../io/files";
import { isBinaryName } from "./binaries";
import { canFork, type Outcome } from "./child";
import { askChild, type Batch } from "./children";
import { findInterpreter } from "./interpreter";
import { searchFolders } from "./search-path";

export type ProbeContext = Pick<Context, "root" | "config" | "isTrusted" | "signal">;

export interface ProbeRequest {
  /** The file of `server/python` whose `answer(request)` serves it, without `.py`. */
  kind: string;
  /** What it is about. Failures name these. */
  module?: string;
  file?: string;
  /** A folder to search first, unless the interpreter has it on its path already. */
  importRoot?: string;
  [parameter: string]: unknown;
}

export interface ModuleRequest {
  module: string;
  /** The source or binary to load under that name, even where the name would lead elsewhere. */
  file?: string;
  /** The folder that must be on `sys.path` for the name to work. */
  importRoot?: string;
  /** The file is a build, which need not lie in its package, nor that package be ready to import. */
  isApart?: boolean;
}

/** Imports a module in a fresh process. Throws a `Failure` that names the cause. */
export async function describeModule(
  { module, file, importRoot, isApart }: ModuleRequest,
  context: ProbeContext,
): Promise<RuntimeFacts> {
  const request = { kind: "describe", module, file, importRoot, isApart };
  try {
    return await describeInBatch(request, context);
  } catch (error) {
    if (!isApart || !module.includes(".") || !isImportError(error)) throw error;
    // During a build, the package often lacks its dependencies, or a file that is yet to be made.
    return runProbe({ ...request, isAlone: true }, RUNTIME_FACTS, context).catch((alone) => {
      if (!isImportError(alone) || alone.message === error.message) throw alone;
      const { rule, message, file } = error.finding;
      throw new Failure(rule, `${message} Without its package, ${alone.finding.message}`, file);
    });
  }
}

const isImportError = (error: unknown): error is Failure =>
  error instanceof Failure && ["import-failed", "module-not-found"].includes(error.finding.rule);

async function describeInBatch(
  request: ModuleRequest & ProbeRequest,
  context: ProbeContext,
): Promise<RuntimeFacts> {
  const batch = batchOf(request, context);
  try {
    return await runProbe(request, RUNTIME_FACTS, context, batch);
  } catch (error) {
    if (!batch || !(error instanceof Failure)) throw error;
    // The fault may be that of a module which was imported earlier.
    return runProbe(request, RUNTIME_FACTS, context);
  }
}

/** What a binary says of itself can depend on what was imported before it, so as a rule it is alone. */
function batchOf(request: ModuleRequest, context: ProbeContext): Batch | undefined {
  const { module, file, importRoot } = request;
  const framework = FRAMEWORKS.find((each) => module.startsWith(`${each.package}.`));
  if (!canFork || !framework?.importsWhatItNames || !file || !isBinaryName(file)) return undefined;
  const name = [framework.package, importRoot, ...searchFolders(context)].join("\0");
  return { name, changed: statOf(file)?.ctimeMs ?? Date.now() };
}

/** Throws a `Failure` unless there is a whole and valid answer, or the signal's reason on abort. */
export async function runProbe<Result>(
  request: ProbeRequest,
  schema: v.GenericSchema<unknown, Result>,
  context: ProbeContext,
  batch?: Batch,
): Promise<Result> {
  const { root, config, signal } = context;
  const subject = request.file ?? request.module ?? root;
  if (!context.isTrusted) {
    const message = "Python is not started in an untrusted workspace. Trust the workspace first.";
    throw new Failure("untrusted", message, subject);
  }
  signal?.throwIfAborted();
  const python = findInterpreter(context);
  const searchPaths = searchFolders(context);
  const seconds = config.import_timeout;
  const outcome = await askChild(
    { ...request, searchPaths },
    { python, cwd: root, seconds, signal, batch },
  );
  signal?.throwIfAborted();

  const work = workOf(request);
  if (outcome.kind !== "answered") throw failureOf(outcome, { work, python, seconds, subject });
  const answer = parseAnswer(outcome.json, schema);
  if (answer && "result" in answer) return answer.result;
  if (!answer) {
    throw new Failure("import-failed", `${work} gave an answer that cannot be read.`, subject);
  }
  throw raisedFailure(answer.error, request, python);
}

/** The failure for an exception that the probe caught. */
export function raisedFailure(
  { type, message, missing, place }: Raised,
  request: Pick<ProbeRequest, "module" | "file">,
  python: string,
): Failure {
  if (missing && `${request.module}.`.startsWith(`${missing}.`)) {
    return moduleNotFound(request.module ?? missing, python);
  }
  const cause =
    type === "SystemExit"
      ? `called exit(${oneLine(message)})`
      : `raised ${type}${message && `: ${oneLine(message).replace(/\.$/, "")}`}`;
  const hint = missing ? ` Install it for ${python}, or choose an interpreter with --python.` : "";
  const where = place ? ` (at ${place})` : "";
  const subject = request.file ?? request.module ?? python;
  return new Failure("import-failed", `${workOf(request)} ${cause}${where}.${hint}`, subject);
}

export function moduleNotFound(name: string, python: string): Failure {
  const wayOut = "Install it, add its folder with --search-path, or choose another with --python.";
  return new Failure("module-not-found", `${python} finds no module \`${name}\`. ${wayOut}`, name);
}

/** Checking each of the many thousand facts would take as long as reading them, so this is the outline. */
const RUNTIME_FACTS = v.custom<RuntimeFacts>((input) => {
  const { modules, classes, loaded } = Object(input);
  return [modules, classes, loaded, modules?.[0]?.members].every(Array.isArray);
});

const workOf = ({ module }: Pick<ProbeRequest, "module">): string =>
  module ? `importing \`${module}\`` : "asking the interpreter";

function parseAnswer<Result>(
  json: string,
  schema: v.GenericSchema<unknown, Result>,
): { result: Result } | { error: Raised } | undefined {
  try {
    const { result, error } = JSON.parse(json);
    return error ? { error: v.parse(RAISED, error) } : { result: v.parse(schema, result) };
  } catch {
    return undefined;
  }
}

interface Attempt {
  work: string;
  python: string;
  seconds: number;
  subject: string;
}

function failureOf(outcome: Outcome, { work, python, seconds, subject }: Attempt): Failure {
  if (outcome.kind === "not-started") {
    const cause = describeSystemError(outcome.error);
    const message = `this interpreter cannot be started: ${cause}. Choose another with --python.`;
    return new Failure("no-interpreter", message, python);
  }
  if (outcome.kind !== "ended") {
    const said = outcome.kind === "timed-out" ? lastWords(outcome.output) : "";
    const message = `${work} timed out after ${seconds} s.${said} If it is only slow, raise --import-timeout.`;
    return new Failure("import-timeout", message, subject);
  }
  const { code, signal, output } = outcome;
  // Windows reports a crash as an exit with an NTSTATUS error.
  const crash = signal ?? (code && code >= 0xc0000000 ? `0x${code.toString(16)}` : undefined);
  const how = crash ? `crashed ${python} (${crash})` : `made ${python} exit with code ${code}`;
  const message = `${work} ${how}.${lastWords(output)}`;
  return new Failure(crash ? "import-crashed" : "import-failed", message, subject);
}

/** The last lines that were printed, and the innermost frame of `faulthandler`'s report. */
function lastWords(output: string): string {
  const [printed = "", report = ""] = output.split(/^(?:Fatal Python error|Windows fatal \w+):/m);
  const frame = /^ {2}File "([^<"][^"]*)", line (\d+)/m.exec(report);
  const isUsers = frame && !/[\\/](python|importlib)[\\/]\w+\.py$/.test(frame[1] ?? "");
  const lines = oneLine(printed.trim().split("\n").slice(-3).join("\n").slice(-LONGEST_QUOTE));
  const where = isUsers ? ` It was at ${frame[1]}:${frame[2]}.` : "";
  return `${where}${lines && ` It last printed "${lines}".`}`;
}

const LONGEST_QUOTE = 600;

/** A module's words must not pass for a line of ours, or steer the terminal. */
function oneLine(text: string): string {
  return text
    .slice(0, LONGEST_QUOTE)
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim();
}
