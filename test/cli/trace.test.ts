import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { CLI, type Folder, folderWith } from "../support/folder";
import { OTHER_PYTHONS, PYTHON } from "../support/judges";

const trace = (folder: Folder, ...command: string[]) =>
  folder.stubwright("trace", "-o", "seen.json", "--", ...command);

/** Each sample as `label types`, and each attribute as `path: type`. */
function recorded(folder: Folder): string[] {
  return JSON.parse(folder.read("seen.json")).modules.flatMap(({ functions, attributes }) => [
    ...Object.entries<{ seen: string[] }>(functions).flatMap(([label, { seen }]) =>
      seen.map((each) => `${label.split("(")[0]}${each}`),
    ),
    ...Object.entries<string[]>(attributes).map(([path, types]) => `${path}: ${types.join(", ")}`),
  ]);
}

const ECHO = "def echo(value):\n    return value\n";

describe.each([PYTHON, ...OTHER_PYTHONS])("the recorder in %s", (python) => {
  test("sees every kind of call", () => {
    const folder = folderWith({
      "lib.py": `
        import asyncio
        def in_thread(x): return x
        def in_child(x): return x
        def in_pool(x): return x
        def shapes(a, b=None, *rest, c=1, **more): return a
        def fails(x):
            if x == 1: raise ValueError
        def count(n):
            yield None
            yield n
        def breaks():
            yield 1
            raise ValueError
        async def wait(x):
            await asyncio.sleep(0)
            return [x]
        async def stream():
            await asyncio.sleep(0)
            yield b""
        class Box:
            __slots__ = ("item", "__dict__")
            def __init__(self, item):
                self.item = item
                self.__size = 1.5
            @property
            def size(self): return self.__size
            @size.deleter
            def size(self): pass
            @classmethod
            def empty(cls): return cls(None)
            @staticmethod
            def plain(x): return x`,
      "drive.py": `
        import asyncio, multiprocessing, subprocess, sys, threading
        from unittest import mock
        import lib
        class Local(lib.Box): ...
        async def main():
            await lib.wait(1)
            async for _ in lib.stream(): pass
        if __name__ == "__main__":
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                pool.map(lib.in_pool, [1.5])
            thread = threading.Thread(target=lib.in_thread, args=({"key": (1, "secret")},))
            thread.start(), thread.join()
            subprocess.run([sys.executable, "-c", "import lib; lib.in_child({b''})"])
            lib.shapes([], 1, "a", 2, d=Local)
            lib.shapes(mock.Mock())
            lib.fails("a")
            for call in (lambda: lib.fails(1), lambda: list(lib.breaks())):
                try: call()
                except ValueError: pass
            list(lib.count(1))
            asyncio.run(main())
            box = Local("a")
            box.size, lib.Box.empty(), box.plain(box)
            del box.size`,
    });
    expect(trace(folder, python, "drive.py")).toMatchObject({ code: 0, stdout: "" });
    expect(recorded(folder)).toEqual([
      "Box.__init__(None) -> None",
      "Box.__init__(str) -> None",
      "Box.empty() -> lib:Box",
      "Box.plain(lib:Box) -> lib:Box",
      "Box.size() -> float",
      "breaks() -> int",
      "count(int) -> None",
      "count(int) -> int",
      "fails(str) -> None",
      "in_child(set[bytes]) -> set[bytes]",
      "in_pool(float) -> float",
      "in_thread(dict[str, tuple[int, str]]) -> dict[str, tuple[int, str]]",
      "shapes(list[], int, int | str, =int, type[lib:Box]) -> list[]",
      "shapes(mock, =None, Never, =int, Never) -> mock",
      "stream() -> bytes",
      "wait(int) -> list[int]",
      "Box._Box__size: float",
      "Box.item: None, str",
    ]);
    expect(folder.read("seen.json")).not.toMatch(new RegExp(`secret|${folder.root.slice(-6)}`));
  });

  test("runs none of the program's code, and changes nothing that it does", () => {
    const folder = folderWith({
      "lib.py": `
        def echo(value): return value
        def drop(value, gone):
            del value
            return list(gone)
        def deep(n): return deep([[[n]]])
        class Holder:
            def put(self, value): self.value = value`,
      "site/sitecustomize.py": "print('own sitecustomize')\n",
      "drive.py": `
        import sys, lib
        def loud(name): return lambda *args: print("called", name)
        NAMES = "repr str len iter next eq hash bool getattr getitem instancecheck".split()
        hooks = {f"__{name}__": loud(name) for name in NAMES}
        Meta = type("Meta", (type,), hooks)
        for base in (object, list, dict, tuple, lib.Holder):
            value = Meta("Odd", (base,), {**hooks, "__class__": property(loud("class"))})()
            lib.echo(value), lib.echo([value]), lib.echo(type(value)), lib.Holder().put(value)
        value.put(1)
        print(list(lib.echo(each for each in "ab")))
        gone = []
        class Mortal:
            def __del__(self): gone.append(1)
        mortals = [Mortal()]
        lib.drop(mortals.pop(), [])
        print(gone)
        try: lib.deep(0)
        except RecursionError: print("too deep")
        print(sys.path, sys.gettrace())
        sys.exit(7)`,
    });
    const run = (...command: string[]) => {
      const env = { ...process.env, PYTHONPATH: folder.path("site") };
      const [program = "", ...args] = [...command, python, "drive.py"];
      const { status, stdout } = spawnSync(program, args, {
        cwd: folder.root,
        env,
        encoding: "utf8",
      });
      return { status, stdout };
    };
    const plain = run();
    expect(plain).toMatchObject({
      status: 7,
      stdout: expect.stringMatching(/^own site.*too deep/s),
    });
    expect(run(process.execPath, CLI, "trace", "-o", "seen.json", "--")).toEqual(plain);
    expect(recorded(folder)).toContain("echo(generator) -> generator");
  });

  test("samples a settled function less, notices a new type, and survives a crash", () => {
    const folder = folderWith({
      "lib.py": ECHO,
      "drive.py": `
        import os, lib
        def later(): lib.echo("a")
        for number in range(20000): lib.echo(number)
        later()
        os._exit(9)`,
    });
    expect(trace(folder, python, "drive.py").code).toBe(9);
    expect(recorded(folder)).toEqual(["echo(int) -> int", "echo(str) -> str"]);
    expect(Number(/"calls": (\d+)/.exec(folder.read("seen.json"))?.[1])).toBeLessThan(400);
  });
});

