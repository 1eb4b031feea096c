import { basename, dirname, join } from "node:path";
import type { Module } from "../../model/declaration";
import { forEachName } from "../../model/expression";
import { Failure } from "../../model/finding";
import { firstPart, parentOf } from "../../model/names";
import { descendants, forEachExpression, mapMembers } from "../../model/walk";
import { type InputReader, inputId } from "../context";
import { isFile } from "../io/files";
import { buildsOf, isExtensionModule, stubBeside } from "../python/binaries";
import { importBinary } from "../python/import-binary";
import { withStubOnlyNames } from "../python/stub-only-names";
import { treeAround } from "./native/tree";

export const read: InputReader = async (input, context) => {
  const { path } = input;
  if (path && !isExtensionModule(path)) {
    const message = isFile(path)
      ? "this is no Python extension module: it has no `PyInit_` function for its name."
      : "there is no such file. Build the module first.";
    throw new Failure("not-a-module", message, inputId(input));
  }
  const { modules, filled, findings } = await importBinary(input, context);
  context.report(...findings);
  const [top] = modules;
  if (!top) return [];
  if (filled && !input.isRecursive) {
    const message = `this module puts its members into \`${filled.name}\`. Generate that with -p.`;
    context.report({ rule: "fills-package", severity: "warning", message, file: inputId(input) });
  }
  // A path stands for all that the file holds.
  const wanted = input.isRecursive || !input.module ? modules : withNeededSubmodules(top, modules);
  // A binary that only fills its package has no stub: an empty one would deny the package's members.
  const isEmpty = filled !== undefined && top.body.length === 0;
  return wanted.slice(isEmpty ? 1 : 0).map((module) => ({
    module: withStubOnlyNames(module, context),
    besidePath: besidePath(module, { ...top, file: input.place ?? top.file }),
  }));
};

/** A source says more than its build, and of builds for several interpreters one stands for all. */
export function accepts(path: string): boolean {
  const stem = stubBeside(path).slice(0, -".pyi".length);
  const hasSource = isFile(`${stem}.py`) || isFile(`${stem}.pyx`);
  return !hasSource && buildsOf(path)[0] === path && isExtensionModule(path);
}

export const sourceOf = (path: string, memo: Map<string, unknown>): string | undefined =>
  treeAround(path, memo).sourceOfBinary(path);

/** Submodules were not asked for, but a stub cannot do without those that its types come from. */
function withNeededSubmodules(top: Module, modules: Module[]): Module[] {
  const needed = new Set([top]);
  const need = (name: string): void => {
    for (const each of modules) if (`${name}.`.startsWith(`${each.name}.`)) needed.add(each);
  };
  for (const module of needed) {
    for (const [, declaration] of descendants(module.body)) {
      if (declaration.kind === "import") need(declaration.module);
      forEachExpression(declaration, (type) => forEachName(type, (name) => need(name.module)));
    }
  }
  const left = new Set(modules.filter((each) => !needed.has(each)).map(({ name }) => name));
  return [...needed].map((module) => {
    const isKept = (name: unknown): boolean => !left.has(`${module.name}.${name}`);
    const body = mapMembers(module.body, (member) => {
      if (member.kind === "exports") return { ...member, items: member.items.filter(isKept) };
      return member.kind !== "import" || isKept(member.name) ? member : undefined;
    });
    return { ...module, body };
  });
}

/** A binary with submodules gets a folder of stubs, which Python passes over for the binary. */
function besidePath(module: Module, top: Module): string | undefined {
  if (!top.file) return undefined;
  const isInit = firstPart(basename(top.file)) === "__init__";
  const folder = isInit ? dirname(dirname(top.file)) : dirname(top.file);
  const outer = parentOf(top.name);
  const stem = join(folder, ...module.name.slice(outer ? outer.length + 1 : 0).split("."));
  return module.isPackage ? join(stem, "__init__.pyi") : `${stem}.pyi`;
}
