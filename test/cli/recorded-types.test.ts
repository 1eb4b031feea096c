import { afterAll, beforeAll, expect, test } from "vitest";
import { dedent, Folder } from "../support/folder";
import { PYTHON, pyrightErrors } from "../support/judges";

/** A module, the calls that are recorded, and lines that its stub then has. */
const CASES: Record<string, [source: string, calls: string, ...lines: string[]]> = {
  "a container is as wide as the body allows": [
    `
    def total(prices): return sum(each.real for each in prices)
    def lookup(table, key): return table[key].strip()
    def grow(items): items.append(1)`,
    "total([1.5]); lookup({'a': 'b'}, 'a'); grow([2])",
    "def total(prices: Iterable[float]) -> float: ...",
    "def lookup(table: Mapping[str, str], key: str) -> str: ...",
    "def grow(items: list[int]) -> None: ...",
  ],
  "siblings become their base, and a class the widest base that serves": [
    `
    class Shape:
        def area(self): return 1
    class Disc(Shape):
        def roll(self): ...
    class Square(Shape): ...
    def measure(shape): shape.area()
    def push(shape): shape.roll()
    def make(name): return globals()[name]()
    def report(error): print(error.args)`,
    "measure(Disc()); push(Disc()); make('Disc'); make('Square'); report(KeyError())",
    "def measure(shape: Shape) -> None: ...",
    "def push(shape: Disc) -> None: ...",
    "def make(name: str) -> Shape: ...",
    "def report(error: BaseException) -> None: ...",
  ],
  "mocks, test classes, calls that raised and a lone None count for nothing": [
    `
    def send(client): return client.go()
    def greet(user=None, title=None): ...
    def half(number): return number.real`,
    `
    from unittest.mock import Mock
    class Fake:
        def go(self): return 1
    send(Mock()); send(Fake()); greet(None, 'Dr'); half(1)
    try: half('a')
    except AttributeError: pass`,
    "def send(client): ...",
    "def greet(user=None, title: str | None = None) -> None: ...",
    "def half(number: int) -> int: ...",
  ],
  "what may take more than the run shows stays unknown": [
    `
    def keep(value): SEEN.append(value)
    def index(at): return at.indices(1) if hasattr(at, "indices") else None
    def encode(body):
        if isinstance(body, str): body = body.encode()
        SEEN.append(body)
    def restore(state): print(list(state))
    SEEN = []`,
    "keep(1); keep('a'); index(1); encode('a'); restore([1]); restore({'a': 1}); restore({(): 1})",
    "def restore(state: Iterable[Incomplete]) -> None: ...",
    "def keep(value) -> None: ...",
    "def index(at): ...",
    "def encode(body) -> None: ...",
  ],
  "annotations and certain inferences win, and a refuted inference gives way": [
    `
    def written(x: float) -> object: return x
    def some(flag): return "a" if flag else None
    def unseen(x): return x.real if x else None
    class Entry:
        def __init__(self):
            self.used = False
            self.name = "a"
        def show(self): return bool(self.used), len([self.name])
    def use(entry): setattr(entry, "used", [1]), setattr(entry, "name", None)`,
    "written(1); some(True); unseen(1); entry = Entry(); use(entry); entry.show()",
    "def written(x: float) -> object: ...",
    "def some(flag: bool) -> str | None: ...",
    "def unseen(x: int) -> int | None: ...",
    "used: bool | Incomplete",
    "name: str | None",
  ],
  "attributes, generators, coroutines and the items of *args": [
    `
    import json
    class Store:
        def __init__(self, text): self.rows = json.loads(text)
        def __iter__(self): yield from self.rows
    async def load(text): return json.loads(text)
    def add(*parts):
        for part in parts: part.strip()
    def show(*anything): print(*anything)`,
    "import asyncio; list(Store('[1]')); asyncio.run(load('1.5')); add('a'); show(1)",
    "rows: list[int]",
    "def __iter__(self) -> Iterator[int]: ...",
    "async def load(text: str | bytes | bytearray) -> float: ...",
    "def add(*parts: str) -> None: ...",
    "def show(*anything) -> None: ...",
  ],
  "a result that follows an argument gives a type variable": [
    `
    import marshal
    def clone(value): return eval(repr(value))
    def last(items):
        found = [each for each in items]
        return eval("found[-1]")
    def size(value): return eval("1")`,
    "clone(1); clone('a'); clone([1]); last([1]); last(['a']); size(1); size('a'); size([1])",
    "def clone(value: _T) -> _T: ...",
    "def last(items: Iterable[_T]) -> _T: ...",
    "def size(value) -> int: ...",
  ],
  "or overloads": [
    `
    def trim(text): return text.strip().lower()
    def flip(value):
        if isinstance(value, str): return int(value)
        if isinstance(value, int): return str(value)
        raise TypeError
    def read(size=1, raw=False): return b"" if raw else ""
    def unsure(value):
        if isinstance(value, str): return int(value)
        if isinstance(value, int): return str(value)
        raise TypeError`,
    "trim('a'); trim(b'a'); flip('1'); flip(1); read(); read(raw=True); unsure('1')",
    "def trim(text: str) -> str: ...",
    "def trim(text: bytes) -> bytes: ...",
    "def flip(value: str) -> int: ...",
    "def flip(value: int) -> str: ...",
    "def read(size: int = 1, raw: Literal[False] = False) -> str: ...",
    "def read(size: int, raw: Literal[True]) -> bytes: ...",
    "def read(size: int = 1, *, raw: Literal[True]) -> bytes: ...",
    "def read(size: int = 1, *, raw: bool): ...",
    "def unsure(value: str | int): ...",
  ],
  "behind a decorator, what the body sees is not what callers do": [
    `
    def parsing(function): return lambda text: str(function(int(text)))
    @parsing
    def double(number): return number.real
    def showing(function): return lambda *args, **kwargs: str(function(*args, **kwargs))
    @showing
    def load(name): return eval("1")`,
    "double('1'); load('a')",
    "def double(number): ...",
    "def load(name: str): ...",
  ],
};

