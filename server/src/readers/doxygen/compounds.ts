import { Failure, pointRange } from "../../model/finding";
import { words } from "../../model/names";
import {
  childOf,
  childrenOf,
  streamXml,
  textOf,
  type XmlElement,
  type XmlSource,
} from "../descriptions/xml";
import { type Words, wordsOf } from "./text";

/** A class, a namespace or a file, as `index.xml` lists it. */
export interface IndexEntry {
  id: string;
  kind: string;
  name: string;
  members: { id: string; kind: string; name: string }[];
}

/** One file of Doxygen's output. */
export interface Compound {
  words: Words;
  bases: string[];
  templateParameters: string[];
  members: Map<string, Member>;
}

export interface Member {
  /** `function`, `variable`, `typedef`, `enum` or `enumvalue`. */
  kind: string;
  name: string;
  /** As C++ spells it. */
  type: string;
  isPublic: boolean;
  parameters: { name: string; type: string; hasDefault: boolean }[];
  templateParameters: string[];
  words: Words;
}

export function parseIndex(source: XmlSource): IndexEntry[] {
  const entries: IndexEntry[] = [];
  const describe = (element: XmlElement) => {
    const { refid: id = "", kind = "" } = element.attributes;
    // An id names a file, so it must not lead out of the folder.
    if (id && !/^[/\\]|\.\.|[:\\]/.test(id))
      return { id, kind, name: textOf(childOf(element, "name")) };
    throw mistake(`${JSON.stringify(id)} cannot be a \`refid\``, element, source);
  };
  streamXml(source, {
    enter: (element, parent) => !parent && isRoot(element, "doxygenindex", source),
    visit(element) {
      if (element.name !== "compound") return;
      entries.push({ ...describe(element), members: childrenOf(element, "member").map(describe) });
    },
  });
  return entries;
}

const SKIPPED =
  words(`listofallmembers collaborationgraph inheritancegraph incdepgraph invincdepgraph
  location inbodydescription references referencedby`);

export function parseCompound(source: XmlSource): Compound {
  const members = new Map<string, Member>();
  const own: XmlElement = { name: "compounddef", attributes: {}, content: [], line: 0 };
  streamXml(source, {
    skipped: SKIPPED,
    enter: (element, parent) =>
      parent
        ? /^(?:compounddef|sectiondef|programlisting)$/.test(element.name)
        : isRoot(element, "doxygen", source),
    visit(element, parent) {
      if (parent?.name === "compounddef") own.content.push(element);
      if (element.name !== "memberdef") return;
      for (const each of [element, ...childrenOf(element, "enumvalue")]) {
        members.set(each.attributes.id ?? "", readMember(each));
      }
    },
  });
  return {
    words: wordsOf(own),
    bases: childrenOf(own, "basecompoundref").map(textOf),
    templateParameters: templateParametersOf(own),
    members,
  };
}

function readMember(element: XmlElement): Member {
  const { kind = element.name, prot = "public" } = element.attributes;
  const text = (owner: XmlElement, name: string): string => textOf(childOf(owner, name));
  const suffix = text(element, "argsstring");
  const trailing =
    kind === "function"
      ? /\)[^()]*->([^=]*)/.exec(suffix.slice(suffix.lastIndexOf(")")))?.[1]
      : undefined;
  return {
    kind,
    name: text(element, "name"),
    // Doxygen splits `int (*f)(int)` around the name.
    type: trailing ?? text(element, "type") + (kind === "function" ? "" : suffix),
    isPublic: prot === "public" && !/=\s*delete/.test(suffix),
    parameters: childrenOf(element, "param")
      .map((each) => ({
        name: text(each, "declname") || text(each, "defname"),
        type: text(each, "type") + text(each, "array"),
        hasDefault: childOf(each, "defval") !== undefined,
      }))
      .filter(({ type }) => type !== "void"),
    templateParameters: templateParametersOf(element),
    words: wordsOf(element),
  };
}

function templateParametersOf(owner: XmlElement): string[] {
  return childrenOf(childOf(owner, "templateparamlist"), "param").map(
    (each) =>
      textOf(childOf(each, "declname")) ||
      (textOf(childOf(each, "type"))
        .split(/[\s.]+/)
        .at(-1) ??
        ""),
  );
}

function isRoot(element: XmlElement, name: string, source: XmlSource): true {
  if (element.name === name) return true;
  throw mistake(
    `this file should start with \`<${name}>\`, not \`<${element.name}>\``,
    element,
    source,
  );
}

function mistake(cause: string, element: XmlElement, { file }: XmlSource): Failure {
  const message = `${cause}. Name the folder that doxygen wrote with GENERATE_XML = YES.`;
  return new Failure("bad-description", message, file, pointRange(element.line));
}
