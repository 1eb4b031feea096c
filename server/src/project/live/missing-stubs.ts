import { dirname, join } from "node:path";
import type { Finding } from "../../model/finding";
import { absoluteModule, firstPart, joinDotted } from "../../model/names";
import { isStandardModule } from "../../model/standard-library";
import type { SyntaxTree } from "../../syntax/ast";
import { forEachStatement } from "../../syntax/walk";
import { isFile, statOf } from "../io/files";
import type { Project } from "../project";
import { type CompiledModule, surveyEnvironment } from "../python/environment";
import { CLOCK_TICK_MS } from "./changes";
import { isWatchedBelow } from "./watch";

/** An import for which a type checker has nothing to read. */
export interface MissingStub extends Finding {
  /** What to generate. */
  module: string;
}

/** The modules that have no stub, for as long as the folders that the interpreter searches stay as they were. */
interface Survey {
  bare: CompiledModule[];
  isCurrent(): boolean;
}

/** An interpreter that did not answer is asked again after this long. */
const RETRY_MS = 30_000;

/** Finds imports of compiled modules that have no stub. It asks the interpreter, and imports none. */
export class MissingStubs {
  private surveys = new WeakMap<Project, Promise<Survey>>();

  /** To be called when a binary or its stub came or went. */
  forget(): void {
    this.surveys = new WeakMap();
  }

  async find(project: Project, file: string, tree: SyntaxTree): Promise<MissingStub[]> {
    const home = project.layout.modulePathOf(file);
    const imports: { name: string; member: string; range: Finding["range"] }[] = [];
    forEachStatement(tree.body, (statement) => {
      if (statement.kind !== "import") return;
      for (const item of statement.names) {
        const name = absoluteModule(statement.from ?? item.name, home);
        if (name === undefined) continue;
        const member = statement.from ? joinDotted(name, item.name) : name;
        if (isStandardModule(firstPart(name)) || project.findModule(member, file)) continue;
        imports.push({ name, member, range: tree.lines.range(statement.from ? statement : item) });
      }
    });
    if (imports.length === 0 || !project.isTrusted) return [];
    const bare = await this.modulesWithNoStub(project);
    const found = imports.flatMap(({ name, member, range }): MissingStub[] => {
      const exact = bare.find((each) => `${member}.`.startsWith(`${each.name}.`));
      const isOwn = project.findModule(firstPart(name), file) !== undefined;
      const inner = isOwn ? undefined : bare.find((each) => each.name.startsWith(`${name}.`));
      const compiled = exact ?? inner;
      if (!compiled || (!exact && isInTypedPackage(compiled))) return [];
      const module = exact?.name ?? name;
      const what = exact ? "is a compiled module" : "holds compiled modules";
      const message = `\`${module}\` ${what} with no stub, so editors cannot see into it. Generate one.`;
      return [{ rule: "missing-stub", severity: "hint", message, file, range, module }];
    });
    return [
      ...new Map(found.map((each) => [`${each.range?.start.line} ${each.module}`, each])).values(),
    ];
  }

  private async modulesWithNoStub(project: Project): Promise<CompiledModule[]> {
    const known = this.surveys.get(project);
    const isCurrent = (await known)?.isCurrent();
    // Another file's check may have started a new one meanwhile.
    const latest = this.surveys.get(project);
    const survey = latest && (isCurrent || latest !== known) ? latest : surveyOf(project);
    this.surveys.set(project, survey);
    return (await survey).bare;
  }
}

async function surveyOf(project: Project): Promise<Survey> {
  const startedAt = Date.now();
  try {
    const { packages, searchFolders } = await surveyEnvironment(project.context());
    // Installing a package changes one of these. The project's own change at every save, and are watched.
    const folders = searchFolders.filter((folder) => !isWatchedBelow(folder, project.root));
    return {
      bare: packages.flatMap((each) => each.modules).filter(({ hasStub }) => !hasStub),
      isCurrent: () =>
        folders.every((folder) => (statOf(folder)?.ctimeMs ?? 0) < startedAt - CLOCK_TICK_MS),
    };
  } catch {
    // A hint is not worth a complaint about the interpreter.
    return { bare: [], isCurrent: () => Date.now() < startedAt + RETRY_MS };
  }
}

/** A package such as NumPy describes its API, and leaves only its insides without stubs. */
function isInTypedPackage({ name, path }: CompiledModule): boolean {
  let top = dirname(path);
  for (let depth = name.split(".").length; depth > 2; depth--) top = dirname(top);
  return isFile(join(top, "py.typed")) || isFile(join(top, "__init__.pyi"));
}
