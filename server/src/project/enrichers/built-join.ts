import type { Module } from "../../model/declaration";
import { Failure } from "../../model/finding";
import { parentOf } from "../../model/names";
import { joinRuntime } from "../../passes/join-runtime";
import type { RuntimeFacts } from "../../readers/runtime/facts";
import { readRuntime } from "../../readers/runtime/read";
import type { Context } from "../context";
import type { Binary } from "../python/built-binary";
import { describeModule } from "../python/probe";

interface Built {
  facts: RuntimeFacts;
  modules: Module[];
}

/** A crate's modules share one binary, and a context lasts for one build of one input. */
const imports = new WeakMap<Context, Map<string, Promise<Built | undefined>>>();

/** Joins a source's module with the first of these builds that can be imported. */
export async function joinBuilt(
  module: Module,
  binaries: Binary[],
  context: Context,
): Promise<Module> {
  const known = imports.get(context) ?? new Map<string, Promise<Built | undefined>>();
  imports.set(context, known);
  const key = binaries.map(({ file }) => file).join("\0");
  if (!known.has(key)) known.set(key, importFirst(binaries, context));
  const built = await known.get(key);
  const imported = built?.modules.find(({ name }) => name === module.name);
  if (!built || !imported) return module;
  return joinRuntime(module, { facts: built.facts, module: imported }, { dropsAbsent: true });
}

async function importFirst(binaries: Binary[], context: Context): Promise<Built | undefined> {
  const failures: Failure[] = [];
  for (const { module, file, importRoot, isWrapped } of binaries) {
    try {
      const described = await describeModule({ module, file, importRoot, isApart: true }, context);
      const facts = isWrapped ? unwrapped(described, module) : described;
      return { facts, modules: readRuntime(facts).modules };
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      failures.push(error);
    }
  }
  const message = `the stub is made from the source alone: ${failures[0]?.message}`;
  const file = binaries[0]?.file ?? context.root;
  context.report({ rule: "import-fallback", severity: "warning", message, file });
  return undefined;
}

/** maturin installs `name` as `name.name`, inside a package that re-exports all of it. */
function unwrapped(facts: RuntimeFacts, inner: string): RuntimeFacts {
  const [top, ...rest] = facts.modules;
  const rename = (each: typeof top) => ({
    ...each,
    name: parentOf(inner) + each.name.slice(inner.length),
  });
  return { ...facts, modules: [rename(top), ...rest.map(rename)] };
}
