import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fixAll } from "../../../server/src/checks/fixing";
import { RULES } from "../../../server/src/checks/rules";
import { disableFix } from "../../../server/src/checks/suppression";
import type { Finding } from "../../../server/src/model/finding";
import { Lines } from "../../../server/src/model/lines";
import { DEFAULT_CONFIG } from "../../../server/src/project/config/options";
import { fixText, lintText } from "../../../server/src/project/tasks/lint";
import { applyEdits } from "../../../server/src/stubs/edits";
import { parsePython } from "../../../server/src/syntax/parse";
import { dedent, folderWith } from "../../support/folder";

/** The text, each finding as its rule and the text under it, and the text after all fixes. */
type Case = [before: string, findings: string[], after?: string];

function marked(text: string, findings: Finding[]) {
  const lines = new Lines(text);
  return findings.map(({ rule, range }) =>
    `${rule} ${range && text.slice(lines.offset(range.start), lines.offset(range.end))}`.trim(),
  );
}

/** Every case must hold with each kind of line end. */
function check(path: string, [before, findings, after]: Case) {
  for (const end of ["\n", "\r\n", "\r"]) {
    const withEnds = (text: string) => `${dedent(text).trimEnd()}\n`.replaceAll("\n", end);
    const text = withEnds(before);
    expect(marked(text, lintText(path, text, DEFAULT_CONFIG))).toEqual(findings);
    expect(fixText(path, text, DEFAULT_CONFIG, { isUnsafe: true }).text).toBe(
      withEnds(after ?? before),
    );
  }
}

const sig = (parameters: string, field: string) =>
  `def f(${parameters}):\n    """Do é😀.\n\n    :sig: ${field}\n    :param a: It (or not.\n    """`;
const field = (parameters: string, before: string, findings: string[], after = before): Case => [
  sig(parameters, before),
  findings,
  sig(parameters, after),
];

