import { append } from "../model/collections";
import type { Module } from "../model/declaration";
import { memberIndex } from "../model/walk";
import type { Memo } from "./dependencies";
import type { Resolver } from "./resolver";

// What star imports bind. Each module's answer builds on those of its sources, so that a long chain
// of them takes linear time and no deep call stack.

interface Entry {
  name: string;
  /** The module that declares it, or lists it in `__all__`. */
  origin: string;
  /** Its origin only imports it from another package, and so has no such name in its stub. */
  isForeign: boolean;
  position: number;
}

/** An immutable list of names. It shares its storage with the longer lists that were made from it. */
export class StarNames {
  constructor(
    /** A module that cannot be read may bind any other name. */
    readonly isOpen = false,
    private readonly entries: Entry[] = [],
    private readonly byName = new Map<string, Entry[]>(),
    private readonly length = 0,
  ) {}

  originOf(name: string): string | undefined {
    return this.entryFor(name)?.origin;
  }

  /** Whether the star import binds it between stubs too. */
  isInStub(name: string): boolean {
    return this.entryFor(name)?.isForeign === false;
  }

  names(): string[] {
    return [...new Set(this.entries.slice(0, this.length).map(({ name }) => name))];
  }

  /** The later ones win. */
  followedBy(other: StarNames): StarNames {
    const isOpen = this.isOpen || other.isOpen;
    if (this.length === 0) return new StarNames(isOpen, other.entries, other.byName, other.length);
    return this.with(other.entries.slice(0, other.length), isOpen);
  }

  with(added: readonly Omit<Entry, "position">[], isOpen = this.isOpen): StarNames {
    const isLongest = this.length > 0 && this.length === this.entries.length;
    const entries = isLongest ? this.entries : [];
    const byName = isLongest ? this.byName : new Map<string, Entry[]>();
    for (const { name, origin, isForeign } of isLongest
      ? added
      : [...this.entries.slice(0, this.length), ...added]) {
      if (byName.get(name)?.at(-1)?.origin === origin) continue;
      const entry = { name, origin, isForeign, position: entries.length };
      entries.push(entry);
      append(byName, name, entry);
    }
    return new StarNames(isOpen, entries, byName, entries.length);
  }

  private entryFor(name: string): Entry | undefined {
    return this.byName.get(name)?.findLast(({ position }) => position < this.length);
  }
}

const NO_NAMES = new StarNames();
const UNREADABLE = new StarNames(true);

interface Offer {
  all: StarNames;
  /** Without the private names that `__all__` lists, which go no further than the first importer. */
  passedOn: StarNames;
  /** Its star imports lead into a circle. */
  isCircular: boolean;
}

export class Stars {
  private readonly offers: Memo<Module, Offer> = new Map();
  private readonly imports: Memo<Module, StarNames> = new Map();

  constructor(private readonly resolver: Resolver) {}

  /** What `from module import *` binds. */
  offeredBy(module: string): StarNames {
    const source = this.resolver.modules.get(module);
    return source ? this.offerOf(source).all : UNREADABLE;
  }

  /** What all of a module's own star imports bind. */
  importedBy(module: Module): StarNames {
    if (!memberIndex(module.body).has("*")) return NO_NAMES;
    return this.resolver.dependencies.remember(this.imports, module, () =>
      starSources(module).reduce((all, source) => all.followedBy(this.offeredBy(source)), NO_NAMES),
    );
  }

  private offerOf(start: Module): Offer {
    const { dependencies } = this.resolver;
    const isKnown = (module: Module): boolean => dependencies.has(this.offers, module);
    if (!isKnown(start)) {
      for (const module of this.sourcesFirst(start, isKnown))
        dependencies.remember(this.offers, module, () => this.makeOffer(module));
    }
    return dependencies.recall(this.offers, start) as Offer;
  }

  private makeOffer(module: Module): Offer {
    const sources = this.sourcesOf(module).map((source) =>
      source
        ? this.resolver.dependencies.recall(this.offers, source)
        : { passedOn: UNREADABLE, isCircular: false },
    );
    const isCircular = sources.some((each) => !each || each.isCircular);
    const passedOn = isCircular
      ? this.sourcesFirst(module, () => false).reduce(
          (all, each) =>
            all.with(
              this.ownNames(each).filter(isPublic),
              all.isOpen || this.sourcesOf(each).includes(undefined),
            ),
          NO_NAMES,
        )
      : sources
          .reduce((all, each) => all.followedBy(each?.passedOn ?? NO_NAMES), NO_NAMES)
          .with(this.ownNames(module).filter(isPublic));
    const listed = this.ownNames(module).filter((each) => !isPublic(each));
    return { all: listed.length > 0 ? passedOn.with(listed) : passedOn, passedOn, isCircular };
  }

  private ownNames(module: Module): Omit<Entry, "position">[] {
    const { resolver } = this;
    const exports = resolver.exportsOf(module);
    const origin = module.name;
    const own = Array.from(exports?.names ?? [], (name) => ({ name, origin, isForeign: false }));
    if (exports && !exports.isOpen) return own;
    resolver.onUse(origin, "*");
    for (const [name, [first]] of memberIndex(module.body)) {
      const isForeign =
        first?.kind === "import" && !(first.member && resolver.modules.exists(first.module));
      if (!/^[_*]/.test(name)) own.push({ name, origin, isForeign });
    }
    return own;
  }

  /** The modules whose names it passes on, with nothing for one that cannot be read. */
  private sourcesOf(module: Module): (Module | undefined)[] {
    const exports = this.resolver.exportsOf(module);
    return exports && !exports.isOpen ? [] : starSources(module).map(this.resolver.modules.get);
  }

  /** A module and all that it takes names from, each after its own sources. */
  private sourcesFirst(start: Module, isSkipped: (module: Module) => boolean): Module[] {
    const ordered: Module[] = [];
    const seen = new Set([start]);
    const path = [{ module: start, sources: this.sourcesOf(start).reverse() }];
    for (let step = path.at(-1); step; step = path.at(-1)) {
      if (step.sources.length === 0) {
        ordered.push(step.module);
        path.pop();
      }
      const module = step.sources.pop();
      if (!module || seen.has(module) || isSkipped(module)) continue;
      seen.add(module);
      path.push({ module, sources: this.sourcesOf(module).reverse() });
    }
    return ordered;
  }
}

const isPublic = ({ name }: { name: string }): boolean => !name.startsWith("_");

const starSources = ({ body }: Module): string[] =>
  (memberIndex(body).get("*") ?? []).flatMap((star) => (star.kind === "import" ? star.module : []));
