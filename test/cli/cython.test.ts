import { existsSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Folder, folderWith } from "../support/folder";

/** Each wanted text is in the stub, and a text after `!` is not. */
type Case = [title: string, source: string, ...wanted: string[]];

const CASES: Case[] = [
  [
    "an object attribute is None until the constructor sets it",
    `
    cdef class Node:
        cdef public str name, label, note, tag
        cdef public list made, late
        def __init__(self, str name, str label=None, str tag=None):
            self.name = name
            self.label = label
            self.tag = "" if tag is None else tag
            if name:
                self.note = name
            self.prepare()
        cdef prepare(self):
            self.made = []
        def fill(self):
            self.late = []`,
    "name: str\n",
    "label: str | None\n",
    "note: str | None\n",
    "tag: str\n",
    "made: list\n",
    "late: list | None\n",
  ],
  [
    "C scalars",
    "def f(unsigned long long a, long double b, double complex c, char d, Py_UCS4 e, unsigned g, object h): pass",
    "a: int, b: float, c: complex, d: int, e: str, g: int, h",
  ],
  [
    "C++ containers convert differently in and out",
    `
    from libcpp.vector cimport vector
    from libcpp.list cimport list as linked
    from libcpp.unordered_set cimport unordered_set
    from libcpp.map cimport *
    cpdef vector[linked[int]] f(vector[linked[int]] a): pass
    cpdef unordered_set[double] g(unordered_set[double] a): pass
    cpdef map[int, char*] h(map[int, char*] a): pass`,
    "f(a: Iterable[Iterable[int]]) -> list[list[int]]",
    "g(a: Iterable[float]) -> set[float]",
    "h(a: Mapping[int, bytes]) -> dict[int, bytes]",
  ],
  [
    "the directives decide what a C string is",
    "# cython: c_string_type=unicode, c_string_encoding=utf8\ncpdef const char* f(unsigned char *a): pass",
    "f(a: str | bytes) -> str",
  ],
  [
    "a key that may be of two types does not refuse a mapping with one",
    "# cython: c_string_encoding=utf8\nfrom libcpp.map cimport map\ndef f(map[char*, char*] a): pass",
    "f(a: Mapping[Any, str | bytes])",
  ],
  [
    "a base whose .pxd is not at hand",
    "from outside cimport lib, Base\ncdef class A(lib.Base): pass\ncdef class B(Base): pass",
    "class A(Incomplete)",
    "class B(Incomplete)",
    "!lib",
  ],
  [
    "NumPy buffers",
    `
    cimport numpy as cnp
    import numpy as np
    ctypedef cnp.float32_t real
    def f(cnp.ndarray[real, ndim=2] a, cnp.int64_t n): pass
    def g(double[::1] a): pass`,
    "a: NDArray[np.float32], n: int",
    "a: Buffer | NDArray[np.float64]",
  ],
  [
    "an annotation beats the C type, and C types in annotations are mapped",
    `
    cimport cython as cy
    def f(int a: bool, b: list[cy.uint], c: "double[:]", d: Py_ssize_t | None) -> cy.bint: pass`,
    "(a: bool, b: list[int], c: Buffer, d: int | None) -> bool",
  ],
  [
    "defaults are those that Python sees",
    "DEF N = 3\ndef f(bint a=1, double b=2, c=10UL, d=0755, char e=c'a', void_=NULL, n=N): pass",
    "a: bool = True",
    "b: float = 2.0",
    "c: int = 10",
    "= 0o755",
    "e: int = 97",
    "void_=...",
    "n: int = 3",
    "!N:",
  ],
  [
    "a fused function does not convert its defaults",
    "from cython cimport floating\ndef f(floating[:] x, bint a=1, int b=2): pass",
    "a: bool = ..., b: int = 2",
  ],
  [
    "a C variable has its declared type, whatever is assigned to it",
    `
    cdef double shared = 0
    cdef long count(): return 1
    def local():
        cdef bint ok = 1
        return ok
    def module_level(): return shared
    def called(): return count()
    def cast(x): return <double>x
    def shadowed():
        shared = "text"
        return shared`,
    "local() -> bool",
    "module_level() -> float",
    "called() -> int",
    "cast(x) -> float",
    "shadowed() -> str",
    "!shared:",
  ],
  [
    "what C hides yields no type",
    `
    from outside cimport round
    from libcpp.vector cimport vector
    def rounded(double x): return round(x)
    def pointed():
        cdef vector[int] *v = new vector[int]()
        return v[0]
    def unreadable(x):
        if x: return 1
        return f[unsigned int](x)
    def maybe(x):
        cdef list found = None
        if x: found = []
        return found`,
    "def rounded(x: float): ...",
    "def pointed(): ...",
    "def unreadable(x): ...",
    "def maybe(x): ...",
  ],
  [
    "a C function may change a module's variable",
    "mode = 1\ncdef void reset():\n    global mode\n    mode = other()",
    "mode: int | Incomplete",
  ],
  [
    "functions of the standard .pxd files",
    `
    from libc.math cimport round
    from cpython cimport PyBytes_FromStringAndSize
    def nearest(x): return round(x)
    def data(): return PyBytes_FromStringAndSize(NULL, 1)`,
    "nearest(x) -> float",
    "data() -> bytes",
  ],
  [
    "an assigned docstring, and typing names that are not imported",
    '__doc__ = "Words."\ndef f(a: Sequence[Any]): pass',
    '"""Words."""',
    "a: Sequence[Any]",
  ],
  [
    "an import that only C code uses is no re-export",
    "from os import getpid\ncdef int pid(): return getpid()",
    "!getpid",
  ],
  [
    "a property may have the name of a C attribute",
    `
    cdef class A:
        cdef int *sizes
        @property
        def sizes(self): return [1]`,
    "def sizes(self) -> list[int]",
  ],
  [
    "a __richcmp__ that orders",
    `
    cdef class A:
        def __richcmp__(self, A other, int op):
            if op == 0: return True
            elif op == 2: return False`,
    "__eq__(self, other: object, /) -> bool:",
    "__lt__(self, other: A, /) -> bool:",
  ],
  ["a lambda with C types", "twice = lambda int x: x * 2", "twice: Incomplete"],
  [
    "the statements of Python 2",
    `
    def f(x):
        print "a", x
        try: exec "b"
        except ValueError, e: raise TypeError, "c"`,
    "def f(x) -> None",
  ],
  [
    "a cpdef that returns None",
    "cdef class A:\n    cpdef A find(self, x):\n        if x: return None\n        return self",
    "find(self, x) -> A | None",
  ],
  [
    "__cinit__ alone is __new__, and without parameters it is nothing",
    `
    cdef class A:
        def __cinit__(A me, int n): pass
    cdef class B(A):
        def __cinit__(self): pass`,
    "def __new__(cls, n: int) -> Self",
    "class B(A): ...",
  ],
  [
    "nested classes and dotted bases",
    `
    import collections.abc
    cdef class A(dict):
        class Keys(collections.abc.Sized):
            def __len__(this): return 0`,
    "class A(dict):\n    class Keys(collections.abc.Sized):\n        def __len__(",
  ],
  [
    "attribute docstrings, and a property that can only be set",
    `
    cdef class A:
        cdef readonly int size
        """How many."""
        property secret:
            def __set__(self, int value): pass`,
    'def size(self) -> int:\n        """How many."""',
    "def secret(self, value: int) -> None",
  ],
  [
    "an internal class stays only where it is used",
    `
    cimport cython
    @cython.internal
    cdef class Unused: pass
    @cython.internal
    cdef class Used: pass
    cpdef Used make(): return Used()`,
    "@type_check_only\nclass Used",
    "!Unused",
  ],
  [
    "enums",
    `
    cdef extern from "a.h":
        cpdef enum Outer:
            A "c_a", B
        ctypedef enum hidden_t: C
    cpdef enum class Scoped(char):
        """Words."""
        D = -1, E
    def f(hidden_t a, Scoped b): pass`,
    "A = ...",
    '"""Words."""',
    "E = 0",
    "(a: int, b: Scoped | int)",
    "!hidden_t",
  ],
  [
    "compile-time conditions",
    `
    DEF FAST = False
    IF UNAME_SYSNAME == "Windows":
        def handle(): pass
    IF FAST:
        def fast(): pass
    ELSE:
        def slow(): pass`,
    'if sys.platform == "win32":\n    def handle',
    "def slow",
    "!def fast",
  ],
  ["a docstring is text", "def f():\n    r'''a \"\"\" \\\ncdef int x'''", "cdef int x", "!\nx"],
  [
    "tabs, CRLF and a BOM",
    "\ufeffcdef class A:\r\n\tcdef public int größe\r\n\tdef f(self):\r\n\t\treturn 1\r\n",
    "größe: int",
    "f(self) -> int",
  ],
];