describe("sources", () => {
  test.for<Case>([
    field(
      "a, b",
      "(Tuple[int, str) -> None",
      ["unbalanced-brackets ["],
      "(Tuple[int], str) -> None",
    ),
    field("a", "(Tuple[int, str) -> None", ["unbalanced-brackets ["], "(Tuple[int, str]) -> None"),
    field(
      "a",
      "(List[Dict[str, int) -> None",
      ["unbalanced-brackets ["],
      "(List[Dict[str, int]]) -> None",
    ),
    field("a", "(int -> None", ["unbalanced-brackets ("], "(int) -> None"),
    field("a", "(int] -> None", ["unbalanced-brackets ]"], "(int) -> None"),
    field("a", "(List[int]]) -> None", ["unbalanced-brackets ]"], "(List[int]) -> None"),
    field("a", "(int)) -> None", ["unbalanced-brackets )"], "(int) -> None"),
    field("a", "(int) -> List[int", ["unbalanced-brackets ["], "(int) -> List[int]"),
    field(
      "a, b",
      "int, str -> None",
      ["unbalanced-brackets int, str -> None"],
      "(int, str) -> None",
    ),
    field("a", "int) -> None", ["unbalanced-brackets int) -> None"], "(int) -> None"),
    field("a", "(int)-->str", ["wrong-arrow -->"], "(int) -> str"),
    field("a", "(int) - > str", ["wrong-arrow - >"], "(int) -> str"),
    field("a", "(int): str", ["wrong-arrow :"], "(int) -> str"),
    field("a", "(int) str", ["wrong-arrow s"], "(int) -> str"),
    field("a", "(int, str, bytes) -> None", ["type-count (int, str, bytes)"], "(int) -> None"),
    field("", "(int) -> None", ["type-count (int)"], "() -> None"),
    field(
      "a, b",
      "(int str) -> None",
      ["type-count (int str)", "unknown-type int str"],
      "(int, str) -> None",
    ),
    field("a, *rest, key", "(int, str) -> None", []),
    field("a, *rest", "(int, *str) -> None", []),
    field("a, b", "(...) -> None", []),
    field("a, b", "(\n        int,\n        str\n    )\n        -> None", []),
    field("a", "(b: int) -> None", ["unknown-parameter b"], "(a: int) -> None"),
    field("a", "(string) -> itn", ["unknown-type string", "unknown-type itn"], "(str) -> int"),
    field(
      "a",
      "(typing.Optinal[int]) -> x.y.Z",
      ["unknown-type typing.Optinal"],
      "(typing.Optional[int]) -> x.y.Z",
    ),
    field("a", "(Literal['nope']) -> 'Widget'", ["unknown-type Widget"]),
    field("a", "(List[float[4]]) -> None", ["invalid-subscript float[4]"], "(List[float]) -> None"),
    [
      'class Widget:\n    def f(self, a):\n        """:sig: (Widgte) -> None"""',
      ["unknown-type Widgte"],
      'class Widget:\n    def f(self, a):\n        """:sig: (Widget) -> None"""',
    ],
    [
      'class A:\n    """:sig: (int) => None"""\n    def __init__(self, a): ...',
      ["wrong-arrow =>"],
      'class A:\n    """:sig: (int) -> None"""\n    def __init__(self, a): ...',
    ],
    ["x = []  # sig: List[int", ["unbalanced-brackets ["], "x = []  # sig: List[int]"],
    [
      '"""Doc."""\nx = []  # type: List[int]  # noqa',
      ["unknown-type List"],
      '"""Doc."""\nfrom typing import List\nx = []  # type: List[int]  # noqa',
    ],
    [
      "def f(a,  # type: flaot\n      ):\n    # type: (...) => int\n    pass",
      ["unknown-type flaot", "wrong-arrow =>"],
      "def f(a,  # type: float\n      ):\n    # type: (...) -> int\n    pass",
    ],
    [
      'def f(a):\n    """f(a: List[int) -> int"""',
      ["unbalanced-brackets ["],
      'def f(a):\n    """f(a: List[int]) -> int"""',
    ],
    [
      'def f(a):\n    """f(a: int, b: int) => int"""',
      ["unknown-parameter b", "wrong-arrow =>"],
      'def f(a):\n    """f(a: int) -> int"""',
    ],
    ["def f(:\n    pass", ["syntax-error ("]],
  ])("%j", (each) => check("m.py", each));

  test.for([
    'def f(a):\n    """f(a) when in doubt (or not."""',
    'def f(a):\n    """f(2) => 4"""',
    'def f(a):\n    """f(value) -> the result"""',
    'def f(*a):\n    """f(b: int, c: str) -> result"""',
    'def f(signature):\n    """:signature: (optional) the key\'s signature"""',
    'def f(sig):\n    """:sig: a signal -> what was caught"""',
    'def f(a):\n    """Write this::\n\n        :sig: (int, int) => x\n\n    and go on."""',
    'def f(a):\n    """:param b: gone\n    :type a: list of (things"""',
    "x = 1  # type: the kind of thing\ny = 1  # type: fruit\nz = f()  # type: ignore[a",
    "x = 1  # type: a word (or two",
    'x = "# sig: List[int"',
    'def f(text):\n    """f(text : string) -> [string]"""',
    "# sigalias: Row = List[int]\nx = []  # sig: Row",
    "from things import *\nx = []  # sig: Thing",
    "class A:\n    def f(self, a):\n        # type: (A, int) -> None\n        pass",
  ])("no finding in %j", (text) => check("m.py", [text, []]));
});

