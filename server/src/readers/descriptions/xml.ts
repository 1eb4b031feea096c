import { SaxesParser } from "saxes";
import { Failure, type Place, pointRange } from "../../model/finding";
import { LIMITS } from "../../model/limits";

export interface XmlElement {
  /** With its prefix, as written. */
  name: string;
  attributes: Readonly<Record<string, string | undefined>>;
  content: (XmlElement | string)[];
  /** Zero-based: where its start tag ends. */
  line: number;
}

export interface XmlSource {
  file: string;
  chunks: Iterable<string>;
}

export interface XmlVisitor {
  /** Elements to pass over, with all that they hold. */
  skipped?: ReadonlySet<string>;
  /** Whether an element only holds others, which are then handed over one at a time. */
  enter(element: XmlElement, parent: XmlElement | undefined): boolean;
  /** Takes each element that was not entered, whole. Nothing else keeps it in memory. */
  visit(element: XmlElement, parent: XmlElement | undefined): void;
}

/**
 * Streams a document. A document type is never read, so no entity is fetched or expanded, and the
 * use of one is a mistake. A mistake throws a `Failure` at its place.
 */
export function streamXml({ file, chunks }: XmlSource, visitor: XmlVisitor): void {
  const parser = new SaxesParser();
  const entered: XmlElement[] = [];
  const building: XmlElement[] = [];
  let skipping = 0;
  const fail = (rule: string, message: string): never => {
    throw new Failure(rule, message, file, pointRange(parser.line - 1, parser.columnIndex));
  };
  const addText = (text: string): void => {
    if (skipping === 0) building.at(-1)?.content.push(text);
  };

  parser.on("error", (error) => fail("bad-description", explain(error.message)));
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("opentag", ({ name, attributes }) => {
    if (entered.length + building.length + skipping >= LIMITS.bracketDepth) {
      fail("too-deep", `elements nest deeper than the limit of ${LIMITS.bracketDepth}.`);
    }
    if (skipping > 0 || visitor.skipped?.has(name)) {
      skipping++;
      return;
    }
    const element: XmlElement = { name, attributes, content: [], line: parser.line - 1 };
    const owner = building.at(-1);
    owner?.content.push(element);
    (!owner && visitor.enter(element, entered.at(-1)) ? entered : building).push(element);
  });
  parser.on("closetag", () => {
    if (skipping > 0) {
      skipping--;
      return;
    }
    const element = building.pop();
    if (!element) entered.pop();
    else if (building.length === 0) visitor.visit(element, entered.at(-1));
  });
  for (const chunk of chunks) parser.write(chunk);
  parser.close();
}

export function childrenOf(parent: XmlElement | undefined, ...names: string[]): XmlElement[] {
  return (parent?.content ?? []).filter((node) => isElement(node, names));
}

export function childOf(
  parent: XmlElement | undefined,
  ...names: string[]
): XmlElement | undefined {
  return parent?.content.find((node) => isElement(node, names));
}

/** All the text inside, without its markup. */
export function textOf(node: XmlElement | string | undefined): string {
  return typeof node === "object" ? node.content.map(textOf).join("") : (node ?? "");
}

export const placeOf = (element: XmlElement, file: string): Place => ({
  file,
  range: pointRange(element.line),
});

function isElement(node: XmlElement | string, names: string[]): node is XmlElement {
  return typeof node !== "string" && names.includes(node.name);
}

function explain(message: string): string {
  const cause = message.replace(/^\d+:\d+: |\.$/g, "");
  return cause === "undefined entity"
    ? "this entity is not one of XML's own, and no other is ever expanded. Write its text in its place."
    : `this is not well-formed XML: ${cause}. Correct it, or make the file again.`;
}
