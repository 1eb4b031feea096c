import { dirname, resolve } from "node:path";
import { Failure } from "../../../model/finding";
import type { Sources } from "../../../readers/cpp/semantic/program";
import type { Include } from "../../../readers/cpp/syntax/preprocess";
import { SourceFile } from "../../../readers/cpp/syntax/tokens";
import { ParsedFiles } from "../../../readers/parsed-files";
import type { Context } from "../../context";
import { isFile } from "../../io/files";
import { nearestFirst, rawText, type SourceTree, scanOf } from "./tree";

/** What the prelude stands for, and libraries whose headers are too large to be of use. */
const NEVER_READ =
  /^(?:.*\/)?(?:pybind11|nanobind|Eigen|boost|numpy|fmt|torch|ATen)\/[^.]*(?:\.h|\.hpp)?$|^(?:Python|structmember|pythoncapi_compat)\.h$/;

/** A project may have a file of such a name, which is on no include path. */
const SYSTEM_HEADER =
  /^(?:\w+|(?:std\w+|string|strings|math|time|ctype|errno|limits|float|assert|signal|unistd|fcntl|inttypes|memory|malloc|complex|locale|wchar|windows|io|datetime|endian)\.h|sys\/.*)$/;

const tokenized = new ParsedFiles<SourceFile>();

/** Opens the files of one module. Each that is read becomes a dependency of its stub. */
export class ModuleFiles implements Omit<Sources, "parse"> {
  private readonly opened = new Map<string, SourceFile>();
  private readonly texts = new Map<string, string>();

  constructor(
    private readonly main: string,
    private readonly tree: SourceTree,
    private readonly includeFolders: readonly string[],
    private readonly context: Context,
  ) {}

  file(path: string): SourceFile {
    const known = this.opened.get(path);
    if (known) return known;
    const text = this.textOf(path);
    const file = tokenized.of(path, text, () => new SourceFile(path, text));
    this.opened.set(path, file);
    return file;
  }

  open = ({ name, isQuoted, from }: Include): SourceFile | undefined => {
    const beside = isQuoted ? resolve(dirname(from.path), name) : undefined;
    const isOwn =
      beside &&
      isFile(beside) &&
      !/(?:^|\/)(?:pybind11|nanobind|Eigen)\/|pythoncapi_compat/.test(name);
    if (isOwn) return this.file(beside);
    if (NEVER_READ.test(name) && !this.isProjectHeader(name, from)) return undefined;
    if (beside) this.context.dependOn(beside);
    const listed = this.includeFolders.map((folder) => resolve(folder, name)).find(isFile);
    const path =
      listed ??
      (!isQuoted && SYSTEM_HEADER.test(name) ? undefined : this.tree.find(name, from.path));
    return path === undefined ? undefined : this.file(path);
  };

  mentioning = (word: string, isAny: boolean): Iterable<SourceFile> => this.filesWith(word, isAny);

  /** A project may keep headers of its own in a folder that is named after the library. */
  private isProjectHeader(name: string, from: SourceFile): boolean {
    return (
      /.\/(?:pybind11|nanobind)\//.test(name) &&
      !name.includes("include/") &&
      this.tree.find(name, from.path) !== undefined
    );
  }

  private *filesWith(word: string, isAny: boolean): Iterable<SourceFile> {
    const use = new RegExp(String.raw`\b${word.replace(/\W/g, "\\$&")}\b`);
    const sources = nearestFirst(this.tree.sources, this.main);
    for (const path of sources) {
      // Another module's main file may have a helper of the same name.
      const { modules, usesPython } = scanOf(path);
      if (modules.length > 0 || !(usesPython || isAny)) continue;
      this.context.dependOn(path);
      const text =
        this.texts.get(path) ?? (this.context.isPreview ? this.textOf(path) : rawText(path));
      this.texts.set(path, text);
      if (use.test(text)) yield this.file(path);
    }
    // It may yet be written, in any file.
    this.context.dependOn(dirname(this.main));
  }

  /** Comments in C often have a legacy encoding, which a compiler does not mind. */
  private textOf(path: string): string {
    try {
      return this.context.readSource(path);
    } catch (error) {
      const raw = error instanceof Failure ? rawText(path) : "";
      if (raw && !raw.includes("\0")) return raw;
      if (path === this.main || !(error instanceof Failure)) throw error;
      this.context.report({ ...error.finding, severity: "warning" });
      return "";
    }
  }
}
