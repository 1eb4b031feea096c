import { basename, dirname, join } from "node:path";
import { type Finding, hasFailure } from "../../model/finding";
import { firstPart } from "../../model/names";
import { type Input, inputId, placeOf } from "../context";
import { PYTHON, SHIPPED } from "../inputs";
import { isFile, isFolder } from "../io/files";
import { filesBelow, isTestOrScript } from "../io/walk";
import type { Project } from "../project";

// Once `typings/` has a folder for a package, pyright reads that in place of the installed one.

export interface TypingsOptions {
  /** Writes stubs for modules that ship types too. */
  force?: boolean;
  signal?: AbortSignal;
}

/**
 * The inputs to build so that `typings/` hides no better types. Each package that goes there comes
 * whole, with copies of the stubs that it ships, or not at all.
 */
export async function withoutHiding(
  project: Project,
  inputs: readonly Input[],
  options: TypingsOptions = {},
): Promise<{ inputs: Input[]; findings: Finding[] }> {
  const result = { inputs: [] as Input[], findings: [] as Finding[] };
  const packages = new Map<string, Input[]>();
  for (const input of inputs) {
    const top = project.placement.goesToTypings(input) && topOf(input, project);
    if (!top) result.inputs.push(input);
    else if (!packages.get(top)?.push(input)) packages.set(top, [input]);
  }
  for (const [top, asked] of packages) {
    const refusal = await refusalOf(top, asked, project, options);
    if (refusal) result.findings.push(...refusal);
    else result.inputs.push(...wholePackage(top, asked, options));
  }
  return result;
}

/** The folder of the outermost regular package, or for a lone module its path with no extension. */
function topOf(input: Input, { layout }: Project): string | undefined {
  const path = placeOf(input);
  if (!path) return undefined;
  const { root, name } = layout.modulePathOf(path);
  let top = root;
  for (const part of name.split(".")) {
    top = join(top, part);
    if (["__init__.py", "__init__.pyi"].some((init) => isFile(join(top, init)))) break;
  }
  return top;
}

function stemOf(input: Input): string {
  const path = placeOf(input) ?? inputId(input);
  return join(dirname(path), firstPart(basename(path)));
}

function shipsTypes(input: Input, top: string): boolean {
  const stem = stemOf(input);
  if (isFile(`${stem}.pyi`) || isFolder(`${top}-stubs`)) return true;
  if (isFile(join(stem, "__init__.pyi"))) return true;
  return input.kind.isLinkable === true && isFile(join(top, "py.typed"));
}

async function refusalOf(
  top: string,
  asked: readonly Input[],
  project: Project,
  { force, signal }: TypingsOptions,
): Promise<Finding[] | undefined> {
  const warning = (rule: string, message: string): Finding => ({
    rule,
    severity: "warning",
    message,
    file: top,
  });
  if (force) return undefined;
  if (asked.every((input) => shipsTypes(input, top))) {
    const message =
      "it ships its own types, which stubs in typings/ would hide, so none was written. Pass --force, or -o with another folder.";
    return [warning("ships-types", message)];
  }
  // Without the binary that it is built around, a package's first stubs would deny most of its names.
  if (isFile(project.placement.ofSource(join(top, "__init__.py"), true))) return undefined;
  for (const input of asked) {
    const isCore = input.kind.form === "binary" && dirname(stemOf(input)) === top;
    if (!isCore || shipsTypes(input, top)) continue;
    const { findings, stubs } = await project.build(input, { signal });
    if (stubs.length > 0 || !hasFailure(findings)) continue;
    const message =
      "one of its binaries could not be imported, so no stub was written: the rest would hide the package. Mend the import, or pass --force.";
    return [...findings, warning("incomplete-package", message)];
  }
  return undefined;
}

function wholePackage(top: string, asked: readonly Input[], { force }: TypingsOptions): Input[] {
  const files = filesBelow(top, isTestOrScript).filter((path) => !isTestOrScript(path));
  const named = (kind: Input["kind"], extension: string): Input[] =>
    files
      .filter((path) => path.endsWith(extension))
      .map((path) => ({ kind, path, isInstalled: true }));
  const [sources, shipped] = [named(PYTHON, ".py"), named(SHIPPED, ".pyi")];
  // Of the inputs for one module, the last stands.
  const ranked = force ? [...sources, ...shipped, ...asked] : [...sources, ...asked, ...shipped];
  const all = new Map([...asked, ...ranked].map((input) => [stemOf(input), input]));
  return [...all.values()];
}
