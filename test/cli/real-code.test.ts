import { expect, test } from "vitest";
import { folderWith } from "../support/folder";
import { pyrightErrors, runPython } from "../support/judges";

const folderOf = (name: string) =>
  runPython(["-c", `import ${name}, os; print(os.path.dirname(${name}.__file__))`]).stdout.trim();

test("real packages give stubs that pyright and mypy accept, ruff leaves alone, and a second run keeps", () => {
  const folder = folderWith();
  const args = [
    "generate",
    ...["click", "requests", "jinja2", "dateutil"].map(folderOf),
    "-o",
    "out",
  ];
  expect(folder.stubwright(...args).code).toBe(0);
  expect(folder.stubwright(...args, "--check").code).toBe(0);
  expect(
    runPython(["-m", "ruff", "format", "--isolated", "--no-cache", "--check", "out"], folder.root)
      .code,
  ).toBe(0);
  const mypy = runPython(
    ["-m", "mypy", "--ignore-missing-imports", "--cache-dir", ".cache", "out"],
    folder.root,
  );
  expect(mypy.said).toContain("Success");
  // Some optional dependencies are not installed.
  const errors = pyrightErrors(folder.path("out"), "3.11").filter(
    (error) => !error.includes("could not be resolved"),
  );
  expect(errors).toEqual([]);
});

test("every module of the standard library gives a stub that Python parses", () => {
  const folder = folderWith();
  const excluded = ["test", "idle_test", "lib2to3", "lib-dynload", "config-*"].flatMap((name) => [
    "--exclude",
    name,
  ]);
  const run = folder.stubwright(
    "generate",
    folderOf("os"),
    "-o",
    "out",
    "--no-config",
    ...excluded,
  );
  expect(run.said).toMatch(/^\d{3} stubs: \d{3} written\.$/m);
  expect(run.code).toBe(0);
  const script =
    "import pathlib\nfor p in pathlib.Path('out').rglob('*.pyi'): compile(p.read_bytes(), p, 'exec')";
  expect(runPython(["-c", script], folder.root)).toMatchObject({ code: 0, said: "" });
});
