import { readFileSync } from "node:fs";
import { join } from "node:path";
import { diffLines } from "diff";
import { expect, test } from "vitest";
import type { Rule } from "../../../server/src/checks/rule";
import { RULES } from "../../../server/src/checks/rules";
import { DEFAULT_CONFIG } from "../../../server/src/project/config/options";
import { fixText, lintText } from "../../../server/src/project/tasks/lint";
import { folderWith, REPOSITORY } from "../../support/folder";

test.for(RULES)("the example of $name shows that rule and its fix", ({ name, example }) => {
  const folder = folderWith(example.source ? { "example.py": `${example.source}\n` } : {});
  const path = folder.path(example.file);
  const before = `${example.before}\n`;
  const rules = lintText(path, before, DEFAULT_CONFIG).map(({ rule }) => rule);
  expect([...new Set(rules)]).toEqual([name]);
  const { text, findings } = fixText(path, before, DEFAULT_CONFIG, { isUnsafe: true });
  expect({ text, findings }).toEqual({ text: `${example.after}\n`, findings: [] });
  expect(lintText(path, before, { ...DEFAULT_CONFIG, disabled_rules: [name] })).not.toContainEqual(
    expect.objectContaining({ rule: name }),
  );
});

test("docs/rules.md is current; `vitest -u` writes it", async () => {
  const page = join(REPOSITORY, "docs/rules.md");
  const [introduction] = readFileSync(page, "utf8").split(MARK);
  const sections = [...new Set(RULES.map(sectionOf))].flatMap((title) => [
    `## ${title}`,
    ...RULES.filter((rule) => sectionOf(rule) === title).map(entry),
  ]);
  await expect(`${[introduction + MARK, ...sections].join("\n\n")}\n`).toMatchFileSnapshot(page);
});

const MARK =
  "<!-- The rest is written from server/src/checks/rules by test/unit/checks/rules-page.test.ts. -->";

function sectionOf({ name, inSource, inStub, inPair }: Rule) {
  if (inPair) return "Rules for a stub and its source";
  if (!inStub) return "Rules for sources";
  return inSource || name === "syntax-error" ? "Rules for sources and stubs" : "Rules for stubs";
}

/** Its example is the diff that its fix makes. */
function entry({ name, explanation, example: { source, before, after } }: Rule) {
  const block = (language: string, code: string) => `\`\`\`${language}\n${code}\n\`\`\``;
  const diff = diffLines(`${before}\n`, `${after}\n`).map(({ added, removed, value }) =>
    value.replace(/^(?=.)/gm, added ? "+" : removed ? "-" : " "),
  );
  return [
    `### ${name}`,
    explanation.replace(/\s+/g, " "),
    ...(source ? [block("python", `# example.py\n${source}`)] : []),
    block("diff", diff.join("").trimEnd()),
  ].join("\n\n");
}
