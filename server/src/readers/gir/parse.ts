import { Failure, pointRange } from "../../model/finding";
import { isIdentifier } from "../../model/names";
import {
  childOf,
  childrenOf,
  placeOf,
  streamXml,
  textOf,
  type XmlElement,
  type XmlSource,
} from "../descriptions/xml";
import type {
  Attribute,
  Callable,
  Compound,
  Entity,
  Enumeration,
  Include,
  Namespace,
  TypeReference,
  Value,
} from "./namespace";

/** Reads one `.gir` file. Throws a `Failure` when it is malformed or of another format. */
export function parseGir(source: XmlSource): Namespace {
  const { file } = source;
  const includes: Include[] = [];
  let reader: NamespaceReader | undefined;
  streamXml(source, {
    skipped: new Set(["source-position", "function-macro", "docsection", "attribute"]),
    enter(element, parent) {
      if (!parent) checkRoot(element, file);
      else if (element.name !== "namespace") return false;
      else if (reader) throw mistake("a second namespace is not supported", element, file);
      else reader = new NamespaceReader(identity(element, file), file, includes);
      return true;
    },
    visit(element, parent) {
      if (parent?.name === "namespace") reader?.add(element);
      else if (element.name === "include") includes.push(identity(element, file));
    },
  });
  if (reader) return reader.namespace;
  const message = "this repository has no `<namespace>`. Make it again with g-ir-scanner.";
  throw new Failure("bad-description", message, file, pointRange(0));
}

function checkRoot(root: XmlElement, file: string): void {
  const { version = "1.2" } = root.attributes;
  if (root.name !== "repository") {
    throw mistake(`a GIR file starts with \`<repository>\`, not \`<${root.name}>\``, root, file);
  }
  if (!version.startsWith("1.")) {
    throw mistake(`GIR format ${JSON.stringify(version)} is not supported, only 1.x`, root, file);
  }
}

/** Both parts end up in paths, so they are checked and never repaired. */
function identity(element: XmlElement, file: string): Include {
  const { name = "", version = "" } = element.attributes;
  if (!isIdentifier(name) || name.startsWith("__")) {
    throw mistake(`${JSON.stringify(name)} cannot be the name of a namespace`, element, file);
  }
  if (!/^[\w.+-]*$/.test(version)) {
    throw mistake(`${JSON.stringify(version)} cannot be the version of a namespace`, element, file);
  }
  return { name, version, place: placeOf(element, file) };
}

function mistake(cause: string, element: XmlElement, file: string): Failure {
  const message = `${cause}. Correct it, or make the file again with g-ir-scanner.`;
  return new Failure("bad-description", message, file, pointRange(element.line));
}

const FUNDAMENTAL =
  /^(?:none|utf8|filename|va_list|GType|long double|long long|unsigned long long|g(?:boolean|u?char|u?short|u?int(?:8|16|32|64|ptr)?|u?long|s?size|offset|float|double|unichar2?|(?:const)?pointer)|(?:time|off|dev|gid|pid|socklen|uid)_t)$/;

const ROLES = new Map<string, Callable["role"]>([
  ["method", "method"],
  ["constructor", "constructor"],
  ["virtual-method", "virtual-method"],
  ["glib:signal", "signal"],
  ["function", "function"],
]);

const isReachable = ({ attributes }: XmlElement): boolean =>
  attributes.introspectable !== "0" && attributes["shadowed-by"] === undefined;

const reachable = (parent: XmlElement, ...names: string[]): XmlElement[] =>
  childrenOf(parent, ...names).filter(isReachable);

class NamespaceReader {
  readonly namespace: Namespace;

  constructor({ name, version }: Include, file: string, includes: Include[]) {
    const contents = { types: new Map(), functions: [], constants: [] };
    this.namespace = { name, version, file, includes, ...contents };
  }

  add(element: XmlElement): void {
    const { types, functions, constants } = this.namespace;
    if (element.name === "alias") {
      const alias = this.entity(element);
      types.set(alias.name, { ...alias, kind: "alias", target: this.typeIn(element) });
    }
    if (!isReachable(element)) return;
    if (element.name === "function") functions.push(this.callable(element));
    if (element.name === "constant") {
      const value = this.required(element, "value");
      constants.push({ ...this.entity(element), type: this.typeIn(element), value });
    }
    const type = this.definition(element);
    if (type) types.set(type.name, type);
  }

  private definition(element: XmlElement) {
    switch (element.name) {
      case "class":
      case "interface":
        return this.compound(element, element.name);
      case "record":
      case "union":
      case "glib:boxed":
        return this.compound(element, "record");
      case "enumeration":
      case "bitfield":
        return this.enumeration(element, element.name);
      case "callback":
        return { ...this.callable(element), kind: "callback" as const };
      default:
        return undefined;
    }
  }