describe("one module", () => {
  const folder = new Folder();
  beforeAll(() => {
    folder.write(Object.fromEntries(CASES.map(([, source], index) => [`m${index}.pyx`, source])));
    const { code, said } = folder.stubwright("generate", ".", "--strict");
    expect(code, said).toBe(0);
  });
  afterAll(() => folder.remove());

  test.each(CASES.map(([title, , ...wanted], index) => ({ title, wanted, index })))(
    "$title",
    ({ wanted, index }) => {
      const stub = folder
        .read(`m${index}.pyi`)
        .replace(/\(\n +|,?\n *(?=\))/g, (found) => found[0].replace(/[^(]/, ""));
      for (const text of wanted) {
        if (text.startsWith("!")) expect(stub).not.toContain(text.slice(1));
        else expect(stub).toContain(text);
      }
    },
  );
});

test("cimported types come from the other module's .pxd", () => {
  const folder = folderWith({
    "pkg/__init__.py": "",
    "pkg/base.pxd": "ctypedef double real\ncdef class Base:\n    cdef int count",
    "pkg/base.pyx": "cdef class Base: pass",
    "pkg/user.pyx": `
      from .base cimport Base, real
      cimport pkg.base as other
      cdef class User(other.Base):
          def size(self, Base peer, real scale): return peer.count`,
  });
  expect(folder.stubwright("generate", "pkg", "--strict").code).toBe(0);
  expect(folder.read("pkg/user.pyi")).toContain(
    "class User(Base):\n    def size(self, peer: Base, scale: float) -> int",
  );
});

test("a private class that a .pxd shares is there for the stubs that cimport it", () => {
  const folder = folderWith({
    "base.pxd": "cdef class _Shared: pass",
    "base.pyx": "cdef class _Shared: pass\ncdef class _Own: pass",
    "user.pyx": "from base cimport _Shared\ndef f(_Shared x): pass",
  });
  expect(folder.stubwright("generate", ".", "--strict").code).toBe(0);
  expect(folder.read("user.pyi")).toContain("from base import _Shared");
  expect(folder.read("base.pyi").match(/class \w+/g)).toEqual(["class _Shared"]);
});

test("the build's directives count, unless the source has its own", () => {
  const folder = folderWith({
    "setup.py": `
      # c_string_type=bytearray
      cythonize(compiler_directives={"c_string_type": "str", "c_string_encoding": "ascii"})`,
    "src/a.pyx": "cpdef char* f(char* x): pass",
    "src/b.pyx": "# cython: c_string_type=bytes\ncpdef char* f(char* x): pass",
  });
  expect(folder.stubwright("generate", "src", "--strict").code).toBe(0);
  expect(folder.read("src/a.pyi")).toContain("f(x: str | bytes) -> str");
  expect(folder.read("src/b.pyi")).toContain("f(x: str | bytes) -> bytes");
});

test("a part stands for its module, and an included .pyx is no module", () => {
  const folder = folderWith({
    "main.pyx": 'include "parts/a.pyx"',
    "parts/a.pyx": 'include "b.pxi"',
    "parts/b.pxi": "def f(int x): pass",
  });
  expect(folder.stubwright("generate", "parts/b.pxi").code).toBe(0);
  expect(folder.read("main.pyi")).toContain("def f(x: int)");
  expect(folder.stubwright("generate", ".", "--check").code).toBe(0);
  expect(existsSync(folder.path("parts/a.pyi"))).toBe(false);
  folder.write({ "parts/b.pxi": "def f(double x): pass" });
  expect(folder.stubwright("generate", ".", "--check").code).toBe(1);
});

test("a .pxd augments a .py file", () => {
  const folder = folderWith({
    "a.py": "import cython\nclass A:\n    def hidden(self): pass\ndef f(x): return x",
    "a.pxd":
      "cdef class A:\n    cdef readonly int size\n    cdef void hidden(self)\ncpdef double f(int x)",
  });
  expect(folder.stubwright("generate", "a.py").code).toBe(0);
  expect(folder.read("a.pyi")).toMatch(/def size\(self\) -> int[\s\S]*def f\(x: int\) -> float/);
  expect(folder.read("a.pyi")).not.toContain("hidden");
});

test("what cannot be read costs one declaration, and is reported in its own file", () => {
  const folder = folderWith({
    "a.pyx": `
      include "b.pxi"
      include "gone.pxi"
      def open_bracket(int a,
          pass
      cdef class A:
          def no_colon(self)
              leaked = 1
          def kept(self): pass
      def last(Foreign x): pass`,
    "b.pxi":
      "def first(): pass\n\ndef bad(a b c): pass\ndef bad_default(a=1 +): pass\ndef second(): pass",
  });
  const { code, said } = folder.stubwright("generate", "a.pyx");
  expect(
    said
      .match(/^\S+ [\w-]+/gm)
      ?.filter((line) => line.includes(":"))
      .sort(),
  ).toEqual([
    "a.pyx:2:9: unread-source",
    "a.pyx:3:1: unread-source",
    "a.pyx:6:5: unread-source",
    "a.pyx:9:18: unmapped-type",
    "b.pxi:3:1: unread-source",
    "b.pxi:4:1: unread-source",
  ]);
  expect(code).toBe(0);
  expect(folder.read("a.pyi").match(/(?<=def )\w+|leaked/g)).toEqual([
    "first",
    "second",
    "kept",
    "last",
  ]);
});

test("type_map names a C type that has no Python type", () => {
  const folder = folderWith({
    "a.pyx": "from outside cimport handle_t\ndef f(handle_t h): pass",
    "stubwright.toml": '[type_map]\nhandle_t = "int"',
  });
  expect(folder.stubwright("generate", "a.pyx", "--strict").code).toBe(0);
  expect(folder.read("a.pyi")).toContain("def f(h: int)");
});
