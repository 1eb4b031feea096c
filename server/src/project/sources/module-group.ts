import { firstPart } from "../../model/names";
import { isStandardModule } from "../../model/standard-library";
import type { ModulePath } from "../module-path";

/** Modules that link to each other: one top-level package, or the loose modules of one folder. */
export interface ModuleGroup {
  root: string;
  /** Empty for loose modules. */
  top: string;
}

export const groupOf = ({ name, isPackage, root }: ModulePath): ModuleGroup => ({
  root,
  top: isPackage || name.includes(".") ? withoutUnderscore(firstPart(name)) : "",
});

export const isMember = ({ top }: ModuleGroup, module: string): boolean =>
  withoutUnderscore(firstPart(module)) === top;

/** Whether a module of this name below the group's root may be linked to. */
export function sees(group: ModuleGroup, module: string): boolean {
  if (isMember(group, module)) return true;
  // What is installed beside a package differs between machines, and must not change its stubs.
  return !/(site|dist)-packages$/.test(group.root) && !isStandardModule(firstPart(module));
}

/** The key of a query about a group. No path or name holds the separator. */
export const keyIn = ({ root, top }: ModuleGroup, ...parts: string[]): string =>
  [root, top, ...parts].join("\0");

/** Turns a function of a group and some names into one of such a key. */
export const byKey =
  <Value>(compute: (group: ModuleGroup, ...parts: string[]) => Value) =>
  (key: string): Value => {
    const [root = "", top = "", ...parts] = key.split("\0");
    return compute({ root, top }, ...parts);
  };

/** `pytest` and `_pytest` are one package in two folders. */
const withoutUnderscore = (top: string): string => top.replace(/^_(?=[^_])/, "");
