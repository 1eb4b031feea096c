import { dirname, join, relative, sep } from "node:path";
import type { Module } from "../../model/declaration";
import { Failure } from "../../model/finding";
import type { Config } from "../config/options";
import { type Input, placeOf, type ReadModule } from "../context";
import { isInside } from "../io/files";
import type { Layout } from "../layout";

/** Where pyright looks for stubs unasked, and where those of installed packages go. */
const TYPINGS_FOLDER = "typings";

/** Decides where stubs go. */
export class Placement {
  constructor(
    private readonly root: string,
    private readonly config: Config,
    private readonly layout: Layout,
  ) {}

  /** For a source that has one stub of its own name. It need not exist. */
  ofSource(path: string, isInstalled = isInSitePackages(path)): string {
    // As in stubpy, `-o name.pyi` names the stub of a single source.
    if (this.config.output_dir?.endsWith(".pyi")) return this.config.output_dir;
    const beside = besideOf(path);
    const folder = this.folderFor(isInstalled);
    if (!folder && !this.config.stub_package) return beside;
    const { root } = this.layout.modulePathOf(path);
    return this.laidOut(folder ?? root, relative(root, beside));
  }

  /** Whether `-o name.pyi` puts a source's stub where its place does not lead back to the source. */
  isNamedByHand({ kind, path }: Input): boolean {
    const output = this.config.output_dir;
    return !!(kind.isLinkable && path && output?.endsWith(".pyi")) && output !== besideOf(path);
  }

  /** Where the stubs of a folder of sources go. */
  ofFolder(folder: string): string {
    const stub = this.ofSource(join(folder, "any.py"));
    return stub.endsWith("__init__.pyi") ? dirname(dirname(stub)) : dirname(stub);
  }

  /** Where the Python source of a stub may be, the likeliest first. `roots` hold top-level modules. */
  sourcesOf(stub: string, roots: readonly string[]): string[] {
    const folder = this.folders.find((each) => isInside(stub, each));
    const mirrored = folder ? roots.map((root) => join(root, relative(folder, stub))) : [];
    return [stub, ...mirrored].flatMap((each) => {
      const source = each.slice(0, -1);
      const [, top, rest] = /^(.*)-stubs([\\/].*)$/s.exec(source) ?? [];
      if (!top) return source;
      return [top + rest, ...(rest?.slice(1) === "__init__.py" ? [`${top}.py`] : []), source];
    });
  }

  /** Where the source of a stub was, going by the stub's place alone. */
  formerSourceOf(stub: string, root: string): string {
    const sources = this.sourcesOf(stub, [root]);
    const isApart = (path: string): boolean => !this.folders.some((each) => isInside(path, each));
    return sources.find(isApart) ?? (sources[0] as string);
  }

  ofModule({ module, besidePath }: ReadModule, input: Input): string {
    const isInstalled = isForeign(input);
    if (input.kind.isLinkable && input.path && module.file === input.path)
      return this.ofSource(input.path, isInstalled);
    const folder = this.folderFor(isInstalled || !besidePath);
    if (!folder && !this.config.stub_package) return besidePath as string;
    const depth = module.name.split(".").length + Number(module.isPackage);
    const root = folder ?? join(besidePath as string, "../".repeat(depth));
    return this.laidOut(root, relative(root, below(root, module)));
  }

  goesToTypings(input: Input): boolean {
    return isForeign(input) && this.folderFor(true) === join(this.root, TYPINGS_FOLDER);
  }

  /** The folders of stubs that do not lie beside their sources. */
  get folders(): string[] {
    return [this.config.output_dir ?? [], join(this.root, TYPINGS_FOLDER)].flat();
  }

  /** PEP 561 knows only packages, so a lone module becomes one. */
  private laidOut(root: string, path: string): string {
    if (!this.config.stub_package) return join(root, path);
    const [top = "", ...rest] = path.split(sep);
    const inner = rest.length > 0 ? rest : ["__init__.pyi"];
    return join(root, `${top.replace(/\.pyi$/, "")}-stubs`, ...inner);
  }

  private folderFor(isInstalled: boolean): string | undefined {
    return this.config.output_dir ?? (isInstalled ? join(this.root, TYPINGS_FOLDER) : undefined);
  }
}

export const isInSitePackages = (path: string): boolean =>
  path.split(sep).some((part) => /^(site|dist)-packages$/.test(part));

const besideOf = (source: string): string =>
  source.replace(/(\.[^./\\]+)?\.(so|pyd)$|\.\w+$/, ".pyi");

const isForeign = (input: Input): boolean =>
  input.isInstalled || isInSitePackages(placeOf(input) ?? "");

function below(folder: string, { name, isPackage, file }: Module): string {
  const parts = name.split(".");
  const path = isPackage ? join(folder, ...parts, "__init__.pyi") : `${join(folder, ...parts)}.pyi`;
  if (parts.some((part) => !part || /[/\\:\0]/.test(part)) || !isInside(path, folder)) {
    throw new Failure(
      "bad-module-name",
      `${JSON.stringify(name)} is no module name, so no stub was written.`,
      file ?? name,
    );
  }
  return path;
}
