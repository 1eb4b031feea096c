import type { Database, QueryTable } from "../../db/database";
import { fingerprint } from "../../db/fingerprint";
import { entryOf } from "../../model/collections";
import type { Module } from "../../model/declaration";
import { firstPart } from "../../model/names";
import { isStandardModule } from "../../model/standard-library";
import { findMembers, memberIndex, members } from "../../model/walk";
import { moduleSet } from "../../passes/module-set";
import { CODE } from "../../semantic/dependencies";
import type { Modules } from "../../semantic/resolver";
import type { Importers } from "./importers";
import type { Installed } from "./installed";
import { byKey, isMember, keyIn, type ModuleGroup, sees } from "./module-group";
import type { Sources } from "./sources";

/** What one stub has learned from other modules. */
export class Uses {
  /** By module, as a `Trace` names them. */
  readonly names = new Map<string, Set<string>>();
  readonly neededKeys: string[] = [];

  /** With no name: that the module exists or does not, and its outline. */
  add(module: string, name?: string): void {
    let names = this.names.get(module);
    if (!names) {
      names = new Set();
      this.names.set(module, names);
    }
    if (name) names.add(name);
  }
}

export interface Linked extends Modules {
  /** Looks at the sources again, and names the modules that differ. Nothing when one has come or gone. */
  refresh(standIns: readonly Module[]): string[] | undefined;
}

/** Marks a module that is there and has no Python source, such as a compiled one. */
const UNREADABLE = "";

/**
 * What the members of a group see of other modules. A stub depends on a fingerprint of each name that
 * it used, so an edit outdates only the stubs that used what it changed.
 */
export class Linking {
  private readonly locations: QueryTable<string | undefined>;
  private readonly outlines: QueryTable<string>;
  private readonly declarations: QueryTable<string>;

  constructor(
    db: Database,
    private readonly sources: Sources,
    private readonly importers: Importers,
    private readonly installed?: Installed,
  ) {
    this.locations = db.query("location", {
      compute: byKey(
        ({ root }, name = "") =>
          sources.pathOf(name, root) ?? (sources.hasModule(name, root) ? UNREADABLE : undefined),
      ),
      digest: fingerprint,
      isStored: true,
    });
    this.outlines = db.query("outline", {
      compute: byKey((group, name = "") => {
        const module = this.find(group, name);
        return fingerprint(module ? outlineOf(module) : this.exists(group, name), isPlace);
      }),
      digest: String,
    });
    this.declarations = db.query("declaration", {
      compute: byKey((group, moduleName = "", name = "") => {
        const module = this.find(group, moduleName);
        if (name.endsWith(CODE))
          return fingerprint(module && codeOf(module, name.slice(0, -CODE.length)), isPlace);
        const isSubmodule =
          (module?.isPackage ?? true) && this.exists(group, `${moduleName}.${name}`);
        return fingerprint([module && declarationsOf(module, name), isSubmodule], isPlaceOrCode);
      }),
      digest: String,
    });
  }

  /** What a member can link to. `own` are modules that stand in for the saved ones. `onNeeded` hears the key of each `wanted`. */
  modulesFor(group: ModuleGroup, own: readonly Module[], onNeeded?: (key: string) => void): Linked {
    let among = moduleSet(own);
    const found = new Map<string, Module | undefined>();
    const existing = new Map<string, boolean>();
    // A loose module's installed stubs are its own too.
    const isShadowed = (name: string): boolean =>
      !group.top && among.exists(firstPart(name)) && !sees(group, name);
    const find = (name: string): Module | undefined =>
      among.get(name) ?? (isShadowed(name) ? undefined : this.find(group, name));
    const exists = (name: string): boolean =>
      among.exists(name) || (!isShadowed(name) && this.exists(group, name));
    return {
      get: (name) => {
        if (!found.has(name)) found.set(name, find(name));
        return found.get(name);
      },
      exists: (name) => entryOf(existing, name, () => exists(name)),
      refresh: (standIns) => {
        among = moduleSet(standIns);
        for (const [name, did] of existing) if (exists(name) !== did) return undefined;
        const changed: string[] = [];
        for (const [name, before] of found) {
          const now = find(name);
          if (!now !== !before) return undefined;
          if (now !== before) changed.push(name);
          found.set(name, now);
        }
        return changed;
      },
      wanted: (module, candidates) => {
        if (candidates.length === 0) return [];
        const key = keyIn(group, module.name, module.file ?? "", candidates.join(" "));
        onNeeded?.(key);
        const needed = new Set([
          ...among.wanted(module, candidates),
          ...this.importers.needed.get(key),
        ]);
        return candidates.filter((name) => needed.has(name));
      },
    };
  }

  /** Makes whatever is being recorded depend on these uses. */
  dependOn(group: ModuleGroup, own: readonly Module[], uses: Uses): void {
    const whole = new Set(own.filter(({ isPackage }) => !isPackage).map(({ name }) => name));
    for (const [module, names] of uses.names) {
      if (whole.has(module) || !(sees(group, module) || this.installedFor(group, module))) continue;
      const key = keyIn(group, module);
      this.outlines.require(key);
      for (const name of names) this.declarations.require(`${key}\0${name}`);
    }
    for (const key of uses.neededKeys) this.importers.needed.require(key);
  }

  private find(group: ModuleGroup, name: string): Module | undefined {
    const path = this.locate(group, name);
    if (path === undefined) return this.installedFor(group, name)?.module(name);
    const module = path === UNREADABLE ? undefined : this.sources.moduleAt(path);
    return module?.name === name ? module : undefined;
  }

  private exists(group: ModuleGroup, name: string): boolean {
    return this.locate(group, name) !== undefined || !!this.installedFor(group, name)?.has(name);
  }

  private locate(group: ModuleGroup, name: string): string | undefined {
    return sees(group, name) ? this.locations.get(keyIn(group, name)) : undefined;
  }

  /** A package's own stubs are no evidence for making them again. */
  private installedFor(group: ModuleGroup, name: string): Installed | undefined {
    const { installed } = this;
    return installed && !isMember(group, name) && !isStandardModule(firstPart(name))
      ? installed
      : undefined;
  }
}

const isPlace = (key: string): boolean => key === "place";

/** Most edits are inside a function, and bear only on the stubs that inferred something from it. */
const isPlaceOrCode = (key: string, owner: object): boolean =>
  isPlace(key) || ((key === "text" || key === "declared") && "isGenerator" in owner);

const codeOf = ({ body }: Module, path: string): unknown => (path ? findMembers(body, path) : body);

function declarationsOf({ body }: Module, name: string): unknown {
  if (name === "**") return body;
  if (name !== "*") return memberIndex(body).get(name);
  return members(body).map((each) => (each.kind === "import" ? each : each.name));
}

/** What bears on the meaning of any name in a module: star imports, `__getattr__` and branches. */
function outlineOf({ isPackage, assumes, body }: Module): unknown {
  const index = memberIndex(body);
  const namesIn = (declarations: Module["body"]): unknown[] =>
    declarations.map((each) =>
      each.kind === "branch"
        ? each.arms.map((arm) => [arm.condition, namesIn(arm.body)])
        : each.name,
    );
  const names = index.has("*") ? members(body).map(({ name }) => name) : [];
  return [
    isPackage,
    assumes,
    index.get("*"),
    // A star import replaces what comes before it.
    names.slice(0, names.lastIndexOf("*") + 1),
    index.get("__getattr__"),
    namesIn(body.filter(({ kind }) => kind === "branch")),
  ];
}
