import { readFileSync } from "node:fs";
import { join } from "node:path";
import { globSync } from "tinyglobby";
import { afterAll, beforeAll, expect, test } from "vitest";
import { cargoManifest, compilePyo3 } from "../support/cargo";
import { Folder } from "../support/folder";
import { hasProgram, need, pyrightErrors, runPython } from "../support/judges";

const fixture = join(__dirname, "fixtures/pyo3");
const sources = Object.fromEntries(
  globSync("src/**", { cwd: fixture })
    .sort()
    .map((path) => [path, readFileSync(join(fixture, path), "utf8")]),
);
const folder = new Folder();

beforeAll(() => {
  folder.write({ ...sources, "Cargo.toml": cargoManifest("zoo") });
  const { code, said } = folder.stubwright("generate", "Cargo.toml", "-o", "out", "--strict");
  expect(code, said).toBe(0);
});
afterAll(() => folder.remove());

test("stubtest accepts the stubs that were made from source alone", (context) => {
  need(context, hasProgram("cargo"), "cargo");
  compilePyo3("zoo", sources, folder.path("built"));
  const env = { MYPYPATH: folder.path("out") };
  const { code, said } = runPython(["-m", "mypy.stubtest", "zoo"], folder.path("built"), env);
  expect(said).toContain("no issues found in 2 modules");
  expect(code).toBe(0);
});

test("pyright accepts right calls and refuses wrong ones", () => {
  folder.write({
    "out/use.py": `
      from pathlib import Path
      from typing import assert_type
      import zoo
      from zoo.shapes import Shape, tallies

      assert_type(zoo.count(("a", "b"), limit=None), dict[str, int])
      zoo.count(words=["a"])  # pyright: ignore
      zoo.gather("key", 1, 2, last=3, colour="red")
      zoo.gather(1.5)  # pyright: ignore
      assert_type(zoo.convert(b"", "a", type={1}), tuple[bytes, Path, list[tuple[float, bool]]])
      assert_type(zoo.double_float(1), float)
      assert_type(zoo.module_name(), str)
      assert_type((zoo.LIMIT, zoo.CAT, zoo.__version__), tuple[int, int, str])
      zoo.never_added  # pyright: ignore
      zoo.only_with_feature  # pyright: ignore
      error: ValueError = zoo.ZooError()

      tally = zoo.Capped(3)
      tally.tags = ("a",)
      tally += 1
      assert_type(tally, zoo.Capped)
      assert_type((tally.upperBound, list(tally), tally**2), tuple[int, list[int], int])
      assert_type(tally < zoo.Tally.parse("1"), bool)
      tally.total = 2  # pyright: ignore
      assert_type(zoo.Diet.PLANTS_ONLY < zoo.Diet.Meat, bool)

      assert_type(tallies([Shape.Circle(), Shape.Segment(1, 2)]), list[zoo.Tally | None])
      assert_type(zoo.shapes.SIDES, int)

      def size(shape: Shape) -> None:
          match shape:
              case Shape.Circle(radius):
                  assert_type(radius, float)
              case Shape.Segment(start, _):
                  assert_type(start, int)
    `,
  });
  expect(pyrightErrors(folder.path("out"))).toEqual([]);
});
