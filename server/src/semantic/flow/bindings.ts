import { append } from "../../model/collections";
import { firstPart } from "../../model/names";
import type { Definition } from "./definition";

/** What one path has bound since it forked. `null` says that what was known no longer holds. */
export type Changes = Map<string, Definition | null>;

/** The definitions that reach one point. A branch is a layer, so forking copies nothing. */
export class Bindings {
  isReachable = true;
  private readonly layers: Changes[] = [new Map()];
  private readonly chains = new Map<string, string[]>();
  /** The bindings of each `try` that is being walked, since its handlers may see any of them. */
  private readonly trails: Changes[][] = [];

  /** `isLocal` names have no value on a path that does not bind them. Others keep their outer one. */
  constructor(private readonly isLocal: (key: string) => boolean) {}

  get depth(): number {
    return this.layers.length;
  }

  get(key: string): Definition | undefined {
    for (let at = this.layers.length - 1; at >= 0; at--) {
      const found = (this.layers[at] as Changes).get(key);
      if (found !== undefined) return found ?? undefined;
    }
    return undefined;
  }

  /** A new value, which ends what was known of its attributes. */
  bind(key: string, definition: Definition | null): void {
    const changes: Changes = new Map([[key, definition]]);
    for (const chain of this.chains.get(firstPart(key)) ?? [])
      if (key.length < chain.length && chain.startsWith(`${key}.`)) changes.set(chain, null);
    for (const trail of this.trails) trail.push(changes);
    for (const [each, value] of changes) this.refine(each, value);
  }

  /** More knowledge of the same value. */
  refine(key: string, definition: Definition | null): void {
    const root = firstPart(key);
    if (root !== key && !this.chains.get(root)?.includes(key)) append(this.chains, root, key);
    (this.layers.at(-1) as Changes).set(key, definition);
  }

  /** Walks a path aside. Nothing comes back when its end cannot be reached. */
  fork(walk: () => void): Changes | undefined {
    const { isReachable } = this;
    this.layers.push(new Map());
    walk();
    const changes = this.layers.pop();
    const reached = this.isReachable ? changes : undefined;
    this.isReachable = isReachable;
    return reached;
  }

  /** The path so far, as a fork at `depth` would give it. */
  changesSince(depth: number): Changes | undefined {
    if (!this.isReachable) return undefined;
    const changes: Changes = new Map();
    for (const layer of this.layers.slice(depth))
      for (const [key, definition] of layer) changes.set(key, definition);
    return changes;
  }

  /** Gives each binding that `walk` made as a path of its own. */
  trail(walk: () => void): Changes[] {
    this.trails.push([]);
    walk();
    return this.trails.pop() ?? [];
  }

  /** Goes on from the end of any of these paths. */
  join(paths: readonly (Changes | undefined)[]): void {
    const reached = paths.filter((path) => path !== undefined);
    if (reached.length === 0) this.isReachable = false;
    const options = new Map<string, (Definition | null)[]>();
    for (const path of reached) for (const [key, each] of path) append(options, key, each);
    for (const [key, found] of options) {
      if (found.length < reached.length) found.push(this.get(key) ?? null);
      const known = [...new Set(found.filter((each) => each !== null))];
      const isLost = known.length === 0 || (found.includes(null) && !this.isLocal(key));
      this.refine(key, isLost ? null : joined(known));
    }
  }
}

/** Both outcomes of a test are what there was before it. */
function joined(options: Definition[]): Definition {
  const [first, second] = options as [Definition, Definition?];
  if (!second) return first;
  const isUndone =
    options.length === 2 &&
    first.kind === "narrowed" &&
    second.kind === "narrowed" &&
    first.of === second.of &&
    first.test === second.test &&
    first.outcome !== second.outcome;
  return isUndone ? first.of : { kind: "join", options, isLoop: false };
}
