import fc from "fast-check";
import * as v from "valibot";
import { expect, test } from "vitest";
import { Failure } from "../../../../server/src/model/finding";
import { xmlFile } from "../../../../server/src/project/io/xml-file";
import { readJson } from "../../../../server/src/readers/descriptions/json";
import { streamXml, textOf } from "../../../../server/src/readers/descriptions/xml";
import { folderWith } from "../../../support/folder";

/** `line:column message`, counted from one. */
function failureOf(action: () => unknown) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const { line = -1, character = -1 } = error.finding.range?.start ?? {};
    return `${line + 1}:${character + 1} ${error.message}`;
  }
  return "no failure";
}

function itemsOf(content: string | Buffer) {
  const folder = folderWith({ "a.xml": content, "secret.txt": "secret" });
  const items: string[] = [];
  streamXml(xmlFile(folder.path("a.xml"), { dependOn() {} }), {
    enter: (_, parent) => !parent,
    visit: (element) => items.push(textOf(element)),
  });
  return items;
}

test.each([
  ["UTF-8 with a mark", Buffer.from("\ufeff<r><i>é</i></r>")],
  ["UTF-16", Buffer.from("\ufeff<r><i>é</i></r>", "utf16le")],
  ["Latin-1", Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><r><i>é</i></r>', "latin1")],
  ["markup and references", "<r><i><b>&#233;</b><![CDATA[]]></i></r>"],
])("XML in %s", (_, content) => {
  expect(itemsOf(content)).toEqual(["é"]);
});

test("a character may straddle two pieces of a file", () => {
  const text = "€".repeat(200_000);
  expect(itemsOf(`<r><i>${text}</i></r>`)).toEqual([text]);
});

test.each([
  ["an open tag", "<r>\r\n<i>\r\n</r>", /^3:5 this is not well-formed XML/],
  ["nothing", "", /^1:1 .*root element/],
  [
    "an external entity",
    '<!DOCTYPE r [<!ENTITY e SYSTEM "secret.txt">]>\n<r><i>&e;</i></r>',
    /^2:10 this entity/,
  ],
  [
    "an internal entity",
    '<!DOCTYPE r [<!ENTITY e "text">]>\n<r><i>&e;</i></r>',
    /^2:10 this entity/,
  ],
  [
    "a byte that is no UTF-8",
    Buffer.from("<r>\n<i>\n\xe9</i></r>", "latin1"),
    /^3:1 .*not valid UTF-8/,
  ],
  [
    "an unknown encoding",
    '<?xml version="1.0" encoding="x-none"?><r/>',
    /`x-none` is not supported/,
  ],
  ["endless nesting", "<r>".repeat(100_000), /nest deeper than the limit/],
])("XML with %s is refused", (_, content, wanted) => {
  expect(failureOf(() => itemsOf(content))).toMatch(wanted);
});

const SCHEMA = v.object({ items: v.array(v.object({ name: v.string() })) });
const readItems = (text: string) => readJson(text, "a.json", SCHEMA, "a list of items");

test.each([
  ['{"items": [\n  {"name": "a"}\n  {}]}', /^3:3 this is not valid JSON: comma expected/],
  [
    '{"items": [{"name": "😀"},\r\n {"name": 1}]}',
    /^2:11 `items\[1\].name` should be string, not 1/,
  ],
  ['{"items": [\n{}]}', /^2:1 `items\[0\].name` is missing/],
  ["3", /^1:1 the top level should be Object/],
  ["", /^1:1 this is not valid JSON/],
])("the place of the mistake in %j", (text, wanted) => {
  expect(failureOf(() => readItems(text))).toMatch(wanted);
});

test("JSON that nests without end is refused", () => {
  expect(failureOf(() => readItems("[".repeat(200_000)))).toMatch(/not valid JSON/);
});

test("any text fails with a place", () => {
  const pieces = ["{", "}", "[", "]", ",", ":", '"items"', '"', "1", "\n", "\\", "//"];
  const property = fc.property(fc.array(fc.constantFrom(...pieces)), (parts) => {
    expect(failureOf(() => readItems(parts.join("")))).toMatch(/^[1-9]\d*:[1-9]|^no failure/);
  });
  fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 500) });
});
