import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { RunModule } from "../../readers/recording/adding";
import type { StoredFunction } from "../../readers/recording/file";
import { entriesOf } from "../io/files";

/** What the processes of one run left, in the lines of `python/recorder/spool.py`. */
export interface Spooled {
  modules: Map<string, RunModule & { file?: string }>;
  processes: number;
  /** One of them lost its hook, for a while or for good. */
  wasInterrupted: boolean;
}

export function readSpool(folder: string): Spooled {
  const spooled: Spooled = { modules: new Map(), processes: 0, wasInterrupted: false };
  for (const name of entriesOf(folder)) {
    // What follows the last line's end was cut short by a crash.
    const lines = readFileSync(join(folder, name), "utf8").split("\0\n").slice(0, -1);
    for (const line of lines) addLine(spooled, line.split("\0"));
  }
  return spooled;
}

function addLine(spooled: Spooled, [what, name, key = "", ...rest]: string[]): void {
  if (what === "process") spooled.processes += 1;
  if (what === "interrupted") spooled.wasInterrupted = true;
  if (name === undefined) return;
  const module: RunModule & { file?: string } = spooled.modules.get(name) ?? {
    name,
    functions: {},
    attributes: {},
  };
  spooled.modules.set(name, module);
  if (what === "module") module.file = key;
  else if (what === "attribute") {
    module.attributes[key] ??= [];
    module.attributes[key].push(...rest);
  } else if (what === "call") {
    const [line, kind, wrapped, count, sample] = rest;
    module.functions[key] ??= {
      kind: (kind || undefined) as StoredFunction["kind"],
      line: Number(line),
      calls: 0,
      seen: [],
    };
    const record = module.functions[key];
    if (wrapped) record.wrapped = true;
    record.calls += Number(count);
    if (sample) record.seen.push(sample);
  }
}
