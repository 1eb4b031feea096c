import { readFileSync } from "node:fs";
import { join } from "node:path";
import { compilePyo3 } from "../support/cargo";
import { compile, hasBoost } from "../support/compile";
import { hasProgram } from "../support/judges";

export const fixture = (name: string) =>
  readFileSync(join(__dirname, "fixtures/systems", name), "utf8");

const zoo = (name: string) => fixture("zoo.cpp").replace("MODULE_NAME", name);

/** How to build one sample for each binding system, by the name of its top-level module. */
export const SAMPLES: Record<string, { needs?: [string, boolean]; build(folder: string): string }> =
  {
    zoo: { build: (folder) => compile("pybind11", "zoo", zoo("zoo"), folder) },
    old_zoo: { build: (folder) => compile("pybind11-2.10", "old_zoo", zoo("old_zoo"), folder) },
    tiny: { build: (folder) => compile("nanobind", "tiny", fixture("tiny.cpp"), folder) },
    shop: { build: (folder) => compile("c", "shop._capi", fixture("capi.c"), folder) },
    grid: { build: (folder) => compile("cython", "grid", fixture("grid.pyx"), folder) },
    shapes: { build: (folder) => compile("swig", "shapes", fixture("shapes.i"), folder) },
    clips: {
      needs: ["Boost.Python", hasBoost()],
      build: (folder) => compile("boost", "clips", fixture("clips.cpp"), folder),
    },
    ledger: {
      needs: ["cargo", hasProgram("cargo")],
      build: (folder) => compilePyo3("ledger", { "src/lib.rs": fixture("ledger.rs") }, folder),
    },
  };
