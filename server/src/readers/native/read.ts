import type { Module } from "../../model/declaration";
import type { Finding } from "../../model/finding";
import { firstPart } from "../../model/names";
import { Program, type Sources } from "../cpp/semantic/program";
import { COMPILER, PLAIN_C, STANDARD_LIBRARY } from "../cpp/semantic/standard-library";
import type { Callable } from "../cpp/semantic/value";
import { SourceFile } from "../cpp/syntax/tokens";
import { readRuntime } from "../runtime/read";
import { BINDING_LIBRARIES, ENTRY_PREFIXES } from "./bindings/prelude";
import { readBindings } from "./bindings/read";
import { clinicFunctions, clinicMacros } from "./cpython/clinic";
import { PYTHON_H } from "./cpython/prelude";
import { INIT_PREFIX, readCpython } from "./cpython/read";
import { factsOf, modulesIn } from "./facts";
import { reportFaults, reportSkippedLines } from "./gaps";
import { Holder } from "./holder";
import { placed } from "./places";
import { type ForeignClass, Reading } from "./reading";

export interface NativeOptions extends Sources {
  /** The lines of `#define` that the build gives. */
  definitions: string;
  /** The import name of a module that calls itself `name`. */
  importName(name: string): string;
  /** The class that another module of the same package as `module` makes of a C++ type. */
  boundBeside?(module: string, typeKey: string): ForeignClass | undefined;
}

/** One extension module, as its source describes it. */
export interface NativeModule {
  /** What its binary is imported as. */
  name: string;
  /** It and its submodules; or the package, where it adds its members to that. */
  modules: Module[];
  /** Its signatures come from the code, and are better than what a build would state. */
  usesCApi: boolean;
}

export interface NativeReading {
  extensions: NativeModule[];
  findings: Finding[];
}

/** Reads the modules that a C or C++ file defines with pybind11, nanobind or the C API. */
export function readNative(main: SourceFile, options: NativeOptions): NativeReading {
  const program = programOf(main, options);
  const findings: Finding[] = [];
  const extensions = entriesOf(program).map(({ name, entry, system }): NativeModule => {
    const top = new Holder("module", options.importName(name), entry.declaration.at);
    const reading = new Reading(program, top, (key) => options.boundBeside?.(top.name, key));
    const imported = system
      ? readBindings(reading, entry, system).imported
      : (readCpython(reading, entry) ?? []);
    const filled = imported.find(
      (each) =>
        each.members.size > 0 && (top.members.size === 0 || each.name === firstPart(top.name)),
    );
    const root = filled && top.members.size === 0 ? filled : top;
    reportSkippedLines(reading, root);
    const facts = factsOf(root, reading.foreignModules);
    reportFaults(reading, root);
    const holders = new Map(modulesIn(root).map((each) => [each.fullName, each]));
    const modules = readRuntime(facts, { file: main.path, dialect: "c" }).modules.map((module) => ({
      ...module,
      isPackage: module.isPackage || (root === filled && module.name === root.name),
      body: placed(module.body, holders.get(module.name) as Holder, reading),
    }));
    findings.push(...reading.findings);
    return { name: top.name, modules, usesCApi: !system };
  });
  return { extensions, findings };
}

/** The classes that the modules of a file bind, by the key of their C++ types. */
export function boundClasses(main: SourceFile, options: NativeOptions): Map<string, ForeignClass> {
  const program = programOf(main, options);
  const found = new Map<string, ForeignClass>();
  for (const { name, entry, system } of entriesOf(program)) {
    if (!system) continue;
    const top = new Holder("module", options.importName(name), entry.declaration.at);
    for (const [key, { holder }] of readBindings(new Reading(program, top), entry, system).classes)
      if (holder.module)
        found.set(key, { module: holder.module.fullName, fullName: holder.fullName });
  }
  return found;
}

function programOf(main: SourceFile, options: NativeOptions): Program {
  const language = main.path.endsWith(".c") ? [PLAIN_C] : [STANDARD_LIBRARY, BINDING_LIBRARIES];
  const build = new SourceFile(
    "<build>",
    `${options.definitions}\n${clinicMacros(clinicFunctions(main.text))}`,
  );
  const program = new Program(options, [COMPILER, PYTHON_H, ...language, build]);
  program.load(main);
  return program;
}

function entriesOf(program: Program) {
  const prefixes = [...Object.entries(ENTRY_PREFIXES), [undefined, INIT_PREFIX]] as [
    keyof typeof ENTRY_PREFIXES | undefined,
    string,
  ][];
  return [...program.names].flatMap((name) => {
    const [system, prefix] = prefixes.find(([, each]) => name.startsWith(each)) ?? [];
    if (!prefix) return [];
    const entry = program
      .declarationsNamed(name)
      .find(
        (each): each is Callable => each.declaration.kind === "function" && !!each.declaration.body,
      );
    return entry ? { name: name.slice(prefix.length), entry, system } : [];
  });
}
