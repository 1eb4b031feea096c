import { dirname, relative, sep } from "node:path";
import type Picomatch from "picomatch";
import type { Config } from "./config/options";
import { isInside } from "./io/files";
import { isPassedOver, isTestOrScript } from "./io/walk";

/** Which files the `include` and `exclude` globs take in. A glob that matches a folder covers all of it. */
export class Coverage {
  private readonly included: ((path: string) => boolean) | undefined;
  private readonly excluded: ((path: string) => boolean) | undefined;

  constructor(
    private readonly root: string,
    private readonly config: Config,
  ) {
    this.included = this.matcherFor(config.include);
    this.excluded = this.matcherFor(config.exclude);
  }

  isExcluded(path: string): boolean {
    return this.excluded?.(path) ?? false;
  }

  /** Whether a glob of `include` asks for the file. */
  isIncluded(path: string): boolean {
    return this.included?.(path) ?? false;
  }

  /** Whether `generate` with no arguments takes the file in. */
  covers(path: string): boolean {
    const { root, config } = this;
    if (!isInside(path, root) || this.isExcluded(path)) return false;
    if (this.included) return this.included(path);
    if (config.modules.length + config.packages.length > 0 || isTestOrScript(path)) return false;
    for (let folder = dirname(path); folder.length > root.length; folder = dirname(folder)) {
      if (isPassedOver(folder) || isTestOrScript(folder)) return false;
    }
    return true;
  }

  private matcherFor(globs: readonly string[]): ((path: string) => boolean) | undefined {
    if (globs.length === 0) return undefined;
    const picomatch: typeof Picomatch = require("picomatch");
    const patterns = globs.flatMap((written) => {
      const glob = written.replaceAll("\\", "/").replace(/^\.\/|\/$/g, "");
      // As in `.gitignore`, a glob with no slash matches at any depth.
      const anchored = written.includes("/") ? glob : `**/${glob}`;
      return glob === "." || glob === "" ? ["**"] : [anchored, `${anchored}/**`];
    });
    const matches = picomatch(patterns, { dot: true });
    return (path) =>
      matches(
        relative(this.root, path)
          .replaceAll(sep, "/")
          .replace(/^(\.\.\/)+/, ""),
      );
  }
}
