import { resolve } from "node:path";
import { type Figures, figuresOf, percent, sumOfFigures } from "../../checks/report";
import { Failure, type Finding, findingOf } from "../../model/finding";
import { parsePython } from "../../syntax/parse";
import { Configurations } from "../configurations";
import type { Input } from "../context";
import { isModuleSource } from "../inputs";
import { isFile, isStubPath, readText } from "../io/files";
import type { Project } from "../project";
import { stubRootOf } from "../stubs/stub-folder";

/** Figures, with their shares as percentages. */
export interface Shares extends Figures {
  percentTyped: number;
  percentDocumented: number;
}

export interface ModuleReport extends Shares {
  module: string;
  /** The stub, or the source when it has none yet. */
  path: string;
}

export interface Report {
  /** The least typed first. */
  modules: ModuleReport[];
  total: Shares;
  findings: Finding[];
}

/**
 * Measures the stubs at some paths. A Python or Cython source there that has no stub counts as the
 * stub that would be generated. Nothing is written, and one bad file never stops the others.
 */
export async function report(
  project: Project,
  paths: readonly string[],
  cwd = project.root,
): Promise<Report> {
  const modules = new Map<string, ModuleReport>();
  const configurations = Configurations.around(project);
  const findings: Finding[] = [];
  const measure = (stub: string, module: string, path: string, text: () => string): void => {
    try {
      if (!modules.has(stub))
        modules.set(stub, { module, path, ...withShares(figuresIn(text(), path)) });
    } catch (error) {
      findings.push(findingOf(error, path));
    }
  };
  const measureFile = (stub: string): void =>
    measure(stub, stubRootOf(stub).module, stub, () => readText(stub));
  const measureInput = async (owner: Project, input: Input): Promise<void> => {
    const { kind, path = "" } = input;
    const stub = [
      isModuleSource(kind) ? path.replace(/\.\w+$/, ".pyi") : path,
      owner.stubPathOf(path),
    ].find((each) => each !== path && isFile(each));
    if (stub) return measureFile(stub);
    const built = await owner.build(input);
    findings.push(...built.findings.filter(({ severity }) => severity === "failure"));
    for (const each of built.stubs) measure(each.path, each.name, path, () => each.text);
  };

  for (const argument of paths) {
    const stubs = (await configurations.filesNamedBy(argument, cwd)).filter(isStubPath);
    stubs.forEach(measureFile);
    for (const share of await configurations.discover({ paths: [argument], cwd })) {
      if (stubs.length === 0) findings.push(...share.findings.map(reworded));
      // Measuring must not import a binary that merely lies in the folder.
      for (const input of share.inputs)
        if (isModuleSource(input.kind) || input.path === resolve(cwd, argument))
          await measureInput(share.project, input);
    }
  }
  findings.unshift(...configurations.findings);
  const sorted = [...modules.values()].sort(worstFirst);
  return { modules: sorted, total: withShares(sumOfFigures(sorted)), findings };
}

function figuresIn(text: string, file: string): Figures {
  const tree = parsePython(text);
  const [error] = tree.errors;
  if (!error) return figuresOf(tree);
  const message = `${error.message}, so this stub was not counted.`;
  throw new Failure("syntax-error", message, file, tree.lines.range(error));
}

function withShares(figures: Figures): Shares {
  const percentTyped = percent(figures.typed, figures.slots);
  return {
    ...figures,
    percentTyped,
    percentDocumented: percent(figures.documented, figures.declarations),
  };
}

function worstFirst(left: ModuleReport, right: ModuleReport): number {
  return (
    left.percentTyped - right.percentTyped ||
    left.percentDocumented - right.percentDocumented ||
    right.slots - left.slots ||
    (left.path < right.path ? -1 : 1)
  );
}

function reworded(finding: Finding): Finding {
  if (finding.rule !== "no-input") return finding;
  return {
    ...finding,
    message: "there is no stub or source here. Give a file, a folder or a glob.",
  };
}
