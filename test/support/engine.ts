import { expect } from "vitest";
import { openProject } from "../../server/src/project/project";
import { parsePython } from "../../server/src/syntax/parse";
import { dedent, folderWith } from "./folder";

/** The stubs of some files, by path, without their suppression comments. */
export async function stubsOf(files: Record<string, string>, flags: Record<string, unknown> = {}) {
  const folder = folderWith(files);
  const project = await openProject({ from: folder.root, folder: folder.root, flags });
  const stubs: Record<string, string> = {};
  for (const input of (await project.discover()).inputs) {
    const build = await project.build(input);
    expect(build.findings).toEqual([]);
    for (const { path, text } of build.stubs) {
      expect(parsePython(text).errors).toEqual([]);
      const name = path.slice(folder.root.length + 1).replaceAll("\\", "/");
      stubs[name] = text.replace(/^# (pyright|mypy):.*\n/gm, "");
    }
  }
  return stubs;
}

/** The whole stub of one source. */
export async function check(source: string, stub: string, flags: Record<string, unknown> = {}) {
  const stubs = await stubsOf({ "m.py": source }, flags);
  expect(stubs["m.pyi"]?.trimEnd()).toBe(dedent(stub).trimEnd());
}

/** The stub of a source holds each of these lines, at any depth. */
export async function checkLines(source: string, ...lines: string[]) {
  const stub = (await stubsOf({ "m.py": source }))["m.pyi"] ?? "";
  expect(stub.split("\n").map((line) => line.trim())).toEqual(expect.arrayContaining(lines));
}
