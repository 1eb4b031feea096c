import { Failure, type Finding } from "../../model/finding";
import { isDottedName } from "../../model/names";
import type { LoadedConfig } from "../config/load";
import { replaceText } from "../io/write";
import { runCommand } from "../recording/command";
import { checkRecordFile, planRecord } from "../recording/record-file";
import { Spool, type Spooled, type Wanted } from "../recording/spool";

export interface TraceRequest {
  command: readonly string[];
  /** The record file, which is made or added to. */
  file: string;
  wanted: Wanted;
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

/** A project's own modules, and those that its configuration names. */
export function wantedBy({ root, config: { modules, packages } }: LoadedConfig): Wanted {
  return { root, modules, packages };
}

/** Runs a command and records its types. Throws a `Failure`, where it can before the command starts. */
export async function trace({ command, file, wanted }: TraceRequest): Promise<Traced> {
  for (const name of [...wanted.modules, ...wanted.packages].filter(
    (each) => !isDottedName(each),
  )) {
    const message = "this is no import name. Name a module, such as `pkg.core`.";
    throw new Failure("module-not-found", message, name);
  }
  checkRecordFile(file);
  const spool = new Spool(wanted);
  try {
    const exitCode = await runCommand(command, spool.environment);
    const spooled = spool.read();
    // The file is read anew, since another run may have ended meanwhile.
    const { before, after, dropped } = planRecord(file, spooled);
    replaceText(file, before, after, { isDurable: true });
    const records = [...spooled.modules.values()].flatMap((each) => Object.values(each.functions));
    return {
      exitCode,
      functions: records.length,
      calls: records.reduce((sum, { calls }) => sum + calls, 0),
      dropped,
      findings: gapsIn(spooled, wanted, command[0] ?? ""),
    };
  } finally {
    spool.remove();
  }
}

/** Warnings of what a run was meant to record, and did not. */
export function gapsIn(
  spooled: Spooled,
  { root, modules, packages }: Wanted,
  program: string,
): Finding[] {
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
  const missed = [
    ...modules.filter((name) => !imported.includes(name)),
    ...packages.filter((name) => !imported.some((each) => `${each}.`.startsWith(`${name}.`))),
  ];
  // What a configuration names is often compiled.
  const findings = root
    ? []
    : missed.map((name) => warn(name, "the command imported no Python source of this name."));
  if (root && imported.length === 0)
    findings.push(warn(root, "the command imported no module from here. Name one with -m or -p."));
  if (spooled.wasInterrupted) {
    const message =
      "some calls were missed, since a profiler or a stack overflow took the recorder's hook away.";
    findings.push(warn(program, message));
  }
  return findings;
}
