import { cleanDoc } from "../../../model/text";
import { allOf, type Condition, evaluateCfg } from "./cfg";
import type { Syntax } from "./syntax";
import { pathOf, splitAtCommas, stringOf, stringToken, type Token } from "./tokens";

/** One `name`, `name = value` or `name(arguments)`. */
export interface Meta {
  /** The last part of its path: `pyclass` for `pyo3::pyclass`. */
  name: string;
  /** The value, or the arguments without their brackets. */
  tokens: Token[];
}

/** What is written above a node, with every `cfg_attr` that applies unfolded. */
export class Attributes {
  private readonly metas: Meta[] = [];

  constructor(private readonly features: ReadonlySet<string>) {}

  get condition(): Condition {
    return allOf(this.all("cfg").map((meta) => evaluateCfg(meta.tokens, this.features)));
  }

  get doc(): string | undefined {
    const lines = this.all("doc").flatMap((meta) => stringOf(meta.tokens) ?? []);
    return cleanDoc(`\n${lines.map((line) => line.trimEnd()).join("\n")}`) || undefined;
  }

  all(name: string): Meta[] {
    return this.metas.filter((meta) => meta.name === name);
  }

  get(name: string): Meta | undefined {
    return this.metas.find((meta) => meta.name === name);
  }

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  /** The arguments of the attributes with these names, such as all in `#[pyo3(…)]`. */
  options(...names: string[]): Map<string, Token[]> {
    const parts = names
      .flatMap((name) => this.all(name))
      .flatMap((meta) => splitAtCommas(meta.tokens));
    return new Map(parts.map(metaOf).map((meta) => [meta.name, meta.tokens]));
  }

  add(meta: Meta): void {
    if (meta.name !== "cfg_attr") {
      this.metas.push(meta);
      return;
    }
    const [predicate = [], ...rest] = splitAtCommas(meta.tokens);
    if (evaluateCfg(predicate, this.features) === false) return;
    for (const part of rest) this.add(metaOf(part));
  }
}

export interface Attributed {
  node: Syntax;
  attributes: Attributes;
}

/** The members of a list, such as a file's items or a struct's fields, each with its attributes. */
export function attributedChildren(
  list: Syntax | undefined,
  features: ReadonlySet<string>,
): Attributed[] {
  const found: Attributed[] = [];
  let attributes = new Attributes(features);
  for (const node of list?.everyChild ?? []) {
    if (node.type === "attribute_item" || node.type.endsWith("_comment")) {
      addAttribute(attributes, node, "outer");
    } else if (/^\w/.test(node.type) && !NOT_MEMBERS.has(node.type)) {
      found.push({ node, attributes });
      attributes = new Attributes(features);
    }
  }
  return found;
}

/** Like `attributedChildren`, without those that are never compiled. */
export function compiledChildren(
  list: Syntax | undefined,
  features: ReadonlySet<string>,
): Attributed[] {
  return attributedChildren(list, features).filter((each) => each.attributes.condition !== false);
}

/** Adds the `#![…]` attributes and `//!` comments at the top of a module's body. */
export function addInnerAttributes(attributes: Attributes, body: Syntax): void {
  for (const node of body.everyChild) addAttribute(attributes, node, "inner");
}

const NOT_MEMBERS = new Set(["inner_attribute_item", "visibility_modifier", "empty_statement"]);

function addAttribute(attributes: Attributes, node: Syntax, side: "inner" | "outer"): void {
  if (node.type === (side === "inner" ? "inner_attribute_item" : "attribute_item")) {
    attributes.add(metaOf(node.child("attribute")?.tokens ?? []));
  } else if (node.type.endsWith("_comment") && node.child(`${side}_doc_comment_marker`)) {
    let text = (node.child("doc_comment")?.text ?? "").replace(/\r\n?/g, "\n");
    if (node.type === "block_comment") text = text.replace(/^[ \t]*\*(?= |$)/gm, "");
    attributes.add({ name: "doc", tokens: [stringToken(text)] });
  }
}

function metaOf(tokens: Token[]): Meta {
  const name = pathOf(tokens).at(-1) ?? "";
  const at = tokens.findIndex((each) => each.text === "=" || each.kind === "group");
  const first = tokens[at];
  if (!first) return { name, tokens: [] };
  return { name, tokens: first.kind === "group" ? first.tokens : tokens.slice(at + 1) };
}