describe("stubs", () => {
  test.for<Case>([
    [
      "def a(x: list[int, y: str) -> None: ...\ndef b(x: int = 1, y: int): ...\nclass C:\n    def m() -> None: ...",
      ["unbalanced-brackets [", "required-after-default y: int", "missing-self m"],
      "def a(x: list[int], y: str) -> None: ...\ndef b(x: int = 1, y: int = ...): ...\nclass C:\n    def m(self) -> None: ...",
    ],
    [
      "def f(\n    a: int,\n\n    b: str,  # it's (b\n -> None: ...\nx: Any",
      ["unbalanced-brackets (", "missing-import Any"],
      "from typing import Any\ndef f(\n    a: int,\n\n    b: str,  # it's (b\n ) -> None: ...\nx: Any",
    ],
    [
      "def f(a: int: ...\nx: list[int\ny: int",
      ["unbalanced-brackets (", "unbalanced-brackets ["],
      "def f(a: int): ...\nx: list[int]\ny: int",
    ],
    ["class A(int:\n    x: int", ["unbalanced-brackets ("], "class A(int):\n    x: int"],
    ["def f(a: int) => int: ...", ["wrong-arrow =>"], "def f(a: int) -> int: ..."],
    ["def f(a: int b: str): ...", ["syntax-error t"], "def f(a: int, b: str): ..."],
    ["def f(a: int) -> int ...", ["syntax-error ..."], "def f(a: int) -> int: ..."],
    [
      "class A\n    def f(self):\nx: int",
      ["syntax-error A", "syntax-error :"],
      "class A:\n    def f(self): ...\nx: int",
    ],
    ["def f(a: int,, b: = 1, *) ->: ...", ["syntax-error ,"], "def f(a: int, b=1): ..."],
    [
      "def f(from, from_, a=1, *, b): ...",
      ["keyword-name from"],
      "def f(from__, from_, a=1, *, b): ...",
    ],
    [
      "class M:\n    None = 0\n    def from(self, m: M = M.None): ...",
      ["keyword-name None", "keyword-name from", "keyword-name M.None"],
      "class M:\n    None_ = 0\n    def from_(self, m: M = M.None_): ...",
    ],
    [
      'def f(a: "ns::T<int, 3>", b: list[`std::string`]) -> void: ...',
      ['cpp-type "ns::T<int, 3>"', "cpp-type `std::string`", "cpp-type void"],
      'from typing import Annotated, Any\ndef f(a: Annotated[Any, "ns::T<int, 3>"], b: list[str]) -> None: ...',
    ],
    [
      "class M:\n    A = <M.A: 1>\ndef f(m: M = <M.A: 1>, n=[<x at 0x1>]): ...",
      ["repr-default <M.A: 1>", "repr-default <M.A: 1>", "repr-default [<x at 0x1>]"],
      "class M:\n    A = 1\ndef f(m: M = M.A, n=...): ...",
    ],
    [
      "import numpy\nx: numpy.ndarray[numpy.float64[m, 3], flags.writeable]",
      ["invalid-subscript numpy.float64[m, 3]"],
      "import numpy\nfrom numpy.typing import NDArray\nx: NDArray[numpy.float64]",
    ],
    [
      "x: list[int, str]\ny: dict[int]\nz: int[3]",
      [
        "invalid-subscript list[int, str]",
        "invalid-subscript dict[int]",
        "invalid-subscript int[3]",
      ],
      "x: list[int | str]\ny: dict\nz: list[int]",
    ],
    [
      "# Licence.\n\n# About x.\nx: os.PathLike[Strr]",
      ["missing-import os.PathLike", "missing-import Strr"],
      "# Licence.\n\nimport os\n# About x.\nx: os.PathLike[str]",
    ],
    [
      "from typing import (\n    Any,\n)\n@final\nclass A: x: Any",
      ["missing-import final"],
      "from typing import (\n    Any, final,\n)\n@final\nclass A: x: Any",
    ],
    [
      "def f(a int): ...\ndef g(int a, double b=1): ...",
      ["syntax-error a", "syntax-error a"],
      "def f(a: int): ...\ndef g(a: int, b: float = 1): ...",
    ],
    ["def f(a: int[, b: int]): ...", ["syntax-error ,"], "def f(a: int, b: int = ...): ..."],
    [
      "class V:\n    def dot(other: V): ...\n    def len(arg0: V): ...",
      ["missing-self dot"],
      "class V:\n    def dot(self, other: V): ...\n    def len(arg0: V): ...",
    ],
    [
      "from typing import Callable\nx: Callable[int, str, None]",
      ["invalid-subscript Callable[int, str, None]"],
      "from typing import Callable\nx: Callable[[int, str], None]",
    ],
    [
      "import numpy\nx: numpy.ndarray[int32[3, 1]]",
      ["invalid-subscript int32[3, 1]"],
      "import numpy\nfrom numpy.typing import NDArray\nfrom numpy import int32\nx: NDArray[int32]",
    ],
    [
      "from typing import overload\n@overload  # Why.\ndef f(): ...",
      ["lone-overload @overload"],
      "from typing import overload\n# Why.\ndef f(): ...",
    ],
    [
      "# Licence.\n\n# stubwright: keep\n\nx: Any",
      ["missing-import Any"],
      "# Licence.\n\nfrom typing import Any\n# stubwright: keep\n\nx: Any",
    ],
    ["def f(a=DEFAULT): ...", ["missing-import DEFAULT"], "def f(a=...): ..."],
    [
      "class A:\n    @classmethod\n    def f(a: int, /): ...\n    def g(*, a): ...",
      ["missing-self f", "missing-self g"],
      "class A:\n    @classmethod\n    def f(cls, a: int, /): ...\n    def g(self, *, a): ...",
    ],
    [
      "def set(a: int): ...\nx: set[int]",
      ["shadowed-builtin set"],
      "import builtins\ndef set(a: int): ...\nx: builtins.set[int]",
    ],
    [
      "def f(a: int): ...\ndef f(a: str): ...",
      ["repeated-declaration f"],
      "from typing import overload\n@overload\ndef f(a: int): ...\n@overload\ndef f(a: str): ...",
    ],
    [
      "from typing import overload\n@overload\ndef f(*args, **kwargs): ...\n@overload\ndef f(a): ...",
      ["catch-all-overload f"],
      "from typing import overload\ndef f(a): ...",
    ],
    [
      "class A:\n\tdef x(self) -> int: ...\n\t@x.setter\n\tdef x(self, v: int): ...",
      ["setter-without-getter @x.setter"],
      "class A:\n\t@property\n\tdef x(self) -> int: ...\n\t@x.setter\n\tdef x(self, v: int): ...",
    ],
  ])("%j", (each) => check("m.pyi", each));

  test.for([
    "def f(key=lambda a, b: b, text='''\n(''', n=1 << 3): ...",
    "import sys\nif sys.version_info >= (3, 9):\n    def f(): ...\nelse:\n    def f(a): ...",
    "class A[T, *Ts, **P = ...]:\n    class B: ...\n    def f[U](self, a: T, b: U, c: B) -> 'A': ...\ntype R[V] = list[V]",
    "from typing import Annotated, Literal as L\nx: Annotated[L['a::b', 'c'], 'ns::T']",
    "class A:\n    def list(self) -> list[int]: ...\n    int: int",
    "class A:\n    def f(a): ...\n    def g(a, b): ...\n    def h(*args): ...\n    @staticmethod\n    def s(): ...",
    "from other import *\nx: Thing",
    "a: int; b: str\nc = d = 1\ne: list[\n    int\n]\nf = d",
  ])("no finding in %j", (text) => check("m.pyi", [text, []]));

  test("--fix alone leaves guesses", () => {
    const text = "def f(from: Any = <x>, b: Sequnce = 1) => int: ...\n";
    expect(fixText("m.pyi", text, DEFAULT_CONFIG).text).toBe(
      "from typing import Any\ndef f(from: Any = ..., b: Sequnce = 1) -> int: ...\n",
    );
  });
});

