import type { Finding, Place } from "../../model/finding";
import { lastPart } from "../../model/names";
import { unread } from "../binding-findings";
import { Evaluator } from "./evaluator";
import { parametersOf } from "./frame";
import type { Impls } from "./impls";
import { isClass, pythonName } from "./items";
import type { Condition } from "./rust/cfg";
import { findUsed } from "./rust/resolve";
import type { Item, Scope } from "./rust/scope";
import type { Typed } from "./types";
import { type BuiltModule, classValue, textOf, UNKNOWN, type Value } from "./values";

/** A method called on a module. */
export interface ModuleCall {
  name: string;
  args: Value[];
  types: Typed[];
  place: Place;
  condition: Condition;
}

const WAY_OUT = "Build the module, or declare it under `# stubwright: keep`.";

/** Works out what each `#[pymodule]` holds. */
export class Registrar {
  private readonly modules = new Map<Item, BuiltModule>();
  private readonly evaluator: Evaluator;

  constructor(
    impls: Impls,
    private readonly report: (finding: Finding) => void,
  ) {
    this.evaluator = new Evaluator(this, impls, report);
  }

  moduleOf(item: Item): BuiltModule {
    let module = this.modules.get(item);
    if (module) return module;
    module = { name: pythonName(item), doc: item.attributes.doc, place: item.place, entries: [] };
    this.modules.set(item, module);
    if (item.inner) this.fillInline(module, item.inner);
    else this.initialise(module, item);
    return module;
  }

  /** What an item is to Python, when it is wrapped or exported. */
  valueOf(item: Item): Value {
    if (item.attributes.has("pymodule")) return { kind: "module", module: this.moduleOf(item) };
    if (item.kind === "function") return { kind: "function", item };
    if (item.kind === "constant") return this.evaluator.constant(item);
    return classValue({ type: { kind: "path", path: [item.name], args: [] }, scope: item.scope });
  }

  /** Whether the call is one that adds to the module. */
  call(module: BuiltModule, { name, args, types, place, condition }: ModuleCall): boolean {
    const [first = UNKNOWN, second = UNKNOWN] = args;
    if (name === "add_class" && types[0]) this.add(module, classValue(types[0]), place, condition);
    else if (/^add_(?:function|wrapped|submodule)$/.test(name))
      this.add(module, first, place, condition);
    else if (name === "add" || name === "setattr" || name === "set_item") {
      const key = textOf(first);
      if (key === undefined)
        this.report(unread(place, "this name is only known at run time", WAY_OUT));
      else if (key === "__doc__") module.doc = textOf(second) ?? module.doc;
      else if (!SET_BY_PYTHON.has(key)) {
        module.entries.push({
          name: key,
          value: second,
          place,
          condition,
          isListed: name === "add",
        });
      }
    } else return false;
    return true;
  }

  /** Adds a function, class or module under its own name. */
  add(module: BuiltModule, value: Value, place: Place, condition: Condition): void {
    const name = nameOf(value);
    if (!name || value.kind === "unknown") {
      const what = name
        ? `the definition of \`${name}\` was not found`
        : "what is added here is only known at run time";
      this.report(unread(place, what, WAY_OUT));
    }
    if (name) module.entries.push({ name, value, place, condition, isListed: true });
  }

  private initialise(module: BuiltModule, item: Item): void {
    const args = parametersOf(item).map(
      (parameter): Value =>
        /\bPython\b/.test(parameter.text) ? UNKNOWN : { kind: "module", module },
    );
    this.evaluator.run(
      item,
      args,
      item.attributes.has("pymodule") ? true : item.attributes.condition,
    );
  }

  /** `#[pymodule] mod name { … }` exports what is marked in it, in the order it is written. */
  private fillInline(module: BuiltModule, scope: Scope): void {
    for (const use of scope.uses) {
      const { name, attributes, node } = use;
      if (!attributes.has("pymodule_export")) continue;
      const item = findUsed(use, scope);
      const value = item ? this.valueOf(item) : ({ kind: "unknown", name } as const);
      this.export(module, name, value, node.place, attributes.condition);
    }
    for (const item of scope.items) {
      const { attributes, name, place } = item;
      const isMarked = ["pyfunction", "pymodule", "pymodule_export"].some((each) =>
        attributes.has(each),
      );
      if (isMarked || (isClass(item) && !item.call)) {
        this.export(module, name, this.valueOf(item), place, attributes.condition);
      }
    }
    for (const item of scope.items) {
      if (item.attributes.has("pymodule_init")) this.initialise(module, item);
    }
  }

  private export(
    module: BuiltModule,
    name: string,
    value: Value,
    place: Place,
    condition: Condition,
  ): void {
    if (value.kind === "data")
      module.entries.push({ name, value, place, condition, isListed: true });
    else this.add(module, value, place, condition);
  }
}

const SET_BY_PYTHON = new Set([
  "__all__",
  "__name__",
  "__package__",
  "__path__",
  "__file__",
  "__spec__",
]);

function nameOf(value: Value): string | undefined {
  if (value.kind === "module") return lastPart(value.module.name);
  if (value.kind === "unknown") return value.name;
  return "item" in value ? pythonName(value.item) : undefined;
}
