import { beforeAll, expect, test } from "vitest";
import { RULES } from "../../server/src/checks/rules";
import { DEFAULT_CONFIG } from "../../server/src/project/config/options";
import { loadPython } from "../../server/src/project/grammars";
import { fixText, lintText } from "../../server/src/project/lint";
import { folderWith } from "../support/folder";

beforeAll(loadPython);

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
