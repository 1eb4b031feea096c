import { accessSync, constants } from "node:fs";
import { dirname } from "node:path";
import { Failure } from "../../model/finding";
import { LIMITS } from "../../model/limits";
import { addRun } from "../../readers/recording/adding";
import {
  isRecording,
  printStored,
  readStored,
  type StoredModule,
} from "../../readers/recording/file";
import { describeSystemError, readText, statOf, textIfReadable } from "../io/files";
import type { Spooled } from "./spool";

/** What adding a run would make of a record file. */
export interface RecordPlan {
  before?: string;
  after: string;
  /** Older records whose functions have changed. */
  dropped: number;
}

/** Throws a `Failure` when a run could not be added to this file. */
export function checkRecordFile(file: string): void {
  readOld(file);
  let nearest = file;
  while (!statOf(nearest) && dirname(nearest) !== nearest) nearest = dirname(nearest);
  try {
    accessSync(nearest === file ? file : `${nearest}/.`, constants.W_OK);
  } catch (error) {
    const message = `cannot be written: ${describeSystemError(error)}. The command was not run.`;
    throw new Failure("write-failed", message, file);
  }
}

export function planRecord(file: string, spooled: Spooled): RecordPlan {
  const old = readOld(file);
  const modules = new Map(old.modules.map((module) => [module.name, module]));
  let dropped = 0;
  for (const [name, run] of spooled.modules) {
    const added = addRun(modules.get(name), run, textIfReadable(run.file ?? "") || undefined);
    dropped += added.dropped;
    if (Object.keys(added.module.functions).length > 0) modules.set(name, added.module);
    else modules.delete(name);
  }
  return { before: old.text, after: printStored([...modules.values()]), dropped };
}

function readOld(file: string): { text?: string; modules: StoredModule[] } {
  const text = statOf(file) && readText(file, LIMITS.descriptionBytes);
  if (!text?.trim()) return { text, modules: [] };
  if (isRecording(text)) return { text, modules: readStored(text, file) };
  const message =
    "this is no record of `stubwright trace`, so it was left as it is. Name another file.";
  throw new Failure("bad-description", message, file);
}