describe("a stub beside its source", () => {
  test.for<[source: string, ...Case]>([
    [
      "from decimal import Decimal\nclass A:\n    def f(self, a: Decimal):\n        '''Doc.'''\n    def _g(self): ...\n    def __repr__(self): ...",
      "class A: ...  # note",
      ["missing-declaration A"],
      'from decimal import Decimal\nclass A:  # note\n    def f(self, a: Decimal) -> None:\n        """Doc."""',
    ],
    [
      "class A:\n  X: int = 1\n  def f(self): ...",
      "class A:\n\tpass",
      ["missing-declaration A", "missing-declaration A"],
      "class A:\n\tX: int = 1\n\tdef f(self): ...",
    ],
    [
      "class A: ...",
      "class A:\n    def f(self): ...\n    def g(self): ...",
      ["extra-declaration f", "extra-declaration g"],
      "class A: ...",
    ],
    [
      "def f(size, *, fast=False): ...",
      "# Mine.\ndef f(length: float, fast: bool = ...) -> str:  # note\n    '''Mine.'''",
      ["drifted-declaration f"],
      "# Mine.\ndef f(size: float, *, fast: bool = ...) -> str:  # note\n    '''Mine.'''",
    ],
    [
      "def f(a: str) -> int: ...\nx: bytes = b''",
      "def f(a: int) -> int: ...\nx: str",
      ["drifted-declaration f", "drifted-declaration x"],
      "def f(a: str) -> int: ...\nx: bytes",
    ],
    [
      "def f(a=2): ...",
      "def f(a: int = 1): ...",
      ["drifted-declaration f"],
      "def f(a: int = 2): ...",
    ],
    [
      "class A:\n    @property\n    def x(self): ...",
      "class A:\n    def x(self) -> int: ...",
      ["drifted-declaration x"],
      "class A:\n    @property\n    def x(self) -> int: ...",
    ],
    [
      "class A:\n    @staticmethod\n    def f(a): ...",
      "class A:\n    def f(self, a: int): ...",
      ["drifted-declaration f"],
      "class A:\n    @staticmethod\n    def f(a: int): ...",
    ],
    [
      "from typing import List, Optional\ndef f(a: Optional[List[int]], b: list, c=0o10, **k): ...",
      "def f(a: None | list[int], b: list[str], c=8, *, d: int = ...): ...",
      [],
    ],
    [
      "__all__ = ['f']\ndef f(): ...\ndef g(): ...",
      "from typing import Protocol, TypeVar\nT = TypeVar('T')\nclass P(Protocol): ...\ndef f(): ...",
      [],
    ],
    [
      "import x\n@x.wrap\ndef f(a): ...\nclass A(x.B): ...",
      "import x\ndef f(): ...\nclass A(x.B):\n    def m(self): ...",
      [],
    ],
    ["def f(:", "def g(): ...", []],
    [
      "def f(a): ...\nclass A:\n    def m(self): ...",
      "# stubwright: keep\ndef f(b): ...\ng: int  # stubwright: keep\n# stubwright: keep\nclass A:\n    x: int",
      [],
    ],
    ["class A:\n    def f(text): ...", "class A:\n    def f(text: str): ...", []],
    [
      "class A:\n    name = 'a'\n    made = make()\n    def size(self): return 1",
      "import os",
      ["missing-declaration import os"],
      "import os\nfrom _typeshed import Incomplete\n\nclass A:\n    name: str\n    made: Incomplete\n    def size(self) -> int: ...",
    ],
    [
      "class B: ...\nclass A:\n    def B(self): ...\n    def f(self) -> 'm.B': ...\nimport m",
      "class B: ...\nclass A:\n    def B(self): ...",
      ["missing-declaration A"],
      "class B: ...\nclass A:\n    def B(self): ...\n    def f(self) -> _B: ...\n\n_B = B",
    ],
    [
      "def f(a=make(), b: int = 1): ...",
      "def f(\n    a: int = 7,  # Why.\n): ...  # More.",
      ["drifted-declaration f"],
      "def f(\n    a: int = 7,  # Why.\n    b: int = 1,\n): ...  # More.",
    ],
    [
      "class A:\n    @classmethod\n    def f(cls): ...",
      "from typing import final\nclass A:\n    @final  # Why.\n    def f(self): ...",
      ["drifted-declaration f"],
      "from typing import final\nclass A:\n    @final  # Why.\n    @classmethod\n    def f(cls): ...",
    ],
    ["x = 1", 'x: int\ny: int\n"""Of y."""', ["extra-declaration y"], "x: int"],
    // A base that the stubs do not reach is left for a person.
    ["import a\nclass C(a.C): ...", "from b import X", ["missing-declaration from b import X"]],
    [
      "import b\nclass C:\n    x: b.Y",
      "from b import X",
      ["missing-declaration from b import X"],
      "from b import X\nimport b\n\nclass C:\n    x: b.Y",
    ],
    [
      "from typing import TypeVar\nclass _Base: ...\n_T = TypeVar('_T', bound=_Base)\ndef f(a: _T) -> None: ...\ndef g(a: _T) -> None: ...",
      "import os",
      ["missing-declaration import os", "missing-declaration import os"],
      'import os\nfrom typing import TypeVar\n\nclass _Base: ...\n\n_T = TypeVar("_T", bound=_Base)\n\ndef f(a: _T) -> None: ...\ndef g(a: _T) -> None: ...',
    ],
    [
      "import sys\nif sys.platform == 'win32':\n    def f(): ...",
      "import sys",
      ["missing-declaration import sys"],
      'import sys\n\nif sys.platform == "win32":\n    def f() -> None: ...',
    ],
    [
      "def f(row=None): ...",
      "def f(row: int): ...",
      ["drifted-declaration f"],
      "def f(row: int | None = None): ...",
    ],
    [
      "def f(a: list[str]): ...\nX: dict[str, int | str] = {}",
      "from typing import Final, Iterable\ndef f(a: Iterable[str]): ...\nX: Final[dict[str, int]]",
      ["drifted-declaration f", "drifted-declaration X"],
    ],
    ["def helper(): ...\ndel helper", "x: int = 1\n_y: int", ["extra-declaration x"], "_y: int"],
    [
      "class E:\n    def __init__(exc, cause): ...",
      "class E:\n    def __init__(exc, cause: str): ...",
      [],
    ],
    ["def f(): ...", "class A: ...\ndef f() -> A: ...", ["extra-declaration A"]],
    [
      "class A:\n    def f(self, a): ...\nclass B(A):\n    def f(self): ...",
      "class A:\n    def f(self): ...\nclass B(A):\n    def f(self): ...",
      ["drifted-declaration f"],
    ],
  ])("%j", ([source, ...rest]) => check(folderWith({ "m.py": `${source}\n` }).path("m.pyi"), rest));
});

