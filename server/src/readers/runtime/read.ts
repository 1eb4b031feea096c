import type { Declaration, Module } from "../../model/declaration";
import type { Finding } from "../../model/finding";
import { isDottedName, isIdentifier, parentOf } from "../../model/names";
import { withArrayProtocol } from "../../signatures/arrays";
import { docFrom } from "../../signatures/overloads";
import { Catalog } from "./catalog";
import type { Dialect, RuntimeContext } from "./context";
import { classId, type ModuleFacts, type RuntimeFacts } from "./facts";
import { readMembers } from "./members";
import { Memo } from "./memo";

export interface RuntimeReading {
  /** The module that was asked for, then its submodules. */
  modules: Module[];
  /** What the binary adds to its package, where it does that. */
  filled?: Module;
  findings: Finding[];
}

/** The model of imported modules, compiled or not. Findings name `file`. */
export function readRuntime(
  described: RuntimeFacts,
  options: { file?: string; dialect?: Dialect } = {},
): RuntimeReading {
  const [top, ...others] = described.modules;
  // No stub can import a submodule such as `lambda`, so its classes have no name either.
  const facts: RuntimeFacts = {
    ...described,
    modules: [top, ...others.filter(({ name }) => isDottedName(name))],
  };
  const file = options.file ?? top.file;
  const catalog = new Catalog(facts);
  const dialect = options.dialect ?? dialectOfModule(facts);
  // Users call a SWIG module through its proxy, which is where its types are worth a warning.
  const isBehindProxy = top.members.some(({ name }) => name.endsWith("_swigregister"));
  const usesNanobind = facts.classes.some(({ origin }) => origin.module === "nanobind");
  const findings = new Map<string, Finding>();
  const reading: RuntimeReading = { modules: [], findings: [] };
  for (const module of facts.modules) {
    const warn: RuntimeContext["warn"] = (finding) => {
      // It names its place, so each place must give it.
      catalog.placeLookups.count += 1;
      // One warning is enough for each C++ type.
      const key = finding.foreignType ?? finding.message;
      if (findings.has(key) || isBehindProxy) return;
      findings.set(key, { ...finding, severity: "warning", file: file ?? top.name });
    };
    const globals = new Map(module.members.map((member) => [member.name, member]));
    const context: RuntimeContext = {
      catalog,
      module,
      globals,
      dialect,
      path: "",
      owner: undefined,
      position: 0,
      signatures: new Memo(catalog.placeLookups),
      types: new Memo(catalog.placeLookups),
      warn,
    };
    const model: Module = {
      name: module.name,
      isPackage:
        module.isPackage || facts.modules.some(({ name }) => parentOf(name) === module.name),
      doc: docFrom(module.doc),
      body: [...exportsOf(module), ...readMembers(module.members, module.annotations, context)],
      file,
    };
    const whole = usesNanobind ? withArrayProtocol(model) : model;
    if (module.isFilled) reading.filled = whole;
    else reading.modules.push(whole);
  }
  return { ...reading, findings: [...findings.values()] };
}

function exportsOf({ all, isAllTuple }: ModuleFacts): Declaration[] {
  if (!all) return [];
  const items = all.filter((name) => isIdentifier(name) && name !== "__doc__");
  return [{ kind: "exports", name: "__all__", operation: "set", items, isTuple: isAllTuple }];
}

/** Cython and SWIG make plain built-in functions, so only the module's other members show them. */
function dialectOfModule(facts: RuntimeFacts): Dialect {
  const [{ file, members }] = facts.modules;
  if (file && /\.pyc?$/.test(file)) return "python";
  const has = (pattern: RegExp): boolean => members.some(({ name }) => pattern.test(name));
  if (has(/^(?:__pyx_|__test__$)/)) return "cython";
  const hasSwigClass = facts.classes.some((_, number) =>
    /\.SwigPyObject$/.test(classId(facts, number)),
  );
  return hasSwigClass || has(/^SWIG_Py|_swigregister$/) ? "swig" : "c";
}
