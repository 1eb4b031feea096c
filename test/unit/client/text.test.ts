import { expect, test } from "vitest";
import { asComment, expandVariables, withoutLinks } from "../../../client/src/text";

const variable = (name: string) => `\${${name}}`;

test("a message cannot hold a link", () => {
  expect(withoutLinks("see [this](command:workbench.action.quit) in list[int]")).toBe(
    "see [this] (command:workbench.action.quit) in list[int]",
  );
});

test("a message in a preview stays a comment after any line end", () => {
  expect(asComment("a\nimport b\rc\r\nd")).toBe("# a\n# import b\n# c\n# d\n");
});

test.each([
  ["/home/me/my $& work", "/home/me/my $& work/.venv"],
  ["C:\\Users\\Zoë\\work", "C:\\Users\\Zoë\\work/.venv"],
])("the folder %s is put in every string of a setting", (workspaceFolder, expanded) => {
  const path = `${variable("workspaceFolder")}/.venv`;
  expect(
    expandVariables({ a: path, b: [path], c: null, d: true, e: 3 }, { workspaceFolder }),
  ).toEqual({ a: expanded, b: [expanded], c: null, d: true, e: 3 });
});

test.each(["unknown", "constructor", "workspaceFolder"])("%s with no value is left", (name) => {
  expect(expandVariables(variable(name), { workspaceFolder: undefined })).toBe(variable(name));
});
