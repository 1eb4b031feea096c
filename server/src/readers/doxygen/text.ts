import { wrapped } from "../descriptions/doc";
import { childOf, childrenOf, textOf, type XmlElement } from "../descriptions/xml";

/** The documentation of one class or member. */
export interface Words {
  text: string;
  parameters: Map<string, string>;
  returns?: string;
}

/** Turns Doxygen's markup into the plain text of a docstring. */
export function wordsOf(owner: XmlElement): Words {
  const words: Words = { text: "", parameters: new Map() };
  const descriptions = childrenOf(owner, "briefdescription", "detaileddescription");
  words.text = descriptions.flatMap((each) => blocksOf(each, words)).join("\n\n");
  return words;
}

const SYMBOLS = new Map([
  ["sp", " "],
  ["nonbreakablespace", " "],
  ["linebreak", " "],
  ["ndash", "--"],
  ["mdash", "---"],
  ["lsquo", "'"],
  ["rsquo", "'"],
  ["ldquo", '"'],
  ["rdquo", '"'],
]);

const MARKS = new Map([
  ["computeroutput", "`"],
  ["emphasis", "*"],
  ["bold", "**"],
]);

const OTHER_FORMATS = /^(?:html|latex|rtf|man|docbook)only$|^(?:dot|msc|plantuml|image)$/;

/** The paragraphs inside an element. Fields that it holds go to `words`. */
function blocksOf(element: XmlElement, words: Words): string[] {
  const blocks: string[] = [];
  let run = "";
  const flush = (): void => {
    blocks.push(wrapped(run));
    run = "";
  };
  for (const node of element.content) {
    const inner = typeof node === "string" ? undefined : asBlocks(node, words);
    if (inner) flush();
    else run += inline(node);
    for (const block of inner ?? []) blocks.push(block);
  }
  flush();
  return blocks.filter(Boolean);
}

/** Nothing for an element that is part of a line. */
function asBlocks(element: XmlElement, words: Words): string[] | undefined {
  const { name, attributes } = element;
  const sentence = (inner: XmlElement | undefined): string =>
    inner ? blocksOf(inner, words).join(" ") : "";
  switch (name) {
    case "itemizedlist":
    case "orderedlist": {
      const items = childrenOf(element, "listitem").map((item, index) => {
        const bullet = name === "orderedlist" ? `${index + 1}.` : "-";
        return `${bullet} ${blocksOf(item, words).join("\n").replaceAll("\n", "\n  ")}`;
      });
      return [items.join("\n")];
    }
    case "programlisting":
      return [indented(childrenOf(element, "codeline").map((line) => inline(line)))];
    case "verbatim":
    case "preformatted":
      return [indented(textOf(element).trimEnd().split("\n"))];
    case "table":
      return [
        childrenOf(element, "row")
          .map((row) => childrenOf(row, "entry").map(sentence).join(" | "))
          .join("\n"),
      ];
    case "parameterlist":
      return childrenOf(element, "parameteritem").flatMap((item) => {
        const names = childrenOf(childOf(item, "parameternamelist"), "parametername").map(textOf);
        const text = sentence(childOf(item, "parameterdescription"));
        if (attributes.kind === "exception") return [`Raises ${names.join(", ")}: ${text}`];
        if (attributes.kind === "param") for (const each of names) words.parameters.set(each, text);
        return [];
      });
    case "simplesect": {
      const { kind = "par" } = attributes;
      if (kind === "par") return blocksOf(element, words);
      if (kind !== "return")
        return [`${kind.charAt(0).toUpperCase()}${kind.slice(1)}: ${sentence(element)}`];
      words.returns = sentence(element);
      return [];
    }
    case "xrefsect":
      return [
        `${textOf(childOf(element, "xreftitle"))}: ${sentence(childOf(element, "xrefdescription"))}`,
      ];
    default:
      if (OTHER_FORMATS.test(name)) return [];
      return /^(?:para|parblock|sect\d|title|heading|blockquote)$/.test(name)
        ? blocksOf(element, words)
        : undefined;
  }
}

function inline(node: XmlElement | string): string {
  if (typeof node === "string") return node;
  const text = SYMBOLS.get(node.name) ?? node.content.map(inline).join("");
  const mark = text.trim() ? MARKS.get(node.name) : undefined;
  return mark ? mark + text.trim() + mark : text;
}

const indented = (lines: string[]): string =>
  lines.map((line) => `    ${line}`.trimEnd()).join("\n");