test("pytest's workers are recorded beside coverage.py, and the tests are not", () => {
  const folder = folderWith({
    "lib.py": ECHO,
    "test_lib.py": `
      import lib
      class Fake: ...
      def test_one(): assert lib.echo(1)
      def test_two(): assert lib.echo(Fake())`,
  });
  expect(trace(folder, PYTHON, "-m", "pytest", "-q", "-n", "1").code).toBe(0);
  expect(recorded(folder)).toEqual(["echo(int) -> int", "echo(mock) -> mock"]);
  expect(trace(folder, PYTHON, "-m", "coverage", "run", "-m", "pytest", "-q").said).toMatch(
    /Recorded 2 calls/,
  );
  expect(trace(folder, PYTHON, "-m", "coverage", "report").stdout).toMatch(/^lib\.py .* 100%/m);
});

test.skipIf(process.platform === "win32")("Ctrl-C keeps what was seen", async () => {
  const folder = folderWith({ "lib.py": ECHO });
  const program = "import lib, time; lib.echo(1); print(flush=True); time.sleep(600)";
  const args = [CLI, "trace", "-o", "seen.json", "--", PYTHON, "-c", program];
  const child = spawn(process.execPath, args, { cwd: folder.root });
  await once(child.stdout, "data");
  child.kill("SIGINT");
  expect((await once(child, "exit"))[0]).toBe(130);
  expect(recorded(folder)).toEqual(["echo(int) -> int"]);
});

test("a second run adds to the record, and an edit outdates only its own function", () => {
  const source = "def one(x):\n    return x.real\ndef two(x):\n    return x.real\n";
  const folder = folderWith({ "lib.py": source });
  trace(folder, PYTHON, "-B", "-c", "import lib; lib.one(1); lib.two(1)");
  trace(folder, PYTHON, "-B", "-c", "import lib; lib.one(1.5)");
  expect(recorded(folder)).toEqual(["one(float) -> float", "one(int) -> int", "two(int) -> int"]);

  folder.write({ "lib.py": source.replace("x.real", "x.name") });
  const { said } = folder.stubwright("generate", "lib.py", "--type-info", "seen.json");
  expect(said).toMatch(/Dropped what no longer fits of 1 record\./);
  expect(folder.read("lib.pyi")).toContain("def one(x): ...\ndef two(x: int) -> int: ...");
  expect(trace(folder, PYTHON, "-B", "-c", "import lib, os; lib.one(os)").said).toMatch(
    /Dropped 1 record/,
  );
  expect(recorded(folder)).toEqual(["one(module) -> str", "two(int) -> int"]);
});

test.for([
  [{ "seen.json": "[]" }, [PYTHON, "-c", "open('ran', 'w')"], 2, /seen.json: .*no record of/],
  [{ "seen.json": '{"stubwright_trace": 2}' }, [PYTHON, "-c", "open('ran', 'w')"], 2, /Upgrade/],
  [{}, ["no-such-program"], 2, /no-such-program: .*cannot be started/],
  [{}, [PYTHON, "-I", "-c", "pass"], 0, /no Python loaded the recorder/],
  [{}, [PYTHON, "-c", "pass"], 0, /imported no module from here/],
] as const)("%j with %j is explained", ([files, command, code, message]) => {
  const folder = folderWith(files);
  expect(trace(folder, ...command)).toMatchObject({ code, said: expect.stringMatching(message) });
  expect(existsSync(folder.path("ran"))).toBe(false);
  for (const [name, text] of Object.entries(files)) expect(folder.read(name)).toBe(text);
});

