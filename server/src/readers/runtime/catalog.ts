import { fullName, type Name } from "../../model/expression";
import { joinDotted, lastPart } from "../../model/names";
import { type ClassNumber, classAt, classId, type RuntimeFacts } from "./facts";
import { Homes } from "./homes";
import { isBindingClass } from "./machinery";
import type { PlaceLookups } from "./memo";

/** Finds the classes that signatures mention, under each of the spellings that they use. */
export class Catalog {
  readonly homes: Homes;
  readonly loaded: ReadonlySet<string>;
  readonly placeLookups: PlaceLookups = { count: 0 };
  private readonly byFullName = new Map<string, ClassNumber>();
  private readonly byLastName = new Map<string, ClassNumber[]>();
  private readonly byCppName = new Map<string, ClassNumber[]>();
  private readonly subclasses = new Map<ClassNumber, ClassNumber[]>();
  private readonly byRegisteredName = new Map<string, ClassNumber>();

  constructor(readonly facts: RuntimeFacts) {
    this.homes = new Homes(facts);
    this.loaded = new Set(facts.loaded);
    for (const [number, { origin, mro, cppName }] of facts.classes.entries()) {
      for (const base of mro) add(this.subclasses, base, number);
      const name = this.homes.nameOf(number);
      if (!name) continue;
      if (cppName) this.byRegisteredName.set(squeezed(cppName), number);
      if (!this.byFullName.has(classId(facts, number))) {
        this.byFullName.set(classId(facts, number), number);
      }
      this.byFullName.set(fullName(name), number);
      if (name.module === "builtins" || !this.isBound(number)) continue;
      add(this.byLastName, lastPart(origin.name), number);
      const scoped = origin.name.replaceAll(".", "::");
      add(this.byCppName, scoped, number);
      // A C++ prefix often becomes the module: `UsdPrim` is `Usd.Prim`.
      add(this.byCppName, lastPart(origin.module) + scoped, number);
      add(this.byCppName, `${lastPart(origin.module)}::${scoped}`, number);
    }
  }

  withFullName(dotted: string): ClassNumber | undefined {
    return this.byFullName.get(dotted);
  }

  numberOf(name: Name): ClassNumber | undefined {
    return this.byFullName.get(fullName(name));
  }

  /** The bound class that a partial name such as `Kind` means, as seen from `module` and `path`. */
  withShortName(short: string, module: string, path: string): ClassNumber | undefined {
    const candidates = (this.byLastName.get(lastPart(short)) ?? []).filter((number) =>
      `.${classId(this.facts, number)}`.endsWith(`.${short}`),
    );
    return this.nearest(candidates, joinDotted(module, path));
  }

  /** The class that pybind11 has registered for a C++ type, under whatever Python name. */
  registeredAs(spelling: string): ClassNumber | undefined {
    return this.byRegisteredName.get(squeezed(spelling));
  }

  /**
   * The bound class with a C++ name, found by the longest matching end of that name.
   * With `isExact`, only namespaces may be left off, and no class in front.
   */
  withCppName(
    name: string,
    from: string,
    isExact: boolean,
    couldBe: (number: ClassNumber) => boolean = () => true,
  ): ClassNumber | undefined {
    const parts = name.split("::");
    for (const [index, part] of parts.entries()) {
      const found = this.byCppName.get(parts.slice(index).join("::"))?.filter(couldBe);
      if (found?.length) return this.nearest(found, from);
      if (isExact && /^[A-Z]/.test(part)) return undefined;
    }
    const nested = this.byLastName.get(parts.at(-1) ?? "")?.filter(couldBe) ?? [];
    return isExact || nested.length > 1 ? undefined : nested[0];
  }

  isSubclass(number: ClassNumber, base: ClassNumber): boolean {
    return number === base || classAt(this.facts, number).mro.includes(base);
  }

  hasSubclasses(number: ClassNumber): boolean {
    return this.subclasses.has(number);
  }

  /** Its bases and its subclasses, at any distance. */
  relativesOf(number: ClassNumber): ClassNumber[] {
    return [...classAt(this.facts, number).mro, ...(this.subclasses.get(number) ?? [])];
  }

  /** Whether the class, or one of its bases, has this full name. */
  extendsId(number: ClassNumber, id: string): boolean {
    const line = [number, ...classAt(this.facts, number).mro];
    return line.some((each) => classId(this.facts, each) === id);
  }

  private isBound(number: ClassNumber): boolean {
    const { origin, metaclass } = classAt(this.facts, number);
    const isOfBinding = isBindingClass(classId(this.facts, metaclass));
    return isOfBinding || !!this.homes.placeOf(number) || !!origin.firstHolder;
  }

  /** The one candidate whose scope shares the most with `from`; nothing on a tie. */
  private nearest(candidates: ClassNumber[], from: string): ClassNumber | undefined {
    if (candidates.length <= 1) return candidates[0];
    this.placeLookups.count += 1;
    const here = from.split(".");
    const ranked = candidates.map((number) => {
      const name = this.homes.nameOf(number);
      const scope = (name ? fullName(name) : "").split(".").slice(0, -1);
      const differs = scope.findIndex((part, index) => part !== here[index]);
      // A class in an enclosing scope beats one inside some other class.
      return { number, rank: differs < 0 ? scope.length * 2 + 1 : differs * 2 };
    });
    const [best, second] = ranked.sort((left, right) => right.rank - left.rank);
    return best?.rank === second?.rank ? undefined : best?.number;
  }
}

/** pybind11 leaves its own namespace out of the names that it shows. */
const squeezed = (spelling: string): string => spelling.replace(/\s+|pybind11::/g, "");

function add<Key>(index: Map<Key, ClassNumber[]>, key: Key, number: ClassNumber): void {
  const numbers = index.get(key);
  if (!numbers) index.set(key, [number]);
  else if (numbers.at(-1) !== number) numbers.push(number);
}
