import { isDeepStrictEqual } from "node:util";
import { lineEndOf } from "../../model/lines";
import { parseToml } from "./load";

const TABLE_HEADER = /^[ \t]*\[[ \t]*tool\.(?:stubwright|stubpy)[ \t]*\].*$/m;

/**
 * A configuration's text with more items in one of its lists, and all else as it was. Nothing when
 * it is laid out in a way that this does not follow.
 */
export function withListItems(
  text: string,
  file: string,
  key: string,
  items: readonly string[],
): string | undefined {
  const header = TABLE_HEADER.exec(text);
  const start = header ? header.index + header[0].length : 0;
  const listed = items.map((item) => JSON.stringify(item)).join(", ");
  const [before, table] = [text.slice(0, start), text.slice(start)];
  const list = new RegExp(`^([ \\t]*${key}[ \\t]*=[ \\t]*\\[)(?=(\\s*\\])?)`, "m");
  const [line, end] = [`${key} = [${listed}]`, lineEndOf(text)];
  const candidates = [
    before + table.replace(list, (_, opening, isEmpty) => opening + listed + (isEmpty ? "" : ", ")),
    header ? before + end + line + table : line + end + table,
  ];
  const expected = parseToml(text, file);
  const tools = expected.tool as Record<string, Record<string, unknown>> | undefined;
  const values = tools?.stubwright ?? tools?.stubpy ?? expected;
  values[key] = [...items, ...[values[key] ?? []].flat()];
  return candidates.find((each) => {
    try {
      return isDeepStrictEqual(parseToml(each, file), expected);
    } catch {
      return false;
    }
  });
}