test("more missing declarations than there are rounds all arrive, each in its scope", () => {
  const functions = Array.from({ length: 150 }, (_, index) => `def f${index}() -> int: ...\n`).join(
    "",
  );
  const source = `class A:\n    def a(self): ...\n    def b(self): ...\n${functions}`;
  const path = folderWith({ "m.py": source }).path("m.pyi");
  expect(
    fixText(path, "class A:\n    def a(self): ...\n", DEFAULT_CONFIG, { isUnsafe: true }).text,
  ).toBe(source.replace("def f0", "\ndef f0"));
});

test("a method that lacks its receiver is not said to lack its first parameter", () => {
  const path = folderWith({ "m.py": "class A:\n    def f(self, size): ...\n" }).path("m.pyi");
  expect(lintText(path, "class A:\n    def f(size: int): ...\n", DEFAULT_CONFIG)).toMatchObject([
    { rule: "missing-self" },
    { message: "`A.f` has drifted: in m.py it takes `self` before `size`." },
  ]);
});

test("nothing is fixed between conflict markers", () => {
  const text = "<<<<<<< a\nx: int\n=======\nx: int\n>>>>>>> b\n";
  expect(fixText("m.pyi", text, DEFAULT_CONFIG, { isUnsafe: true })).toMatchObject({
    text,
    findings: [{ rule: "merge-conflict" }],
  });
});

