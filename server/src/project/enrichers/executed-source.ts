import type { Module } from "../../model/declaration";
import { Failure } from "../../model/finding";
import { firstPart, lastPart } from "../../model/names";
import { joinRuntime } from "../../passes/join-runtime";
import { readRuntime } from "../../readers/runtime/read";
import type { Node } from "../../syntax/ast";
import { parsePython } from "../../syntax/parse";
import { forEachStatement, targetLeaves } from "../../syntax/walk";
import type { Context, Enricher } from "../context";
import { describeModule } from "../python/probe";

/** `execution_mode`: adds the members that metaclasses and decorators make at run time. */
export const enrich: Enricher = async (module, { path }, context) => {
  // Importing `__main__` or `setup.py` would run a program, and a preview's text is not on disk.
  const isProgram = lastPart(module.name) === "__main__" || module.name === "setup";
  if (!path || isProgram || context.isPreview) return module;
  try {
    return await joinExecuted(module, path, context);
  } catch (error) {
    if (!(error instanceof Failure) || context.config.execution_mode === "runtime") throw error;
    const message = `the stub of \`${module.name}\` is made from its source alone: ${error.message}`;
    context.report({ rule: "import-fallback", severity: "warning", message, file: path });
    return module;
  }
};

async function joinExecuted(module: Module, file: string, context: Context): Promise<Module> {
  const importRoot = context.modulePathOf(file).root;
  const facts = await describeModule({ module: module.name, file, importRoot }, context);
  const [imported] = readRuntime(facts).modules;
  if (!imported) return module;
  const incidental = namesBoundIn(context.readSource(file));
  return joinRuntime(module, { facts, module: imported }, { dropsAbsent: false, incidental });
}

/** The reader has seen these names, so where it declares none of them it has its reasons. */
function namesBoundIn(text: string): Set<string> {
  const names = new Set<string>();
  const add = (target: Node | undefined): void => {
    for (const leaf of target ? targetLeaves(target) : []) {
      if (leaf.kind === "name") names.add(leaf.id);
    }
  };
  forEachStatement(parsePython(text).body, (statement) => {
    if (statement.kind === "assign") statement.targets.forEach(add);
    else if (statement.kind === "loop") add(statement.target);
    else if (statement.kind === "with") for (const { target } of statement.items) add(target);
    else if (statement.kind === "import") {
      for (const { name, alias } of statement.names) names.add(alias ?? firstPart(name));
    }
  });
  return names;
}
