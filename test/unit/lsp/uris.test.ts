import { expect, test } from "vitest";
import { Uris } from "../../../server/src/lsp/uris";

test.each([
  ["win32", "file:///c%3A/My%20Work/g%C3%A9o.py", "C:\\My Work\\géo.py"],
  ["win32", "file:///C:/work/geo.py", "C:\\work\\geo.py"],
  ["win32", "file://host/share/geo.py", "\\\\host\\share\\geo.py"],
  ["linux", "file:///work/a%23b/100%25.py", "/work/a#b/100%.py"],
  ["linux", "file:///work/back%5Cslash.py", "/work/back\\slash.py"],
] as const)("on %s, %s is %s, there and back", (platform, uri, path) => {
  const uris = new Uris(platform);
  expect(uris.pathOf(uri)).toBe(path);
  expect(uris.pathOf(uris.uriOf(path))).toBe(path);
});

test("a folder's URI may end in a slash or name this machine", () => {
  expect(new Uris("linux").pathOf("file://localhost/work/")).toBe("/work");
});

test("a document that is not a file has no path", () => {
  expect(new Uris().pathOf("untitled:Untitled-1")).toBeUndefined();
  expect(new Uris().pathOf("git:/work/geo.py?ref=HEAD")).toBeUndefined();
});

test("an open file is named as the editor spelled it", () => {
  const uris = new Uris("win32");
  uris.remember("file:///C:/Work/Geo.pyi");
  expect(uris.uriOf("c:\\work\\geo.pyi")).toBe("file:///C:/Work/Geo.pyi");
});

test.each([
  ["darwin", "/Users/Me/Work/pkg/Geo.py"],
  ["linux", "/users/me/work/pkg/Geo.py"],
] as const)("on %s, another case of the workspace folder gives %s", (platform, path) => {
  const uris = new Uris(platform);
  uris.remember("file:///Users/Me/Work");
  expect(uris.pathOf("file:///users/me/work/pkg/Geo.py")).toBe(path);
});
