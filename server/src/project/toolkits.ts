import type { Database } from "../db/database";
import type { Module } from "../model/declaration";
import type { Recording } from "../model/recording";
import { moduleSet } from "../passes/module-set";
import { type Toolkit, toolkitFor } from "../passes/toolkit";
import { type Modules, Resolver } from "../semantic/resolver";
import type { Context } from "./context";
import { TYPESHED } from "./io/typeshed";
import { typeInfoOf } from "./recording/type-info";
import type { Linked, Linking } from "./sources/linking";
import { keyIn, type ModuleGroup } from "./sources/module-group";

/** A toolkit also holds on to what it knew of old versions, so after this many it is replaced. */
const MOST_REPLACED_MODULES = 200;

interface Host extends Pick<Context, "config"> {
  db: Database;
  linking: Linking;
}

interface Kept {
  group: string;
  revision: number;
  recording: Recording | undefined;
  standIn: Module | undefined;
  modules: Linked;
  kit: Toolkit;
  replaced: number;
}

/** Keeps what was inferred from one stub to the next. An edit costs only the answers that used its module. */
export class Toolkits {
  /** The keys of `wanted` that the running step has asked for. */
  readonly neededKeys: string[] = [];
  private saved?: Kept;
  private standingIn?: Kept;

  constructor(private readonly host: Host) {}

  /** For the passes over `own`. With `mayPause`, other stubs may be made before this one is done. */
  for(group: ModuleGroup | undefined, own: Module[], mayPause: boolean): Toolkit {
    const [module] = own;
    if (!group) return this.make(moduleSet(own));
    if (!module || own.length > 1) return this.make(this.link(group, own));
    this.saved = this.refreshed(this.saved, group, undefined);
    if (this.saved.modules.get(module.name) === module) return this.saved.kit;
    if (mayPause) return this.make(this.link(group, own));
    this.standingIn = this.refreshed(this.standingIn, group, module);
    return this.standingIn.kit;
  }

  private refreshed(kept: Kept | undefined, group: ModuleGroup, standIn: Module | undefined): Kept {
    const { revision } = this.host.db;
    const state = { group: keyIn(group), revision, recording: this.recording(), standIn };
    const standIns = standIn ? [standIn] : [];
    if (kept?.group === state.group && kept.recording === state.recording) {
      if (kept.revision === revision && kept.standIn === standIn) return kept;
      const changed = kept.modules.refresh(standIns);
      const replaced = kept.replaced + (changed?.length ?? 0);
      if (changed && replaced <= MOST_REPLACED_MODULES) {
        for (const name of changed) kept.kit.resolver.dependencies.forget(name);
        return { ...kept, ...state, replaced };
      }
    }
    const modules = this.link(group, standIns);
    return { ...state, modules, kit: this.make(modules), replaced: 0 };
  }

  private link(group: ModuleGroup, standIns: Module[]): Linked {
    return this.host.linking.modulesFor(group, standIns, (key) => this.neededKeys.push(key));
  }

  private make(modules: Modules): Toolkit {
    return toolkitFor(new Resolver(modules, TYPESHED), this.host.config, this.recording());
  }

  private recording(): Recording | undefined {
    const { type_info } = this.host.config;
    return type_info.length > 0 ? typeInfoOf(type_info).recording : undefined;
  }
}
