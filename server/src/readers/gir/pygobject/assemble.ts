import type { Module, NamedDeclaration } from "../../../model/declaration";
import { named } from "../../../model/expression";
import { findMembers, mapMembers, members } from "../../../model/walk";
import type { SyntaxTree } from "../../../syntax/ast";
import { parsePython } from "../../../syntax/parse";
import { readPython } from "../../python/read";
import type { Namespace } from "../namespace";
import { readNamespaces } from "../read";
import { moduleOf } from "../repository";
import { BUILT_IN_STUBS } from "./built-in";
import { type Changes, replaceMembers, withCollisionsSettled } from "./modules";
import { readOverrides } from "./overrides";

/**
 * The `gi` package as a program sees it. Each namespace must follow those that it includes.
 * `overrides` holds PyGObject's own Python for a namespace, by the namespace's name.
 */
export function assemblePackage(
  namespaces: readonly Namespace[],
  overrides: ReadonlyMap<string, SyntaxTree>,
): Module[] {
  const modules = new Map(["gi", "gi._gi", "gi.repository"].map((name) => [name, builtIn(name)]));
  const introspected = readNamespaces(namespaces);
  for (const [index, module] of introspected.entries()) {
    const { name = "", version = "" } = namespaces[index] ?? {};
    const fixed = fixedChanges(module, modules);
    const prepared = replaceMembers(module, fixed);
    modules.set(module.name, prepared);
    const tree = overrides.get(name);
    if (!tree) continue;
    const changes = readOverrides(tree, prepared, version, modules);
    for (const key of fixed.keys()) if (key !== "Object") changes.delete(key);
    modules.set(module.name, replaceMembers(prepared, changes));
  }
  return [...modules.values()].map((module) => ({
    ...module,
    body: mapMembers(module.body, (member) =>
      member.kind === "class" ? withCollisionsSettled(member, modules) : member,
    ),
  }));
}

function builtIn(name: string): Module {
  const tree = parsePython(BUILT_IN_STUBS.get(name) ?? "");
  const isPackage = name === "gi" || name === "gi.repository";
  const { module } = readPython(tree, { name, isPackage, file: name, readsProse: false });
  return { ...module, file: undefined };
}

function fixedChanges(module: Module, modules: ReadonlyMap<string, Module>): Changes {
  if (!BUILT_IN_STUBS.has(module.name)) return new Map();
  const declared = members(builtIn(module.name).body).filter(({ kind }) => kind !== "import");
  const changes: Changes = new Map(declared.map((each) => [each.name, each]));
  const [object] = module.name === moduleOf("GObject") ? findMembers(module.body, "Object") : [];
  const [instance] = findMembers(modules.get("gi._gi")?.body ?? [], "_Instance");
  if (object?.kind !== "class" || instance?.kind !== "class") return changes;

  // PyGObject replaces these methods with its own, which `Object` then inherits in the stub.
  const replaced = members(instance.body).filter(({ name }) => !name.startsWith("connect"));
  const removals: Changes = new Map(replaced.map(({ name }) => [name, undefined]));
  const target = named(module.name, "Object");
  const alias: NamedDeclaration = { kind: "alias", name: "GObject", target, form: "implicit" };
  return changes.set("Object", replaceMembers(object, removals)).set("GObject", alias);
}
