import { append } from "../../../model/collections";
import type { Place } from "../../../model/finding";
import type { Attributed, Attributes } from "./attributes";
import type { MacroRule } from "./macros";
import type { Syntax } from "./syntax";
import type { Token } from "./tokens";

/** What reading needs from a crate's manifest. */
export interface CrateDescription {
  /** The path of `lib.rs`. */
  rootFile: string;
  features: ReadonlySet<string>;
  /** The minor version of PyO3 0.x; infinite when the manifest does not say. */
  pyo3Version: number;
  /** Another PyO3 crate whose source is at hand, by the name that code gives it. */
  dependency(name: string): CrateDescription | undefined;
}

export interface Crate {
  description: CrateDescription;
  /** Every module, and every function body that has been entered. */
  scopes: Scope[];
  impls: Item[];
  /** Grows with each name that one of its modules declares, while the crate is being loaded. */
  size?: number;
  macros: Map<string, { scope: Scope; rules: MacroRule[] }[]>;
  /** Loads a dependency on first use, and gives its top module. */
  dependency(name: string): Scope | undefined;
}

export interface Item extends Attributed {
  /** A `call` is a name that a macro such as `create_exception!` defines. */
  kind: "function" | "constant" | "struct" | "enum" | "alias" | "module" | "impl" | "call";
  /** For an `impl` block, the last name of its type. */
  name: string;
  place: Place;
  /** Where it is written, and so where the names in it are looked up. */
  scope: Scope;
  /** A module's contents. */
  inner?: Scope;
  /** The `impl` block that it is a member of. */
  owner?: Item;
  call?: { macro: string; args: Token[][] };
}

export interface Use {
  /** The name that it binds, or `*`. */
  name: string;
  path: string[];
  attributes: Attributes;
  node: Syntax;
}

/** A Rust module, or the body of a function. */
export class Scope {
  readonly items: Item[] = [];
  readonly uses: Use[] = [];
  private readonly itemsByName = new Map<string, Item[]>();
  private readonly usesByName = new Map<string, Use[]>();

  constructor(
    readonly crate: Crate,
    /** Where the files of its `mod name;` declarations are. */
    readonly folder: string,
    readonly parent?: Scope,
    /** A block sees the names around it, and a module does not. */
    readonly isBlock = false,
  ) {
    crate.scopes.push(this);
  }

  get features(): ReadonlySet<string> {
    return this.crate.description.features;
  }

  get module(): Scope {
    return this.isBlock && this.parent ? this.parent.module : this;
  }

  addItem(item: Item): void {
    this.grow();
    this.items.push(item);
    append(this.itemsByName, item.name, item);
  }

  addUse(use: Use): void {
    this.grow();
    this.uses.push(use);
    append(this.usesByName, use.name, use);
  }

  itemsNamed(name: string): readonly Item[] {
    return this.itemsByName.get(name) ?? [];
  }

  usesNamed(name: string): readonly Use[] {
    return this.usesByName.get(name) ?? [];
  }

  private grow(): void {
    if (!this.isBlock) this.crate.size = (this.crate.size ?? 0) + 1;
  }
}
