import { annotation, functionOf } from "../../model/build";
import type { Declaration, Module } from "../../model/declaration";
import {
  ANY,
  builtin,
  type Expression,
  expressionKey,
  type Name,
  named,
  subscript,
  typing,
  union,
} from "../../model/expression";
import type { Finding, Place } from "../../model/finding";
import { isIdentifier, lastPart, legalName, parentOf } from "../../model/names";
import { typeFromText } from "../../signatures/meaning";
import { wellKnownName } from "../../signatures/well-known";
import { IMPORT_SYS, withPartners } from "../slots";
import { canBeDeclared, classFrom } from "./classes";
import type { Impls } from "./impls";
import { optionsOf, pythonName } from "./items";
import { type Conditional, type Reading, underConditions } from "./reading";
import type { Item } from "./rust/scope";
import { stringOf } from "./rust/tokens";
import { argumentsOf, signatureOf } from "./signature";
import { TypeMapper } from "./types";
import type { BuiltModule, Entry, Value } from "./values";

/** Turns a module and those below it into models, with each class declared in one of them. */
export class ModuleWriter {
  private readonly names = new Map<BuiltModule, string>();
  private readonly homes = new Map<Item, Name>();
  /** Classes that a type mentions and that no module holds, in the order they were met. */
  private readonly unlisted: Item[] = [];
  private readonly reading: Reading;
  private current = "";

  constructor(impls: Impls, report: (finding: Finding) => void) {
    this.reading = {
      types: new TypeMapper(impls, (item) => this.homeOf(item), report),
      impls,
      report,
      pythonType: (text) => typeFromText(text, { name: (dotted) => this.writtenName(dotted) }),
    };
  }

  write(top: BuiltModule, name: string): Module[] {
    this.names.set(top, name);
    for (const [module, dotted] of this.names) {
      for (const { name, value } of module.entries) {
        if (!isIdentifier(name)) continue;
        if (value.kind === "module" && !this.names.has(value.module))
          this.names.set(value.module, `${dotted}.${name}`);
        if (value.kind === "class") this.offerHome(value.item, named(dotted, name));
      }
    }
    return [...this.names].map(([module, dotted]) =>
      withPartners(this.moduleOf(module, dotted), () => true),
    );
  }

  /** A class that is added twice lives where its `module` and `name` options say, or else in the first place. */
  private offerHome(item: Item, offer: Name): void {
    const module = stringOf(optionsOf(item.attributes).get("module"));
    const fit = (home: Name): number =>
      2 * Number(home.module === module) + Number(home.name === pythonName(item));
    const known = this.homes.get(item);
    if (!known || fit(offer) > fit(known)) this.homes.set(item, offer);
  }

  private homeOf(item: Item): Name {
    let home = this.homes.get(item);
    if (home) return home;
    const [module] = [...this.names].find(([, dotted]) => dotted === this.current) ?? [];
    const taken = new Set(module?.entries.map((entry) => entry.name));
    for (const other of this.unlisted) taken.add(this.homeOf(other).name);
    let name = legalName(pythonName(item));
    while (taken.has(name)) name += "_";
    home = named(this.current, name);
    this.homes.set(item, home);
    this.unlisted.push(item);
    return home;
  }

  private writtenName(dotted: string): Name | undefined {
    const homes = [...this.homes.values()].filter((home) => home.name === dotted);
    const own = homes.find((home) => home.module === this.current) ?? homes[0];
    const foreign = parentOf(dotted) ? named(parentOf(dotted), lastPart(dotted)) : undefined;
    return own ?? wellKnownName(dotted) ?? foreign;
  }

  private moduleOf(module: BuiltModule, name: string): Module {
    this.current = name;
    this.unlisted.length = 0;
    const members: Conditional[] = [];
    const declared: Entry[] = [];
    for (const entry of module.entries) {
      const declaration = this.declarationOf(entry);
      if (!canBeDeclared(declaration, this.reading)) continue;
      members.push({ declaration, condition: entry.condition });
      declared.push(entry);
    }
    for (const item of this.unlisted) {
      const declaration = classFrom(item, this.homeOf(item), this.reading);
      declaration.decorators.push(typing("type_check_only"));
      members.push({ declaration, condition: true });
    }
    return {
      name,
      isPackage: [...this.names.values()].some((other) => other.startsWith(`${name}.`)),
      doc: module.doc,
      body: [IMPORT_SYS, ...underConditions([...exportsOf(declared), ...members])],
      file: module.place.file,
    };
  }

  private declarationOf({ name, value, place }: Entry): Declaration {
    if (value.kind === "function") {
      const { item } = value;
      const args = argumentsOf(item, optionsOf(item.attributes).has("pass_module"));
      return { ...functionOf(name, signatureOf(item, args, this.reading)), place: item.place };
    }
    if (value.kind === "module") {
      const dotted = this.names.get(value.module) ?? "";
      const from = parentOf(dotted)
        ? { module: parentOf(dotted), member: lastPart(dotted) }
        : { module: dotted, isAliased: true };
      return { kind: "import", name, ...from, isReexported: true, place };
    }
    if (value.kind === "class" && isIdentifier(name)) {
      const home = this.homeOf(value.item);
      if (home.module !== this.current) {
        return {
          kind: "import",
          name,
          module: home.module,
          member: home.name,
          isReexported: true,
          place,
        };
      }
      if (home.name === name) return classFrom(value.item, home, this.reading);
      return { kind: "alias", name, target: home, form: "implicit", place };
    }
    const doc = value.kind === "data" ? value.doc : undefined;
    return {
      kind: "variable",
      name,
      annotation: annotation(this.typeOf(value, place), "binding"),
      doc,
      place,
    };
  }

  private typeOf(value: Value, place: Place): Expression | undefined {
    if (value.kind === "data") return this.reading.types.map(value.typed, "result", place);
    if (value.kind !== "tuple" && value.kind !== "array") return undefined;
    const items = value.items.map((item) => this.typeOf(item, place) ?? ANY);
    if (value.kind === "tuple") return subscript(builtin("tuple"), ...items);
    return subscript(builtin("list"), items.length > 0 ? union(...items) : ANY);
  }
}

/** PyO3 keeps an `__all__` of what is added. In a stub it would hide a name that was only set. */
function exportsOf(entries: Entry[]): Conditional[] {
  const listed = entries.filter((entry) => entry.isListed);
  const names = new Set(listed.map((entry) => entry.name));
  if (names.size === 0 || entries.some(({ name }) => !names.has(name) && !name.startsWith("_")))
    return [];
  const always = new Set<string>();
  const sometimes = new Map<string, Conditional & { items: string[] }>();
  for (const { name, condition } of listed) {
    if (typeof condition !== "object") {
      always.add(name);
      continue;
    }
    const key = expressionKey(condition);
    const items = sometimes.get(key)?.items ?? [];
    items.push(name);
    sometimes.set(key, {
      items,
      condition,
      declaration: { kind: "exports", name: "__all__", operation: "add", items },
    });
  }
  const declaration: Declaration = {
    kind: "exports",
    name: "__all__",
    operation: "set",
    items: [...always],
  };
  return [{ declaration, condition: true }, ...sometimes.values()];
}
