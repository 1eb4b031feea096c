import { bareName, entriesOf, labelEnd, type Phrases } from "./phrases";

const UNDERLINE = /^\s*(?:-{3,}|={3,})\s*$/;
const PARAMETER_TITLES = /^(?:(?:Other |Keyword )?Parameters|(?:Keyword )?Arguments)$/i;

/** Sections with an underlined title, whose entries read `name : type`. */
export function readNumpySections(lines: readonly string[], phrases: Phrases): void {
  const titles = lines.flatMap((line, index) =>
    index > 0 && UNDERLINE.test(line) ? index - 1 : [],
  );
  for (const [order, start] of titles.entries()) {
    const title = (lines[start] ?? "").trim().replace(/:$/, "");
    const entries = entriesOf(lines.slice(start + 2, titles[order + 1])).map((head) => {
      const colon = labelEnd(head);
      return { names: head.slice(0, Math.max(colon, 0)).split(","), type: head.slice(colon + 1) };
    });
    const named = PARAMETER_TITLES.test(title)
      ? phrases.parameters
      : title === "Attributes" && phrases.attributes;
    if (named) {
      for (const { names, type } of entries) {
        for (const name of names) named.set(bareName(name), type);
      }
    } else if (/^(?:Returns?|Yields?)$/i.test(title)) {
      // In `a, b : tuple` the type is that of the whole, and in `a, b : int` that of each.
      const types = entries.flatMap(({ names, type }) =>
        /tuple/i.test(type) ? type : names.map(() => type),
      );
      phrases[/^R/i.test(title) ? "returns" : "yields"] = types;
    }
  }
}
