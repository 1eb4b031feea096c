import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { Rule } from "../../server/src/checks/rule";
import { RULES } from "../../server/src/checks/rules";
import { DEFAULT_CONFIG } from "../../server/src/project/config/options";
import { fixText, lintText } from "../../server/src/project/tasks/lint";
import { folderWith, REPOSITORY } from "../support/folder";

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
  await expect(
    [introduction + MARK, table(), ...RULES.map(entry)].join("\n\n").concat("\n"),
  ).toMatchFileSnapshot(page);
});

const MARK =
  "<!-- The rest is written from server/src/checks/rules by test/unit/rules-page.test.ts. -->";

function table() {
  const rows = RULES.map(({ name, inSource, inStub, inPair }) => {
    const places = [
      (inSource || name === "syntax-error") && "sources",
      inStub && "stubs",
      inPair && "a stub and its source",
    ];
    return `| [${name}](#${name}) | ${places.filter(Boolean).join(", ")} |`;
  });
  return ["## Rules", "", "| rule | looks at |", "| --- | --- |", ...rows].join("\n");
}

function entry({ name, explanation, example }: Rule) {
  const block = (title: string, code: string) => `${title}\n\n\`\`\`python\n${code}\n\`\`\``;
  return [
    `### ${name}`,
    explanation.replace(/\s+/g, " "),
    ...(example.source ? [block("With this `example.py`:", example.source)] : []),
    block(`Before, in \`${example.file}\`:`, example.before),
    block("After:", example.after),
  ].join("\n\n");
}
