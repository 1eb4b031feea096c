import type { Module } from "../model/declaration";
import { lastPart, parentOf } from "../model/names";
import { memberIndex } from "../model/walk";
import { mentionsOf } from "../passes/visibility";
import { type Input, inputId } from "./context";
import { isInside } from "./files";

/** What one build used. */
export interface Uses {
  input: Input;
  /** Files and folders. */
  paths: ReadonlySet<string>;
  /** Top-level names of other modules, as `module:name`; `module:*` is all of them. */
  names: ReadonlySet<string>;
}

/** Remembers what each build used, to tell which ones a change makes stale. */
export class Dependants {
  private readonly builds = new Map<string, Uses>();

  record(uses: Uses): void {
    this.builds.set(inputId(uses.input), uses);
  }

  isKnown(path: string): boolean {
    return this.builds.has(path);
  }

  forget(path: string): void {
    this.builds.delete(path);
  }

  ofPath(path: string): Input[] {
    return this.matching(
      ({ paths }) =>
        paths.has(path) || [...paths].some((used) => path.startsWith(used) && isInside(path, used)),
    );
  }

  ofNames(module: string, names: readonly string[], didComeOrGo: boolean): Input[] {
    const keys = names.map((name) => `${module}:${name}`);
    if (keys.length > 0) keys.push(`${module}:*`);
    if (!didComeOrGo)
      return keys.length > 0
        ? this.matching((uses) => keys.some((key) => uses.names.has(key)))
        : [];
    const asMember = `${parentOf(module)}:${lastPart(module)}`;
    return this.matching((uses) =>
      [...uses.names].some((key) => key === asMember || key.startsWith(`${module}:`)),
    );
  }

  private matching(test: (uses: Uses) => boolean): Input[] {
    return [...this.builds.values()].filter(test).map(({ input }) => input);
  }
}

/** The top-level names whose meaning to other modules differs between two versions of a module. */
export function changedNames(before: Module | undefined, after: Module | undefined): string[] {
  const [old, now] = [memberIndex(before?.body ?? []), memberIndex(after?.body ?? [])];
  return [...new Set([...old.keys(), ...now.keys()])].filter(
    (name) => !haveSameShape(old.get(name), now.get(name)),
  );
}

/** The modules that must now keep more or fewer hidden names for this one. */
export function modulesWantedDifferently(
  before: Module | undefined,
  after: Module | undefined,
): string[] {
  const [old, now] = [before, after].map((module) =>
    module ? mentionsOf(module) : new Set<string>(),
  ) as [ReadonlySet<string>, ReadonlySet<string>];
  const differing = [...old, ...now].filter((name) => old.has(name) !== now.has(name));
  return [...new Set(differing.map(parentOf))];
}

/** Equality of models, apart from positions and docstrings, which no other module sees. */
function haveSameShape(left: unknown, right: unknown): boolean {
  if (left === right) return true;
  if (typeof left !== "object" || typeof right !== "object" || !left || !right) return false;
  const [one, other] = [left, right] as Record<string, unknown>[] as [
    Record<string, unknown>,
    Record<string, unknown>,
  ];
  for (const key in one) {
    if (key !== "place" && key !== "doc" && !haveSameShape(one[key], other[key])) return false;
  }
  for (const key in other) if (!(key in one) && other[key] !== undefined) return false;
  return true;
}