const folder = new Folder();
const cases = Object.entries(CASES).map(([title, [source, calls, ...lines]], at) => ({
  title,
  source,
  calls,
  lines,
  name: `case${at}`,
}));

beforeAll(() => {
  for (const { name, source, calls } of cases)
    folder.write({
      [`src/${name}.py`]: source,
      [`src/test_${name}.py`]: `from ${name} import *\n${dedent(calls)}\n`,
    });
  const program = `import sys; sys.path.insert(0, 'src'); import ${cases.map(({ name }) => `test_${name}`)}`;
  expect(folder.stubwright("trace", "-o", "seen.json", "--", PYTHON, "-c", program)).toMatchObject({
    code: 0,
  });
  const sources = cases.map(({ name }) => `src/${name}.py`);
  expect(
    folder.stubwright("generate", ...sources, "--type-info", "seen.json", "-o", "out").code,
  ).toBe(0);
});
afterAll(() => folder.remove());

test.for(cases)("$title", ({ name, lines }) => {
  const stub = folder.read(`out/${name}.pyi`);
  const written = stub.split("\n").map((line) => line.trim());
  expect(
    lines.filter((line) => !written.includes(line)),
    stub,
  ).toEqual([]);
});

test("pyright accepts the stubs, and the run contradicts none of them", () => {
  expect(pyrightErrors(folder.path("out"))).toEqual([]);
  const flags = ["--stubs", "out", "--search-path", "src", "--python", PYTHON];
  const { said } = folder.stubwright(
    "verify",
    ...cases.map(({ name }) => name),
    ...flags,
    "--type-info",
    "seen.json",
  );
  expect(said).toMatch(/The run shows \d\d/);
  expect(said).not.toContain("run-mismatch");
});
