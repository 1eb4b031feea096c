import { basename } from "node:path";
import { firstPart } from "../../model/names";
import { Sheet } from "../../stubs/updating/sheet";
import { statOf } from "../io/files";
import { textOrNothing } from "./stub-file";
import { findStub, stubbedModules, stubRootOf } from "./stub-folder";

export function sheetAt(path: string, text: string, name = stubRootOf(path).module): Sheet {
  return new Sheet(name, basename(path) === "__init__.pyi", text);
}

const MOST_KEPT_SHEETS = 4096;
/** The linter asks for the same package once for each of its stubs. */
const known = new Map<string, { stamp: string; sheet: Sheet }>();

/** The stubs of the package that holds one, by module name. */
export function siblingsOf(stub: string): Map<string, Sheet> {
  const { module, stubs: root } = stubRootOf(stub);
  const sheets = new Map<string, Sheet>();
  if (known.size > MOST_KEPT_SHEETS) known.clear();
  for (const name of stubbedModules(root, firstPart(module))) {
    const path = findStub(root, name) as string;
    const stats = statOf(path);
    const stamp = `${name} ${stats?.ino} ${stats?.size} ${stats?.mtimeMs}`;
    const old = known.get(path);
    const sheet = old?.stamp === stamp ? old.sheet : sheetAt(path, textOrNothing(path), name);
    known.set(path, { stamp, sheet });
    sheets.set(name, sheet);
  }
  return sheets;
}
