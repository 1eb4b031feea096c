import type { Name } from "../../model/expression";
import { LIMITS } from "../../model/limits";
import { firstPart, joinDotted } from "../../model/names";
import type { CppType } from "../cpp/type";
import type { Declarator } from "./declarations";
import type { Line } from "./lines";
import { isStandard, starNames } from "./standard";
import type { Word } from "./words";

/** What a name means to Cython, and to Python not at all or differently. */
export type Meaning =
  | { kind: "import"; path: string }
  /** A typedef has one type, and a fused type has several. */
  | { kind: "alias"; types: CppType[]; scope: Scope }
  /** Only a `cpdef enum` has a class. */
  | { kind: "enum"; name?: Name }
  | { kind: "struct" | "opaque" }
  | ExtensionType
  | Member
  | { kind: "constant"; value: Word[] };

/** A C variable, function, attribute or method. */
export interface Member extends Declarator {
  kind: "member";
  scope: Scope;
  line: Line;
  /** `cpdef` for a function, `public` or `readonly` for an attribute. */
  visibility: "private" | "readonly" | "public" | "cpdef";
  doc?: Line;
}

export interface ExtensionType {
  kind: "class";
  name: Name;
  base?: string;
  /** A `.pxd` declares it. */
  isShared: boolean;
  members: Map<string, Member>;
  scope: Scope;
}

/** `from a cimport b` in `a.pxd` can make a path that grows for ever. */
const LONGEST_PATH = 12;

/** The C names of one module: those of its `.pxd`, and then those of its source. */
export class Scope {
  readonly names = new Map<string, Meaning>();
  readonly starImports: string[] = [];
  /** Files cimport each other in circles, so each name is looked for once. */
  private readonly imported = new Map<string, Meaning | undefined>();

  constructor(
    readonly module: string,
    readonly isPackage: boolean,
    /** The scope of another module's `.pxd`. */
    private readonly open: (module: string) => Scope | undefined,
  ) {}

  /** An `import` that comes back leads to something whose declaration is not at hand. */
  lookup(dotted: string): Meaning | undefined {
    const first = firstPart(dotted);
    const own = this.names.get(first);
    if (own && own.kind !== "import") return first === dotted ? own : undefined;
    if (!this.imported.has(dotted)) {
      this.imported.set(dotted, undefined);
      this.imported.set(
        dotted,
        own ? this.follow(own.path + dotted.slice(first.length)) : this.fromStars(dotted),
      );
    }
    return this.imported.get(dotted);
  }

  /** What a dotted name is inside the `cython` module: `cclass` for `cy.cclass`. */
  directive(dotted: string): string | undefined {
    const first = firstPart(dotted);
    const own = this.names.get(first);
    const path = own?.kind === "import" ? own.path + dotted.slice(first.length) : "";
    return firstPart(path) === "cython" ? path.slice("cython.".length) : undefined;
  }

  private follow(path: string): Meaning {
    const parts = path.split(".");
    const isSought = !isStandard(path) && parts.length <= LONGEST_PATH;
    for (let count = isSought ? parts.length - 1 : 0; count > 0; count--) {
      const found = this.open(parts.slice(0, count).join("."))?.lookup(
        parts.slice(count).join("."),
      );
      if (found) return found;
    }
    return { kind: "import", path };
  }

  private fromStars(dotted: string): Meaning | undefined {
    for (const module of this.starImports) {
      const isTheOne = isStandard(module) && starNames(module).includes(dotted);
      if (isTheOne) return { kind: "import", path: joinDotted(module, dotted) };
      const found = isStandard(module) ? undefined : this.open(module)?.lookup(dotted);
      if (found) return found;
    }
    return undefined;
  }
}

/** `__weakref__` and `__dict__` ask for a feature, and are no attributes of the author's. */
export const isReserved = ({ name }: Member): boolean => /^__(?:weakref|dict)__$/.test(name.text);

/** An extension type and its bases, nearest first. */
export function lineageOf(type: ExtensionType): ExtensionType[] {
  const found = new Set([type]);
  for (const { base, scope } of found) {
    const meaning = base ? scope.lookup(base) : undefined;
    if (meaning?.kind === "class" && found.size < LIMITS.blockDepth) found.add(meaning);
  }
  return [...found];
}

export function memberOf(type: ExtensionType, name: string): Member | undefined {
  return lineageOf(type)
    .find((owner) => owner.members.has(name))
    ?.members.get(name);
}
