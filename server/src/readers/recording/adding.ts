import { fingerprint } from "../../db/fingerprint";
import { parentOf } from "../../model/names";
import type { Statement } from "../../syntax/ast";
import { parsePython } from "../../syntax/parse";
import { blocksOf } from "../../syntax/walk";
import { pathOfLabel, type StoredFunction, type StoredModule } from "./file";
import { parseSample } from "./samples";

/** Past so many, a sample stays only if it shows a type that no other does. As in `sampling.py`. */
export const MOST_SAMPLES = 48;

/**
 * Adds a run to a module's record. An old record goes when its function is gone from `source`, or has
 * changed and was seen again. `dropped` counts those.
 */
export function addRun(
  old: StoredModule | undefined,
  run: StoredModule,
  source: string | undefined,
): { module: StoredModule; dropped: number } {
  const digests = source === undefined ? undefined : digestsOf(source);
  const seenAgain = new Set(Object.keys(run.functions).map(pathOfLabel));
  const functions: Record<string, StoredFunction> = {};
  const changedClasses = new Set<string>();
  let dropped = 0;
  for (const [label, record] of Object.entries(old?.functions ?? {})) {
    const path = pathOfLabel(label);
    const digest = digests?.get(path);
    if (digests && (!digest || (digest !== record.source && seenAgain.has(path)))) {
      changedClasses.add(parentOf(path));
      dropped += 1;
    } else functions[label] = record;
  }
  for (const [label, record] of Object.entries(run.functions)) {
    const earlier = functions[label];
    functions[label] = {
      ...record,
      source: digests?.get(pathOfLabel(label)) ?? earlier?.source,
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

/** Of the text of the functions under each path. Nothing when the source does not parse. */
function digestsOf(source: string): Map<string, string> | undefined {
  const tree = parsePython(source);
  if (tree.errors.length > 0) return undefined;
  const digests = new Map<string, string>();
  const visit = (statements: readonly Statement[], prefix: string): void => {
    for (const statement of statements) {
      if (statement.kind === "class") visit(statement.body, `${prefix}${statement.name.id}.`);
      else if (statement.kind === "function") {
        const path = prefix + statement.name.id;
        const text = tree.text.slice(statement.start, statement.end).replace(/\s+/g, "");
        digests.set(path, fingerprint([digests.get(path), text]).split(".")[0] as string);
      } else for (const block of blocksOf(statement)) visit(block, prefix);
    }
  };
  visit(tree.body, "");
  return digests;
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
