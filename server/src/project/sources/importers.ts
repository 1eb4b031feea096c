import { join } from "node:path";
import type { Database, QueryTable } from "../../db/database";
import { fingerprint } from "../../db/fingerprint";
import { parentOf } from "../../model/names";
import { mentionsOf } from "../../passes/visibility";
import type { TrackedFiles } from "../io/tracked-files";
import { filesBelow, isTestOrScript } from "../io/walk";
import type { Layout } from "../layout";
import { importKeys } from "./import-keys";
import { byKey, groupOf, keyIn, type ModuleGroup } from "./module-group";
import type { Sources } from "./sources";

/** A name is followed through this many siblings that only pass it on. */
const LONGEST_DETOUR = 3;

/**
 * Which members of a group import a module, and which of its hidden names their stubs need. A scan of
 * their text says which are worth parsing, so that one stub does not cost its whole package.
 */
export class Importers {
  /** The key is a group, a module, its file, and its hidden names with spaces between. */
  readonly needed: QueryTable<string[]>;
  private readonly members: QueryTable<string[]>;
  private readonly imports: QueryTable<string>;
  private readonly index: QueryTable<Map<string, string[]>>;
  /** Each name has a space on both sides. One string is far quicker to store than a set. */
  private readonly mentions: QueryTable<string | undefined>;

  constructor(
    db: Database,
    private readonly files: TrackedFiles,
    private readonly layout: Layout,
    private readonly sources: Sources,
  ) {
    const stored = { digest: fingerprint, isStored: true };
    this.members = db.query("members", { compute: byKey((group) => this.list(group)), ...stored });
    this.imports = db.query("imports", { compute: (path) => this.scan(path), ...stored });
    this.index = db.query("importers", { compute: (group) => this.indexImports(group) });
    this.mentions = db.query("mentions", {
      compute: (path) => {
        const module = sources.moduleAt(path);
        return module && ` ${[...mentionsOf(module)].sort().join(" ")} `;
      },
      ...stored,
    });
    this.needed = db.query("needed names", {
      compute: byKey((group, module = "", file = "", names = "") =>
        names.split(" ").filter(this.neededBySiblings(this.index.get(keyIn(group)), module, file)),
      ),
      ...stored,
    });
  }

  /** The sources that a file imports, and those that import it, directly or through packages. */
  neighboursOf(path: string): string[] {
    const home = this.layout.modulePathOf(path);
    const index = this.index.get(keyIn(groupOf(home)));
    const found = new Set<string>();
    const modules = new Set([home.name]);
    for (const module of modules) {
      for (const importer of index.get(module) ?? []) {
        found.add(importer);
        const { name, isPackage } = this.layout.modulePathOf(importer);
        if (isPackage) modules.add(name);
      }
    }
    const imported = this.importsOf(path).map((name) => this.sources.pathOf(name, home.root));
    return [...found, ...imported.filter((each) => each !== undefined)];
  }

  /** The modules that a file may import. */
  importsOf(path: string): string[] {
    return [...new Set(this.keysOf(path).map(moduleOfKey))];
  }

  /** Tells whether a sibling's stub could need a name of `module`, or must pass it on to a third. */
  private neededBySiblings(
    index: ReadonlyMap<string, string[]>,
    module: string,
    file: string,
    depth = 0,
  ): (name: string) => boolean {
    let throughPackages: string[] | undefined;
    return (name) => {
      const full = ` ${module}.${name} `;
      for (const path of index.get(`${module}:${name}`) ?? []) {
        if (path === file) continue;
        if (this.mentions.get(path)?.includes(full) ?? true) return true;
        const sibling = this.layout.modulePathOf(path).name;
        if (depth < LONGEST_DETOUR && this.neededBySiblings(index, sibling, path, depth + 1)(name))
          return true;
      }
      throughPackages ??= this.mentionsThroughPackages(index, module, file);
      return throughPackages.some((mentions) => mentions.includes(full));
    };
  }

  /** Importing a package is enough to write the dotted name of anything below it. */
  private mentionsThroughPackages(
    index: ReadonlyMap<string, string[]>,
    module: string,
    file: string,
  ): string[] {
    const found: string[] = [];
    for (let outer = module; outer; outer = parentOf(outer)) {
      for (const path of index.get(`${outer}:*`) ?? []) {
        const mentions = path === file ? undefined : this.mentions.get(path);
        if (mentions?.includes(` ${module}.`)) found.push(mentions);
      }
    }
    return found;
  }

  /** By import key, and by module alone. */
  private indexImports(group: string): Map<string, string[]> {
    const index = new Map<string, string[]>();
    const add = (key: string, path: string): void => {
      const paths = index.get(key);
      if (!paths) index.set(key, [path]);
      else if (paths.at(-1) !== path) paths.push(path);
    };
    for (const path of this.members.get(group)) {
      for (const key of this.keysOf(path)) {
        add(key, path);
        add(moduleOfKey(key), path);
      }
    }
    return index;
  }

  private keysOf(path: string): string[] {
    const keys = this.imports.get(path);
    return keys ? keys.split(" ") : [];
  }

  /** Nothing for a test, since what that imports is no part of the API. */
  private scan(path: string): string {
    const home = this.layout.modulePathOf(path);
    if (/(^|\.)(tests\.|conftest$)/.test(home.name)) return "";
    return importKeys(this.files.textIfReadable(path) ?? "", home).join(" ");
  }

  private list({ root, top }: ModuleGroup): string[] {
    const inside = (folder: string): string[] =>
      [...this.files.namesIn(folder)].map((name) => join(folder, name));
    const walk = (start: string): string[] => {
      // The walk reads the disk itself. It depends on the folders that it enters or passes over.
      const note = (folder: string): boolean => {
        if (isTestOrScript(folder)) return true;
        for (const path of inside(folder)) if (!/\.\w+$/.test(path)) this.files.namesIn(path);
        return false;
      };
      note(start);
      return filesBelow(start, note);
    };
    const paths = top ? [top, `_${top}`].flatMap((name) => walk(join(root, name))) : inside(root);
    return paths.filter((path) => path.endsWith(".py"));
  }
}

const moduleOfKey = (key: string): string => key.slice(0, key.indexOf(":"));