test("verify reports what a run contradicts, and nothing that a record cannot tell", () => {
  const folder = folderWith({
    "lib.py": `
      def takes(x, marker=object()): pass
      def gives(): return None
      def items(): yield "a"
      def pick(x): return x
      def fine(mode, user, each, call, many, cached, key, both): return iter([mode])
      def edited(): return 1
      class Box:
          def __init__(self): self.size = 1.5
          def __iter__(self): yield 1
          @property
          def name(self): return b""`,
    "out/lib.pyi": `
      from collections.abc import Hashable, Iterator
      from functools import partial
      from typing import Literal, NewType, Protocol, TypeVar, overload
      _User = NewType("_User", int)
      _N = TypeVar("_N", bound=float)
      def takes(x: list[int], marker: int = ...) -> None: ...
      def gives() -> int: ...
      def items() -> Iterator[int]: ...
      @overload
      def pick(x: int) -> int: ...
      @overload
      def pick(x: str) -> bytes: ...
      def fine(mode: Literal["r"], user: _User, each: _N, call: partial[int], many: zip[int], cached: _Cached, key: Hashable, both: Box) -> Iterator[str]: ...
      def edited() -> str: ...
      class Box:
          size: int
          def __init__(self) -> None: ...
          def __iter__(self) -> Iterator[int]: ...
          @property
          def name(self) -> str: ...
      class _Cached(Protocol):
          hits: int
          def __call__(self) -> int: ...`,
    "drive.py": `
      import functools, lib
      from unittest.mock import Mock
      class Both(dict, lib.Box): ...
      lib.takes(["a"]), lib.takes(Mock()), lib.gives(), list(lib.items()), lib.pick(1), lib.pick("a")
      lib.fine("r", 1, 2, functools.partial(int), zip(), len, len, Both())
      lib.edited(), list(lib.Box()), lib.Box().name`,
    "allowed.txt": "lib.gives\n",
    "pyannotate.json": "[]",
  });
  trace(folder, PYTHON, "-B", "drive.py");
  folder.write({ "lib.py": folder.read("lib.py").replace("return 1", "return 'a'") });
  const verify = (...args: string[]) =>
    folder.stubwright("verify", "lib", "--stubs", "out", "--python", PYTHON, ...args);
  const { code, stdout, said } = verify("--type-info", "seen.json");
  expect(code).toBe(1);
  expect(stdout.trimEnd().split("\n")).toEqual(
    [
      "out/lib.pyi:6:5: run-mismatch `lib.takes` takes `list[int]` for `x`, but a run passed `list[str]`.",
      "out/lib.pyi:7:5: run-mismatch `lib.gives` returns `int`, but in a run it returned `None`.",
      "out/lib.pyi:8:5: run-mismatch `lib.items` returns `Iterator[int]`, but in a run it yielded `str`.",
      "out/lib.pyi:10:5: run-mismatch `lib.pick` for `(str)` returns `bytes`, but in a run it returned `str`.",
      "out/lib.pyi:16:5: run-mismatch `lib.Box.size` is declared as `int`, but in a run it was `float`.",
      "out/lib.pyi:20:9: run-mismatch `lib.Box.name` is declared as `str`, but in a run it was `bytes`.",
    ].map((line) => line.replace("/", process.platform === "win32" ? "\\" : "/")),
  );
  expect(said).toMatch(/The run shows 9 of .* 1 more has changed since/);
  expect(verify("--type-info", "pyannotate.json").code).toBe(2);
  folder.write({ "stubwright.toml": 'type_info = ["pyannotate.json", "seen.json"]\n' });
  expect(verify("--allowlist", "allowed.txt").said).toMatch(/: 5 findings\./);
});

test("merge fills the gaps of a hand-written stub, with names that it has", () => {
  const folder = folderWith({
    "lib.py": `
      class Hidden: ...
      def total(prices, unit, hidden):
          return sum(price.real for price in prices)`,
    "stubs/lib.pyi": "def total(prices, unit: bytes, hidden) -> float: ...  # mine\n",
  });
  trace(folder, PYTHON, "-c", "import lib; lib.total([1.5], 'kg', lib.Hidden())");
  expect(folder.stubwright("merge", "-s", "stubs", "--type-info", "seen.json").code).toBe(0);
  expect(folder.read("stubs/lib.pyi")).toBe(
    "from collections.abc import Iterable\n\ndef total(prices: Iterable[float], unit: bytes, hidden) -> float: ...  # mine\n",
  );
});
