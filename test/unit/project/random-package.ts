/** Random small packages whose modules lean on each other, and random changes to them. */

export type Files = Map<string, string[]>;

const MODULES = ["a", "b", "c", "sub/__init__", "sub/a", "sub/d", "sub/inner/e"];
/** Some are also the names of submodules, so that a binding can shadow one. */
const NAMES = ["f", "g", "K", "L", "_H", "_h", "v", "a", "b", "d", "sub"];
const TARGETS = ["pkg", "pkg.a", "pkg.b", "pkg.c", "pkg.sub", "pkg.sub.a", "pkg.sub.d"];
const VALUES = ["1", "'text'", "None", "[1.5]", "b''"];

export class RandomPackage {
  readonly files: Files = new Map();

  constructor(private seed: number) {
    for (const module of ["__init__", ...MODULES]) this.files.set(`pkg/${module}.py`, this.body());
  }

  /** Makes one change, and gives the files or folders that an editor would report. */
  change(): string[] {
    const { files } = this;
    const path = this.pick([...files.keys()]);
    const lines = files.get(path) ?? [];
    const other = `pkg/${this.pick(["__init__", "a/__init__", ...MODULES])}.py`;
    const at = this.below(lines.length);
    const roll = this.below(20);
    if (roll < 7) lines.splice(at, 1, this.statement());
    else if (roll < 11) lines.splice(at, 0, this.statement());
    else if (roll < 12) lines.splice(at, 1);
    else if (roll < 14) {
      // The least edit: one value, docstring or default.
      files.set(
        path,
        lines.map((line) => line.replace(/\b1\b|'text'|None/, () => this.pick(VALUES))),
      );
    } else if (roll < 15) {
      const mended = lines.filter((line) => line !== "def broken(:");
      files.set(path, mended.length < lines.length ? mended : [...lines, "def broken(:"]);
    } else if (roll < 16 && files.size > 3) files.delete(path);
    else if (roll < 17) {
      files.delete(path);
      files.set(other, lines);
      return [path, other];
    } else if (roll < 18) return this.renameFolder();
    else {
      files.set(other, this.body());
      return [other];
    }
    return [path];
  }

  private renameFolder(): string[] {
    const inside = (folder: string) =>
      [...this.files.keys()].filter((path) => path.startsWith(`${folder}/`));
    const [from, to] = inside("pkg/b").length > 0 ? ["pkg/b", "pkg/sub"] : ["pkg/sub", "pkg/b"];
    const moved = inside(from).map((path) => {
      const target = path.replace(from, to);
      this.files.set(target, this.files.get(path) ?? []);
      this.files.delete(path);
      return target;
    });
    return [from, ...moved];
  }

  private body(): string[] {
    return [
      "import sys, pkg",
      ...Array.from({ length: 4 + this.below(8) }, () => this.statement()),
    ];
  }

  private statement(): string {
    const name = () => this.pick(NAMES);
    const target = () => this.pick(TARGETS);
    const used = () => this.pick([name(), name(), `${target()}.${name()}`, `${name()}.${name()}`]);
    const value = () =>
      this.pick([this.pick(VALUES), used(), `${used()}()`, `${used()}()`, `${used()}().m()`]);
    const doc = () => this.pick(["", "", '"""Is 1."""; ']);
    return this.pick([
      () => `from ${target()} import ${name()}`,
      () => `from ${target()} import ${name()}, ${name()} as ${name()}`,
      () => `from ${target()} import *`,
      () => `from . import ${name()}`,
      () => `import ${target()}`,
      () => `def ${name()}(): ${doc()}return ${value()}`,
      () => `def ${name()}(): return ${this.pick(VALUES)}`,
      () => `def ${name()}(x: ${used()}, y=1) -> ${used()}: ${doc()}pass`,
      () => `def ${name()}(**kwargs): return ${used()}(**kwargs)`,
      () => `def ${name()}(x): return ${this.pick(["x.k", "x.m()", `${used()}(x)`, "[x]"])}`,
      () => `def ${name()}(): return ${used()}(${value()})`,
      () => `class ${name()}:\n    def __init__(self, n=1): self.k = ${this.pick(["n", value()])}`,
      () => `class ${name()}:\n    def m(self, n=1): ${doc()}return ${value()}`,
      () => `class ${name()}(${used()}):\n    def m(self, n=1): return super().m()`,
      () => `class ${name()}(${used()}):\n    m = ${used()}.m\n    k = ${value()}`,
      () => `${name()} = ${value()}`,
      () => `__all__ = ["${name()}", "${name()}"]`,
      () => `__all__ = ["${name()}"] + ${this.pick([target(), "[*dir()]; pkg"])}.__all__`,
      () => `if sys.version_info >= (3, 12):\n    def ${name()}(): return ${value()}`,
      () => this.pick(["def __getattr__(name): ...", "pass", "pass"]),
    ])();
  }

  private pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)] as Item;
  }

  private below(limit: number): number {
    this.seed = (Math.imul(this.seed, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.seed / 2 ** 32) * limit);
  }
}
