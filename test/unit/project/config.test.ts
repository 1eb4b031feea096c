import { homedir } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { findingOf } from "../../../server/src/model/finding";
import { loadConfig } from "../../../server/src/project/config/load";
import { folderWith } from "../../support/folder";

function load(content: string | Buffer, name = "stubwright.toml") {
  const { root } = folderWith({ [name]: content });
  return loadConfig({ from: root, folder: root });
}

/** Each warning, or the one failure, with its line. */
function complaintsOf(text: string, name?: string): string[] {
  let findings: ReturnType<typeof findingOf>[];
  try {
    findings = load(text, name).findings;
  } catch (error) {
    findings = [findingOf(error, "")];
  }
  return findings.map(({ range, message }) => `${(range?.start.line ?? -1) + 1}: ${message}`);
}

describe("a file as people save it", () => {
  const TEXT = '# Größe\nunion_style = "legacy"\n\n[type_map]\n"geo::Maß" = "geo.Maß"';

  test.each([
    ["with a byte-order mark", Buffer.from(`\ufeff${TEXT}`)],
    ["in UTF-16", Buffer.from(`\ufeff${TEXT}`, "utf16le")],
    ["with CRLF", TEXT.replaceAll("\n", "\r\n")],
    ["with CR", TEXT.replaceAll("\n", "\r")],
    ["with tabs, and dashes in a key", TEXT.replace("union_style = ", "\tunion-style\t=\t")],
  ])("%s", (_, content) => {
    expect(load(content)).toMatchObject({
      config: { union_style: "legacy", type_map: { "geo::Maß": "geo.Maß" } },
      findings: [],
    });
  });
});

test("a path may start in the home folder", () => {
  expect(load('python = "~/env/python"\nsearch_paths = ["~/lib"]').config).toMatchObject({
    python: join(homedir(), "env/python"),
    search_paths: [join(homedir(), "lib")],
  });
});

test.each([
  ['outputDir = "x"', /^1: `outputDir` is not a Stubwright key.* Did you mean `output_dir`\?$/],
  ["strict = true\nexcludes = []", /^2: .* Did you mean `exclude`\?$/],
  ["colour = 1", /^1: .* so it was ignored\.$/],
  ['# strict = 1\n"strict" = 1', /^2: `strict` must be true or false, not 1\.$/],
  ["strict = true\n[type_map]\na = 1", /^2: `type_map` must be a table of strings/],
  ["import_timeout = inf", /not Infinity\.$/],
  [
    '[type_map]\na = "b"\noutput_dir = "x"',
    /^3: .* Move `output_dir` above the header of `type_map`/,
  ],
  ["[type_map]\nstrict = true", /^1: .* Move `strict` above/],
  ['output_dir = "out\\stubs"', /^1: this is not valid TOML: .* in single quotes\.$/],
  ['output_dir = "build\\typings"', /^1: `output_dir` must be a path.* in single quotes\.$/],
  ['search_paths = ["a", "build\\temp"]', /in single quotes\.$/],
  ["output_dir = stubs", /Text goes in quotes/],
  ["strict = True", /in lower case/],
  ["output_dir = “stubs”", /U\+201C/],
  ["strict =\u00a0true", /U\+00A0/],
])("%j names its fault", (text, complaint) => {
  expect(complaintsOf(text)).toEqual([expect.stringMatching(complaint)]);
});

test("a fault in pyproject.toml is placed in our own table", () => {
  const text = "[tool.mypy]\nstrict = true\n\n[tool.stubwright]\nstrict = 1";
  expect(complaintsOf(text, "pyproject.toml")).toEqual([expect.stringMatching(/^5: `strict`/)]);
});

test("deep nesting is refused", () => {
  expect(complaintsOf(`include = ${"[".repeat(100_000)}`)).toEqual([
    expect.stringContaining("not valid TOML"),
  ]);
});
