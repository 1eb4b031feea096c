import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import type { RunModule } from "../../readers/recording/adding";
import type { StoredFunction } from "../../readers/recording/file";
import { assetPath } from "../io/assets";
import { entriesOf } from "../io/files";

/** The modules to record: by name, and all that lie below a folder. */
export interface Wanted {
  root?: string;
  modules: readonly string[];
  packages: readonly string[];
}

/** What the processes of one run saw. */
export interface Spooled {
  modules: Map<string, RunModule & { file?: string }>;
  processes: number;
  /** One of them lost its hook, for a while or for good. */
  wasInterrupted: boolean;
}

const REQUEST = "request";

/** A temporary folder that tells recorders what is wanted, and takes their lines. See `recorder/spool.py`. */
export class Spool {
  readonly folder = mkdtempSync(join(tmpdir(), "stubwright-trace-"));

  constructor({ root = "", modules, packages }: Wanted) {
    writeFileSync(
      join(this.folder, REQUEST),
      [root, modules.join(" "), packages.join(" ")].join("\0"),
    );
  }

  /** The variables with which every Python loads the recorder. */
  get environment(): Record<string, string> {
    const paths = [assetPath("python/recorder/startup"), process.env.PYTHONPATH];
    return { PYTHONPATH: paths.filter(Boolean).join(delimiter), STUBWRIGHT_TRACE: this.folder };
  }

  read(): Spooled {
    const spooled: Spooled = { modules: new Map(), processes: 0, wasInterrupted: false };
    for (const name of entriesOf(this.folder)) {
      const text = name === REQUEST ? "" : readFileSync(join(this.folder, name), "utf8");
      // What follows the last line's end was cut short.
      for (const line of text.split("\0\n").slice(0, -1)) addLine(spooled, line.split("\0"));
    }
    return spooled;
  }

  remove(): void {
    // A daemon that the command left may still be writing there.
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }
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
    const [line, kind, wrapper, count, sample] = rest;
    module.functions[key] ??= {
      kind: (kind || undefined) as StoredFunction["kind"],
      line: Number(line),
      calls: 0,
      seen: [],
    };
    const record = module.functions[key];
    if (wrapper) record.wrapper = wrapper as StoredFunction["wrapper"];
    record.calls += Number(count);
    if (sample) record.seen.push(sample);
  }
}
