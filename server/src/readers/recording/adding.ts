import { parentOf } from "../../model/names";
import { definitionsIn } from "../../semantic/runs/versions";
import { pathOfLabel, type StoredFunction, type StoredModule } from "./file";
import { parseSample } from "./samples";

/** Past so many, a sample stays only if it shows a type that no other does. As in `sampling.py`. */
export const MOST_SAMPLES = 48;

/** What one run saw of a module. A line is that of the first decorator, or else of the `def`. */
export interface RunModule extends StoredModule {
  functions: Record<string, StoredFunction & { line: number }>;
}

/**
 * Adds a run to a module's record. An old record goes when its function is gone from `source`, or has
 * changed and was seen again. `dropped` counts those.
 */
export function addRun(
  old: StoredModule | undefined,
  run: RunModule,
  source: string | undefined,
): { module: StoredModule; dropped: number } {
  const defined = source === undefined ? undefined : definitionsIn(source);
  const seenAgain = new Set(Object.keys(run.functions).map(pathOfLabel));
  const functions: Record<string, StoredFunction> = {};
  const changedClasses = new Set<string>();
  let dropped = 0;
  for (const [label, record] of Object.entries(old?.functions ?? {})) {
    const path = pathOfLabel(label);
    const now = defined?.get(path);
    const isSame = now?.some(({ digest }) => record.source?.startsWith(`${digest.whole} `));
    if (defined && (!now || (!isSame && seenAgain.has(path)))) {
      changedClasses.add(parentOf(path));
      dropped += 1;
    } else functions[label] = record;
  }
  for (const [label, { line, ...record }] of Object.entries(run.functions)) {
    const digest = defined?.get(pathOfLabel(label))?.findLast((each) => each.line <= line)?.digest;
    // The source has changed while the command ran, or the code was not made from it.
    if (defined && !digest) continue;
    const earlier = functions[label];
    functions[label] = {
      ...record,
      source: digest && `${digest.whole} ${digest.exits}`,
      calls: record.calls + (earlier?.calls ?? 0),
      seen: thinned([...new Set([...(earlier?.seen ?? []), ...record.seen.toSorted()])]),
    };
  }
  const attributes = { ...old?.attributes };
  for (const [path, types] of Object.entries(run.attributes)) {
    const earlier = changedClasses.has(parentOf(path)) ? [] : (attributes[path] ?? []);
    attributes[path] = [...new Set([...earlier, ...types])];
  }
  return { module: { name: run.name, functions, attributes }, dropped };
}

function thinned(samples: string[]): string[] {
  if (samples.length <= MOST_SAMPLES) return samples;
  const parts = new Set<string>();
  return samples.filter((text, index) => {
    const sample = parseSample(text);
    const known = parts.size;
    for (const part of [...(sample?.arguments ?? []), sample?.result].entries())
      parts.add(JSON.stringify(part));
    return index < MOST_SAMPLES || parts.size > known;
  });
}