test("a removed declaration takes its marker with it", () => {
  const text = "x: int\n# stubwright: keep\nx: str\ny: int\n";
  expect(fixText("m.pyi", text, DEFAULT_CONFIG, { isUnsafe: true }).text).toBe("x: int\ny: int\n");
});

test("a copy that has a docstring of its own is not removed as safe", () => {
  const text = 'x: int\ny: int\nx: int\n"""Of x."""\n';
  expect(fixText("m.pyi", text, DEFAULT_CONFIG)).toMatchObject({ text, findings: [{}] });
});

test("the text of a broken import is not offered as a name", () => {
  const text = "from a import Thing=>\nx: Thing\n";
  expect(fixText("m.pyi", text, DEFAULT_CONFIG, { isUnsafe: true }).text).toBe(text);
});

test("fixes that undo one another change nothing", () => {
  const range = { start: { line: 0, character: 0 }, end: { line: 0, character: 1 } };
  const flip = (text: string): Finding[] => {
    const fixes = [
      { title: "", isSafe: true, edits: [{ range, newText: text === "a" ? "b" : "a" }] },
    ];
    return [{ rule: "flip", severity: "error", message: "", file: "", fixes }];
  };
  expect(fixAll("a", flip, false)).toMatchObject({ text: "a", fixed: 0 });
});

