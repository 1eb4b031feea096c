/** `compile-typeshed STDLIB OUT`: reads typeshed's stubs with our own reader, and stores the models. */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Declaration, NamedDeclaration } from "../server/src/model/declaration";
import { headId } from "../server/src/model/expression";
import { parentOf } from "../server/src/model/names";
import type { TypeshedIndex } from "../server/src/project/io/typeshed";
import { readPython } from "../server/src/readers/python/read";
import { combine, givenVersion, guardedMembers, holds } from "../server/src/semantic/conditions";
import type { LibraryModule, Versions } from "../server/src/semantic/library";
import { parsePython } from "../server/src/syntax/parse";

/** One Python for every user, so that the same source gives the same stub everywhere. */
const INTERPRETER = { version: [3, 13, 0], platform: "linux" };
/** The oldest Python that typeshed describes. */
const OLDEST = 10;
/** Inference has no use for these. */
const LEFT_OUT = new Set("place doc ignore resultIgnore assignments file isUnused".split(" "));

const [stdlib = "", out = ""] = process.argv.slice(2);
const versions = readVersions();
const index: TypeshedIndex = {};
const parts: Buffer[] = [];
let offset = 0;
for (const file of (readdirSync(stdlib, { recursive: true }) as string[]).sort()) {
  if (!file.endsWith(".pyi")) continue;
  const name = file.replace(/([\\/]__init__)?\.pyi$/, "").replace(/[\\/]/g, ".");
  const json = JSON.stringify(compile(file, name), (key, value) =>
    LEFT_OUT.has(key) || (key === "body" && !Array.isArray(value)) ? undefined : value,
  );
  const bytes = Buffer.from(`${json}\n`);
  index[name] = { ...versionsOf(name), offset, length: bytes.length };
  parts.push(bytes);
  offset += bytes.length;
}
writeFileSync(join(out, "modules.json-seq"), Buffer.concat(parts));
writeFileSync(join(out, "index.json"), JSON.stringify(index));

function compile(file: string, name: string): LibraryModule {
  const tree = parsePython(readFileSync(join(stdlib, file), "utf8"));
  const [error] = tree.errors;
  if (error) throw new Error(`${file}: ${error.message}`);
  const { module } = readPython(tree, { name, isPackage: file.endsWith("__init__.pyi"), file });
  const guards: LibraryModule["guards"] = {};
  const guarded = guardedMembers(module.body);
  for (const { declaration, guard } of guarded) {
    if (guard === true) continue;
    const twins = guarded.filter((each) => each.declaration.name === declaration.name);
    const either = combine(
      "or",
      twins.map((each) => each.guard),
    );
    if (typeof either !== "object" || isEverywhere(either)) continue;
    const left = givenVersion(either, OLDEST);
    guards[declaration.name] = typeof left === "object" ? left : either;
  }
  // `path = _path` in `os` only names its submodule again.
  const isItself = (each: NamedDeclaration): boolean =>
    each.kind === "alias" && headId(each.target) === `${name}.${each.name}`;
  const body = settled(module.body).filter((each) => !isItself(each));
  return { module: { ...module, body, isLibrary: true }, guards };
}

function isEverywhere(guard: LibraryModule["guards"][string]): boolean {
  return ["linux", "darwin", "win32"].every((platform) =>
    [0, 1, 2, 3, 4, 5].every((later) =>
      holds(guard, { version: [3, OLDEST + later, 0], platform }),
    ),
  );
}

/** What our one Python declares, and then the names that only others have. */
function settled(body: Declaration[]): NamedDeclaration[] {
  const all = guardedMembers(body);
  const kept = all.filter(({ guard }) => holds(guard, INTERPRETER) !== false);
  const names = new Set([...kept.map(({ declaration }) => declaration.name), "*", "__all__"]);
  for (const each of all) {
    if (!names.has(each.declaration.name)) kept.push(each);
    names.add(each.declaration.name);
  }
  return kept.map(({ declaration }) =>
    declaration.kind === "class"
      ? { ...declaration, body: settled(declaration.body) }
      : declaration,
  );
}

function readVersions(): Map<string, Versions> {
  const lines = readFileSync(join(stdlib, "VERSIONS"), "utf8").matchAll(
    /^([\w.]+): 3\.(\d+)-(?:3\.(\d+))?/gm,
  );
  return new Map(
    Array.from(lines, ([, name = "", first, last]) => [
      name,
      { first: Number(first), last: last ? Number(last) : undefined },
    ]),
  );
}

function versionsOf(name: string): Versions {
  return versions.get(name) ?? (name ? versionsOf(parentOf(name)) : { first: 0 });
}
