import { lastPart, parentOf } from "../../model/names";
import { type Input, inputId } from "../context";
import { isInside } from "../io/files";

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
