import { accessSync, constants, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { Failure, type Finding } from "../../model/finding";
import { LIMITS } from "../../model/limits";
import { isDottedName } from "../../model/names";
import { addRun } from "../../readers/recording/adding";
import {
  isRecording,
  printStored,
  readStored,
  type StoredModule,
} from "../../readers/recording/file";
import { describeSystemError, readText, statOf, textIfReadable } from "../io/files";
import { replaceText } from "../io/write";
import { type RecorderRequest, runRecorded } from "../recording/command";
import { readSpool, type Spooled } from "../recording/spool";

export interface TraceRequest extends Omit<RecorderRequest, "spool"> {
  command: readonly string[];
  /** The record file, which is made or added to. */
  file: string;
}

export interface Traced {
  exitCode: number;
  /** Of this run alone. */
  functions: number;
  calls: number;
  /** Older records whose functions have changed. */
  dropped: number;
  findings: Finding[];
}

/** Runs a command and records its types. Throws a `Failure`, where it can before the command starts. */
export async function trace(request: TraceRequest): Promise<Traced> {
  const { command, file, modules, packages } = request;
  for (const name of [...modules, ...packages].filter((each) => !isDottedName(each))) {
    const message = "this is no import name. Name a module, such as `pkg.core`.";
    throw new Failure("module-not-found", message, name);
  }
  readOld(file);
  checkWritable(file);
  const spool = mkdtempSync(join(tmpdir(), "stubwright-trace-"));
  try {
    const exitCode = await runRecorded(command, { ...request, spool });
    const spooled = readSpool(spool);
    const records = [...spooled.modules.values()].flatMap((each) => Object.values(each.functions));
    return {
      exitCode,
      functions: records.length,
      calls: records.reduce((sum, { calls }) => sum + calls, 0),
      dropped: addTo(file, spooled),
      findings: warningsOf(spooled, request),
    };
  } finally {
    // A daemon that the command left may still be writing there.
    rmSync(spool, { recursive: true, force: true, maxRetries: 3 });
  }
}

function readOld(file: string): { text?: string; modules: StoredModule[] } {
  const text = statOf(file) && readText(file, LIMITS.descriptionBytes);
  if (!text?.trim()) return { text, modules: [] };
  if (isRecording(text)) return { text, modules: readStored(text, file) };
  const message =
    "this is no record of `stubwright trace`, so it was left as it is. Name another file.";
  throw new Failure("bad-description", message, file);
}

function checkWritable(file: string): void {
  let nearest = file;
  while (!statOf(nearest) && dirname(nearest) !== nearest) nearest = dirname(nearest);
  try {
    accessSync(nearest === file ? file : `${nearest}/.`, constants.W_OK);
  } catch (error) {
    const message = `cannot be written: ${describeSystemError(error)}. The command was not run.`;
    throw new Failure("write-failed", message, file);
  }
}

/** The file is read anew, since another run may have ended meanwhile. Gives the count of dropped records. */
function addTo(file: string, spooled: Spooled): number {
  const old = readOld(file);
  const modules = new Map(old.modules.map((module) => [module.name, module]));
  let dropped = 0;
  for (const [name, run] of spooled.modules) {
    const added = addRun(modules.get(name), run, textIfReadable(run.file ?? "") || undefined);
    dropped += added.dropped;
    if (Object.keys(added.module.functions).length > 0) modules.set(name, added.module);
    else modules.delete(name);
  }
  replaceText(file, old.text, printStored([...modules.values()]), { isDurable: true });
  return dropped;
}

function warningsOf(
  spooled: Spooled,
  { command, modules, packages, root }: TraceRequest,
): Finding[] {
  const [program = ""] = command;
  const warn = (file: string, message: string): Finding => ({
    rule: "not-recorded",
    severity: "warning",
    message,
    file,
  });
  if (spooled.processes === 0) {
    const message =
      "no Python loaded the recorder. It needs Python 3.8 or later, without -I, -E or -S, and a command that passes on PYTHONPATH and STUBWRIGHT_TRACE.";
    return [warn(program, message)];
  }
  const imported = [...spooled.modules.keys()];
  const findings = [
    ...modules.filter((name) => !imported.includes(name)),
    ...packages.filter((name) => !imported.some((each) => `${each}.`.startsWith(`${name}.`))),
  ].map((name) => warn(name, "the command imported no Python source of this name."));
  if (modules.length + packages.length + imported.length === 0)
    findings.push(warn(root, "the command imported no module from here. Name one with -m or -p."));
  if (spooled.wasInterrupted) {
    const message =
      "some calls were missed, since a profiler or a stack overflow took the recorder's hook away.";
    findings.push(warn(program, message));
  }
  return findings;
}
