import type { Module } from "../../model/declaration";
import { Failure, type Finding } from "../../model/finding";
import type { Grammar } from "../../syntax/tree";
import { Impls } from "./impls";
import { pythonName } from "./items";
import { ModuleWriter } from "./modules";
import { Registrar } from "./registration";
import { Expander } from "./rust/expansion";
import { Loader, type OpenFile } from "./rust/loader";
import type { Crate, CrateDescription, Item } from "./rust/scope";

export interface Pyo3Options {
  grammar: Grammar;
  open: OpenFile;
  /** The last part of the name that the build gives the module, which picks its `#[pymodule]`. */
  wanted: string;
  /** The import name of the `#[pymodule]` that was picked. */
  importName(found: string): string;
}

/** The module of a crate, then its submodules. None when the crate has no `#[pymodule]`. */
export function readPyo3(
  description: CrateDescription,
  options: Pyo3Options,
): { modules: Module[]; findings: Finding[] } {
  const findings = new Map<string, Finding>();
  const report = (finding: Finding): void => {
    findings.set(JSON.stringify([finding.file, finding.range, finding.message]), finding);
  };
  const loader = new Loader(options.open, new Expander(options.grammar), report);
  const impls = new Impls(loader);
  const registrar = new Registrar(impls, report);
  const candidates = pymodulesOf(loader.load(description));
  const named = candidates.find((item) => pythonName(item) === options.wanted);
  const built = (named ? [named] : candidates).map((item) => registrar.moduleOf(item));
  const nested = new Set(
    built.flatMap(({ entries }) =>
      entries.map(({ value }) => value.kind === "module" && value.module),
    ),
  );
  const [top, rival] = named ? built : built.filter((module) => !nested.has(module));
  if (top && rival) {
    const message = `no \`#[pymodule]\` is called \`${options.wanted}\`, and both \`${top.name}\` and \`${rival.name}\` could be meant. Set \`module-name\` under \`[tool.maturin]\`.`;
    throw new Failure("ambiguous-module", message, rival.place.file, rival.place.range);
  }
  const modules = top
    ? new ModuleWriter(impls, report).write(top, options.importName(top.name))
    : [];
  return { modules, findings: [...findings.values()] };
}

/** A thin crate may have none of its own, and only `use` the one that a dependency defines. */
function pymodulesOf(crate: Crate): Item[] {
  const within = ({ scopes }: Crate): Item[] =>
    scopes.flatMap((scope) => scope.items).filter((item) => item.attributes.has("pymodule"));
  const own = within(crate);
  if (own.length > 0) return own;
  const used = new Set(
    crate.scopes[0]?.uses.map(({ path }) => crate.dependency(path[0] ?? "")?.crate),
  );
  return [...used].flatMap((other) => (other ? within(other) : []));
}
