import { bind, classOf, functionOf } from "../../model/build";
import type {
  ClassDeclaration,
  Module,
  NamedDeclaration,
  Parameter,
} from "../../model/declaration";
import { ANY, builtin, ELLIPSIS, NONE, subscript } from "../../model/expression";
import { type Finding, pointRange } from "../../model/finding";
import { Lines } from "../../model/lines";
import { unmappedType } from "../binding-findings";
import { described, withoutRepeats } from "../descriptions/declarations";
import { constantGroups } from "./constants";
import { type Api, type Named, parseApi } from "./format";
import { docOf, readConstructor, readFields, readFunction, readProperties } from "./members";
import {
  chooseNaming,
  type Naming,
  pythonName,
  sharedWords,
  splitWidget,
  withoutPrefix,
} from "./naming";
import { argumentsOf, Types } from "./types";

export interface CApiOptions {
  module: string;
  file: string;
  prefix?: string;
  base?: string;
}

/** A C API as its MicroPython binding exposes it. Throws a `Failure` for a malformed file. */
export function readCApi(
  text: string,
  options: CApiOptions,
): { module: Module; findings: Finding[] } {
  const { module: name, file } = options;
  const api = parseApi(text, file);
  const naming = chooseNaming(api, options);
  const types = new Types(api, naming, name);
  const body = new Builder(naming, types).build(api);
  const lines = new Lines(text);
  const findings = [...types.undeclared].map((cName) => {
    const { line, character } = lines.position(Math.max(text.indexOf(JSON.stringify(cName)), 0));
    return unmappedType(cName, { file, range: pointRange(line, character) });
  });
  return { module: { name, isPackage: false, file, body }, findings };
}

/** Hands each declaration to its owner: a widget, a structure or the module. */
class Builder {
  private readonly top: NamedDeclaration[] = [];
  private readonly widgets = new Map<string, NamedDeclaration[]>();
  private readonly structures = new Map<string, NamedDeclaration[]>();

  constructor(
    private readonly naming: Naming,
    private readonly types: Types,
  ) {
    for (const widget of naming.widgets) this.widgets.set(widget, []);
    for (const name of types.structures.keys())
      if (!types.isBase(name)) this.structures.set(name, []);
  }

  build(api: Api): NamedDeclaration[] {
    const { naming, types } = this;
    for (const [name, { doc, members }] of constantGroups(api, naming.prefix)) {
      const [widget = "", rest = name] = splitWidget(name, naming) ?? [];
      const group = name
        ? [classOf(pythonName(rest), { doc, body: withoutRepeats(members) })]
        : members;
      for (const each of group) (this.widgets.get(widget) ?? this.top).push(each);
    }
    for (const item of api.functions) if (!item.name.startsWith("_")) this.addFunction(item);
    const aliases = [...types.aliases].map(([name, item]): NamedDeclaration => {
      const target = types.map(item.type, "parameter");
      return { kind: "alias", name: pythonName(name), target, form: "explicit", doc: docOf(item) };
    });
    const variables = api.variables.map((item): NamedDeclaration => {
      const name = pythonName(withoutPrefix(item.name, naming.prefix));
      return {
        kind: "variable",
        name,
        annotation: described(types.map(item.type, "result")),
        doc: docOf(item),
      };
    });
    // Types come first, so that where names clash every annotation still means a type.
    return withoutRepeats([
      ...[...this.widgets.keys()].map((name) => this.widget(name)),
      ...[...this.structures.keys()].map((name) => this.structure(name)),
      ...aliases,
      ...this.top,
      ...variables,
    ]);
  }

  private addFunction(item: Named): void {
    const { naming, types } = this;
    const name = withoutPrefix(item.name, naming.prefix);
    const receiver = types.structureOf(argumentsOf(item)[0]?.type);
    const [widget = "", rest = ""] = splitWidget(name, naming) ?? [];
    const widgetBody = this.widgets.get(widget);
    const structureBody = this.structures.get(receiver ?? "");
    const shared = sharedWords([name, `${receiver}_`]);
    if (widgetBody && types.isBase(receiver)) {
      widgetBody.push(
        rest === "create"
          ? readConstructor(item, types)
          : readFunction(rest, item, "instance", types),
      );
    } else if (structureBody && shared > 0) {
      structureBody.push(
        readFunction(name.split("_").slice(shared).join("_"), item, "instance", types),
      );
    } else if (widgetBody) {
      widgetBody.push(readFunction(rest, item, "static", types));
    } else {
      this.top.push(readFunction(name, item, "function", types));
    }
  }

  private widget(name: string): ClassDeclaration {
    const { base = "" } = this.naming;
    const own = withoutRepeats(this.widgets.get(name) ?? []);
    const taken = new Set([...own, ...(this.widgets.get(base) ?? [])].map((each) => each.name));
    const definition = this.types.structures.get(`${name}_t`);
    return classOf(pythonName(name), {
      bases: name === base ? [] : [this.types.classNamed(base)],
      doc: definition && docOf(definition),
      body: [...own, ...readProperties(own, taken)],
    });
  }

  private structure(name: string): ClassDeclaration {
    const item = this.types.structures.get(name) ?? {};
    const fields = readFields(item, this.types.classNamed(name), this.types);
    const body = [INITIALIZER, ...(this.structures.get(name) ?? []), ...fields];
    return classOf(pythonName(name), { doc: docOf(item), body: withoutRepeats(body) });
  }
}

const FIELDS: Parameter = {
  name: "fields",
  kind: "positional-only",
  annotation: described(subscript(builtin("dict"), builtin("str"), ANY)),
  default: ELLIPSIS,
};

/** A structure starts as zeroes, or from a dictionary of its fields. */
const INITIALIZER = functionOf(
  "__init__",
  bind({ parameters: [FIELDS], returns: described(NONE), decorators: [] }, "instance"),
);