  private compound(element: XmlElement, kind: Compound["kind"]): Compound {
    const { parent, foreign, "glib:type-struct": typeStruct } = element.attributes;
    const fields = childrenOf(element, "field");
    // The first field of an object is the instance of its parent.
    const visible = fields.slice(parent ? 1 : 0).filter((field) => {
      const { private: isPrivate, readable } = field.attributes;
      return isReachable(field) && isPrivate !== "1" && readable !== "0" && typeElement(field);
    });
    const callables = reachable(element, ...ROLES.keys());
    return {
      ...this.entity(element),
      kind,
      parent: parent && this.qualify(parent),
      interfaces: childrenOf(element, "implements").map((each) =>
        this.qualify(this.required(each, "name")),
      ),
      typeStruct: typeStruct && this.qualify(typeStruct),
      isBoxed: element.attributes["glib:get-type"] !== undefined,
      isForeign: foreign === "1",
      isOpaque: !childOf(element, "field", "union", "record"),
      callables: callables.map((each) => this.callable(each)),
      fields: visible.map((field) => this.attribute(field)),
      properties: reachable(element, "property").map((each) => this.attribute(each)),
    };
  }

  private enumeration(element: XmlElement, kind: Enumeration["kind"]): Enumeration {
    const members = reachable(element, "member").map((member) => {
      const value = this.required(member, "value");
      if (/^-?\d+$/.test(value)) return { ...this.entity(member), value };
      throw mistake(`${JSON.stringify(value)} is not an integer`, member, this.namespace.file);
    });
    const functions = reachable(element, "function").map((each) => this.callable(each));
    return { ...this.entity(element), kind, members, functions };
  }

  private attribute(element: XmlElement): Attribute {
    const { writable, "construct-only": constructOnly, getter } = element.attributes;
    return {
      ...this.entity(element),
      type: this.typeIn(element),
      isWritable: writable === "1",
      isConstructOnly: constructOnly === "1",
      getter,
    };
  }

  private callable(element: XmlElement): Callable {
    const parameters = childrenOf(childOf(element, "parameters"), "parameter");
    return {
      ...this.entity(element),
      role: ROLES.get(element.name) ?? "function",
      parameters: parameters.map((parameter) => this.value(parameter)),
      result: this.value(childOf(element, "return-value")),
    };
  }

  private value(element: XmlElement | undefined): Value {
    const attributes = element?.attributes ?? {};
    const { name = "", direction, nullable, skip, closure, destroy } = attributes;
    return {
      name,
      type: element ? this.typeIn(element) : { name: "none", isArray: false, elements: [] },
      doc: textOf(childOf(element, "doc")),
      direction: direction === "out" || direction === "inout" ? direction : "in",
      // On an out parameter the older `allow-none` means that C may pass no place for it.
      isNullable:
        attributes["caller-allocates"] !== "1" &&
        (nullable === "1" || (attributes["allow-none"] === "1" && direction !== "out")),
      isSkipped: skip === "1",
      closure: position(closure),
      destroy: position(destroy),
    };
  }

  private typeIn(owner: XmlElement): TypeReference {
    return this.type(typeElement(owner));
  }

  private type(element: XmlElement | undefined): TypeReference {
    const { name = "", length } = element?.attributes ?? {};
    return {
      name: name && !FUNDAMENTAL.test(name) ? this.qualify(name) : name,
      isArray: element?.name === "array",
      elements: childrenOf(element, "type", "array").map((each) => this.type(each)),
      length: position(length),
    };
  }

  private entity(element: XmlElement): Entity {
    const { attributes } = element;
    const since = attributes["deprecated-version"];
    const advice = textOf(childOf(element, "doc-deprecated"));
    return {
      name:
        attributes.shadows ??
        this.required(element, element.name === "glib:boxed" ? "glib:name" : "name"),
      cName: attributes["c:identifier"] ?? attributes["c:type"],
      doc: textOf(childOf(element, "doc")),
      deprecation:
        attributes.deprecated && attributes.deprecated !== "0"
          ? advice || (since ? `Since ${since}.` : "Deprecated.")
          : undefined,
      place: placeOf(element, this.namespace.file),
    };
  }

  private required(element: XmlElement, attribute: string): string {
    const value = element.attributes[attribute];
    if (value !== undefined) return value;
    throw mistake(`\`<${element.name}>\` has no \`${attribute}\``, element, this.namespace.file);
  }

  private qualify(name: string): string {
    return name.includes(".") ? name : `${this.namespace.name}.${name}`;
  }
}

const typeElement = (owner: XmlElement): XmlElement | undefined => childOf(owner, "type", "array");

const position = (text: string | undefined): number | undefined =>
  text === undefined ? undefined : Number(text);
