import { absoluteModule } from "../../model/names";
import type { ModulePath } from "../module-path";

const IMPORT =
  /[ \t]*(?:from[ \t]+([\w.\x80-\uffff]+)[ \t]+)?import[ \t]+(\([^()]*\)|(?:.*\\\r?\n)*.*)/y;

/** How far before `import` its line may start. */
const LONGEST_PREFIX = 400;

/**
 * What a file imports, from a scan of its text. A key is `module:name`, or `module:*` where the module
 * itself is imported.
 */
export function importKeys(text: string, home: ModulePath): string[] {
  const keys = new Set<string>();
  for (let at = text.indexOf("import"); at >= 0; at = text.indexOf("import", at)) {
    let start = at;
    while (
      start > 0 &&
      at - start < LONGEST_PREFIX &&
      text[start - 1] !== "\n" &&
      text[start - 1] !== "\r"
    )
      start -= 1;
    IMPORT.lastIndex = start;
    const match = IMPORT.exec(text);
    at = Math.max(match ? IMPORT.lastIndex : 0, at + 1);
    if (!match) continue;
    const [, from, list = ""] = match;
    const imported = list.replace(/#.*|\bas\s+\w+/g, "").match(/[\w.\x80-\uffff*]+/g) ?? [];
    if (from === undefined) {
      for (const module of imported) keys.add(`${module}:*`);
      continue;
    }
    const module = absoluteModule(from, home) ?? from.replace(/^\.+/, "");
    for (const each of imported) keys.add(`${module}:${each}`).add(`${module}.${each}:*`);
  }
  return [...keys];
}