describe("turning rules off", () => {
  test.for<[string, string, string[]]>([
    ["m.pyi", "x: A  # stubwright: disable=cpp-type, missing-import\ny: B", ["missing-import B"]],
    ["m.pyi", "# stubwright: disable\nx: A\ny: B", ["missing-import B"]],
    ["m.pyi", "x: A  # stubwright: disable=cpp-type", ["missing-import A"]],
    ["m.pyi", "x: A  # type: ignore\ndef f(from): ...  # type: ignore", ["keyword-name from"]],
    ["m.pyi", "class C:  # stubwright: disable\n    x: A", ["missing-import A"]],
    ["m.py", 'def f():  # stubwright: disable=wrong-arrow\n    """:sig: () => int"""', []],
  ])("%s %j", ([path, text, findings]) => {
    expect(marked(text, lintText(path, text, DEFAULT_CONFIG))).toEqual(findings);
  });

  test.for(RULES)("the quick fix silences $name", ({ example }) => {
    const path = folderWith(example.source ? { "example.py": example.source } : {}).path(
      example.file,
    );
    let text = `${example.before}\n`;
    for (const _ of lintText(path, text, DEFAULT_CONFIG)) {
      const [finding] = lintText(path, text, DEFAULT_CONFIG);
      if (finding) text = applyEdits(text, disableFix(finding, text).edits);
    }
    expect(lintText(path, text, DEFAULT_CONFIG)).toEqual([]);
    expect(text.replace(/ {2}# stubwright: disable=[\w,-]+/g, "")).toBe(`${example.before}\n`);
  });
});

describe("fixes converge", () => {
  const numRuns = Number(process.env.FUZZ_RUNS ?? 250);
  const SLIPS = [
    "",
    "",
    "",
    ..."()[]<>,:=*/'\"#\n ",
    "->",
    "=>",
    "::",
    "from",
    "Any",
    "self",
    " = 1",
    "\n    ",
  ];
  const slip = fc.tuple(fc.nat(1000), fc.nat(3), fc.constantFrom(...SLIPS));

  test.for(["example.py", "example.pyi"])("on damaged examples of %s", (file) => {
    const examples = RULES.map(({ example }) => example).filter((each) => each.file === file);
    const source = examples.flatMap((each) => each.source ?? []).join("\n");
    const path = folderWith(source ? { "example.py": source } : {}).path(file);
    const parts = fc.array(
      fc.constantFrom(...examples.flatMap(({ before, after }) => [before, after])),
      { minLength: 1, maxLength: 3 },
    );
    const property = fc.property(
      parts,
      fc.array(slip, { maxLength: 3 }),
      fc.boolean(),
      (chosen, slips, isUnsafe) => {
        let text = `${chosen.join("\n")}\n`;
        for (const [place, length, added] of slips) {
          const at = place % text.length;
          text = text.slice(0, at) + added + text.slice(at + length);
        }
        const { text: fixed, findings } = fixText(path, text, DEFAULT_CONFIG, { isUnsafe });
        expect(findings.filter(({ fixes }) => fixes?.[0] && (isUnsafe || fixes[0].isSafe))).toEqual(
          [],
        );
        const isValid =
          parsePython(text).errors.length === 0 &&
          !lintText(path, text, DEFAULT_CONFIG).some(({ rule }) => rule === "syntax-error");
        if (isValid) expect(parsePython(fixed).errors).toEqual([]);
      },
    );
    fc.assert(property, { seed: Number(process.env.FUZZ_SEED ?? 3), numRuns });
  });
});
