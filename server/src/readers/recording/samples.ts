import type { Argument, Sample, Seen, SeenClass } from "../../model/recording";

// sample:  "(" [ ["="] seen { ", " ["="] seen } ] ") -> " seen
// seen:    "Never" | class { " | " class }
// class:   [module ":"] name [ "[" [ seen { ", " seen } [", ..."] ] "]" ]

const TOKENS = /->|[()[\],|=]|[^\s()[\],|=]+/g;
const DEEPEST = 16;

/** Nothing when the text is no sample. */
export function parseSample(text: string): Sample | undefined {
  return parse(text, (parser) => parser.sample());
}

export function parseSeen(text: string): Seen | undefined {
  return parse(text, (parser) => parser.seen(0));
}

/** As a message shows it: with no modules, as the source would name the classes. */
export function showSeen(seen: Seen): string {
  const show = ({ name, args, isVariadic }: SeenClass): string =>
    args?.length ? `${name}[${args.map(showSeen).join(", ")}${isVariadic ? ", ..." : ""}]` : name;
  return seen.map(show).join(" | ");
}

function parse<Result>(text: string, read: (parser: Parser) => Result): Result | undefined {
  const parser = new Parser(text.normalize("NFKC").match(TOKENS) ?? []);
  const result = read(parser);
  return parser.isWhole ? result : undefined;
}

class Parser {
  private at = 0;
  private isBroken = false;

  constructor(private readonly tokens: readonly string[]) {}

  get isWhole(): boolean {
    return !this.isBroken && this.at === this.tokens.length;
  }

  sample(): Sample {
    this.expect("(");
    const given = this.list(
      ")",
      (): Argument => ({ isDefault: this.eat("="), type: this.seen(0) }),
    );
    this.expect("->");
    return { arguments: given, result: this.seen(0) };
  }

  seen(depth: number): Seen {
    if (this.eat("Never")) return [];
    const classes: SeenClass[] = [];
    do classes.push(this.seenClass(depth));
    while (this.eat("|"));
    return classes;
  }

  private seenClass(depth: number): SeenClass {
    const word = this.tokens[this.at++] ?? "";
    this.isBroken ||= depth > DEEPEST || !/^(\?|[\p{XID_Continue}.:]+)$/u.test(word);
    const colon = word.indexOf(":");
    const plain = { module: word.slice(0, Math.max(colon, 0)), name: word.slice(colon + 1) };
    if (!this.eat("[")) return plain;
    const args = this.list("]", () => this.seen(depth + 1));
    const isVariadic = args.at(-1)?.[0]?.name === "...";
    return isVariadic ? { ...plain, args: args.slice(0, -1), isVariadic } : { ...plain, args };
  }

  private list<Item>(closer: string, item: () => Item): Item[] {
    const items: Item[] = [];
    if (this.eat(closer)) return items;
    do items.push(item());
    while (this.eat(","));
    this.expect(closer);
    return items;
  }

  private eat(token: string): boolean {
    const isNext = !this.isBroken && this.tokens[this.at] === token;
    if (isNext) this.at++;
    return isNext;
  }

  private expect(token: string): void {
    this.isBroken ||= !this.eat(token);
  }
}
