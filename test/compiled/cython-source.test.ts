import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { compile } from "../support/compile";
import { Folder } from "../support/folder";
import { pyrightErrors, runPython } from "../support/judges";

const fixture = join(__dirname, "fixtures/cython");
const sources = Object.fromEntries(
  readdirSync(fixture).map((name) => [name, readFileSync(join(fixture, name), "utf8")]),
);
const folder = new Folder();

/** What Cython adds for doctests, pickling and cimporting. Nobody calls these, so no stub has them. */
const INTERNALS = String.raw`.*\.__(test|pyx_capi|reduce_cython|setstate_cython)__`;

beforeAll(() => {
  folder.write({ ...sources, "internals.txt": INTERNALS });
  const { code, said } = folder.stubwright(
    "generate",
    "ring.pyx",
    "pure.py",
    "-o",
    "out",
    "--strict",
  );
  expect(code, said).toBe(0);
});
afterAll(() => folder.remove());

test("stubtest accepts the stubs that were made from source alone", () => {
  const { "ring.pyx": ring, "pure.py": pure, ...parts } = sources;
  compile("cython", "ring", ring, folder.path("built"), parts);
  compile("cython", "pure", pure, folder.path("built"));
  const args = ["-m", "mypy.stubtest", "ring", "pure", "--allowlist", folder.path("internals.txt")];
  const { code, said } = runPython(args, folder.path("built"), { MYPYPATH: folder.path("out") });
  expect(said).toContain("no issues found in 2 modules");
  expect(code).toBe(0);
});

test("pyright accepts right calls and refuses wrong ones", () => {
  folder.write({
    "out/use.py": `
      from typing import Any, assert_type
      import pure
      import ring
      from ring import Kind, Ring

      one = Ring(3)
      one.items = range(3)
      assert_type((one.step(), one.peek(), one.load, one.items), tuple[int, int, float, list[int]])
      assert_type((one.up(), one + 1, list(one)), tuple[Ring | None, Ring, list[int]])
      one.limit = 2  # pyright: ignore
      one.secret  # pyright: ignore
      one.hidden  # pyright: ignore
      1 + one  # pyright: ignore
      Ring.of(Kind.LARGE)
      ring.Cell(1, mark="y")
      ring.Cell()  # pyright: ignore
      assert_type(ring.Size(1).height, float)
      assert_type(ring.Plain(1).count, int)

      ring.link(one, None, None)
      ring.link(None)  # pyright: ignore
      assert_type(ring.total(memoryview(b""), 2), float)
      assert_type((ring.twice(1), ring.twice(1.0)), tuple[int, float])
      assert_type(ring.index(iter([b"a"])), dict[bytes, tuple[int, float]])
      assert_type((ring.as_float(), ring.origin()), tuple[float, dict[str, Any]])
      assert_type((ring.halves(1), ring.largest()), tuple[tuple[int, float], Kind])
      assert_type((ring.labs(1), ring.helper(), ring.FAILURE, ring.ANSWER), tuple[int, bool, int, int])
      ring.created  # pyright: ignore
      ring.invisible  # pyright: ignore

      vector = pure.Vector(1)
      assert_type((vector.x, vector.rank, vector.norm()), tuple[float, int, float])
      assert_type(pure.fill(memoryview(b""), 1), float)
      pure.fill(memoryview(b""), "1")  # pyright: ignore
      vector.scratch  # pyright: ignore
      vector.square  # pyright: ignore
      pure.calls  # pyright: ignore
    `,
  });
  expect(pyrightErrors(folder.path("out"))).toEqual([]);
});
