import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Status } from "../../server/src/lsp/protocol";
import { Folder, folderWith } from "../support/folder";
import { Editor, editorWith, eventually, RICH } from "./editor";

const FILES = {
  "pkg/__init__.py":
    '"""The package."""\nfrom .shapes import Circle as Circle\nfrom .tools import *\n',
  "pkg/tools.py": `
    def scale(x, factor: float = 2.0):
        """Make it larger.

        :sig: (int, float) -> float
        """
    def _helper(n: int) -> int:
        """Only for us."""`,
  "pkg/shapes.py": `
    class Shape:
        def describe(self):
            """In words."""
            return "a shape"

    class Circle(Shape):
        """A round shape."""

        def __init__(self, radius: float):
            self.radius = radius
            """From the centre."""

        @property
        def twin(self) -> "Circle":
            """Another one."""

        @classmethod
        def unit(cls):
            return cls(1.0).twin

        def describe(self):
            """Roundly."""
            return super().describe() + str(self.radius)`,
  "use.py": `
    import pkg.tools
    import pkg.shapes as sh
    from typing import Optional
    from pkg import Circle, scale as grow
    from pkg.tools import _helper

    kept = Circle(radius=1)

    def work(given: Optional[Circle], other: "sh.Shape"):
        local = sh.Circle(2)
        local.describe()
        given.twin.twin.radius
        other.describe()
        kept.unit()
        pkg.tools.scale(1); pkg.scale(2)
        print("😀", grow(3), "grow")  # grow up
        _helper(4)
        f"{{grow}} {local.radius}"

    def shadow(grow, items):
        grow(5)
        return [Circle.unit for Circle in items], lambda kept: kept.radius`,
  "hand.py": 'def both(a):\n    """From the source."""\n',
  "hand.pyi":
    "from pkg import Circle\ndef both(a: Circle) -> None: ...\ndef only(b: int) -> str: ...\n",
  "fast.pyx": `
    cpdef double norm(double x):
        """The length."""
        return x

    def twice(x):
        return norm(x) * 2`,
};

describe("hover", () => {
  let editor: Editor;
  beforeAll(async () => {
    editor = new Editor(new Folder().write(FILES), {});
    await editor.start();
    return () => editor.stop();
  });
  afterAll(() => editor.folder.remove());

  test.each([
    ["pkg/tools.py", "def sc^ale", "def scale(x: int, factor: float = 2.0) -> float"],
    ["pkg/tools.py", "def sc^ale", "Make it larger."],
    ["pkg/tools.py", "def sc^ale", "From the docstring: `x`, return type\nAnnotated: `factor`"],
    ["pkg/tools.py", "scale(^x", "x: int\n\nParameter of `pkg.tools.scale`"],
    [
      "pkg/shapes.py",
      "def ^describe",
      "-> str: ...\n\nIn words.\n\n`pkg.shapes.Shape.describe`\nInferred: return type",
    ],
    [
      "pkg/shapes.py",
      "class ^Circle",
      "class Circle(Shape):\n    def __init__(self, radius: float) -> None",
    ],
    ["pkg/shapes.py", "Circle(Sha^pe)", "class Shape"],
    ["pkg/shapes.py", "self.rad^ius = ", "radius: float\n\nFrom the centre."],
    ["pkg/shapes.py", "str(self.radius^)", "From the centre."],
    ["pkg/shapes.py", '-> "Cir^cle"', "A round shape."],
    ["pkg/shapes.py", "cls(1.0).tw^in", "Another one."],
    ["pkg/shapes.py", "super().des^cribe", "In words."],
    ["pkg/__init__.py", "import Cir^cle", "A round shape."],
    ["use.py", "import p^kg.tools", "The package."],
    ["use.py", "from p^kg import", "The package."],
    ["use.py", "scale as gr^ow", "Make it larger."],
    ["use.py", "Circle(rad^ius=1)", "radius: float"],
    ["use.py", "sh.Cir^cle(2)", "A round shape."],
    ["use.py", "local.des^cribe", "Roundly."],
    ["use.py", "twin.twin.rad^ius", "From the centre."],
    ["use.py", "other.des^cribe", "In words."],
    ["use.py", "kept.un^it", "@classmethod\ndef unit(cls)"],
    ["use.py", "pkg.tools.sc^ale", "Make it larger."],
    ["use.py", "pkg.sc^ale(2)", "Make it larger."],
    ["use.py", "_hel^per(4)", "`pkg.tools._helper`, which the stub leaves out"],
    ["use.py", "gr^ow(5)", "Parameter of `use.shadow`"],
    ["use.py", "{local.rad^ius}", "From the centre."],
    ["use.py", "ke^pt = ", "Circle\n\n`use.kept`\nInferred: `kept`"],
    ["hand.pyi", "def bo^th", "From the source."],
    ["hand.pyi", "def on^ly", "def only(b: int) -> str"],
    ["hand.pyi", "a: Cir^cle", "A round shape."],
    ["fast.pyx", "double no^rm", "def norm(x: float) -> float"],
    ["fast.pyx", "return no^rm", "The length."],
  ])("in %s, %s shows %j", async (name, marked, shown) => {
    expect((await editor.hover(name, marked))?.text).toContain(shown);
  });

  test.each([
    '"gr^ow")',
    "# gr^ow up",
    "{{gr^ow}}",
    "Circle.un^it for",
    "kept.rad^ius",
    "pri^nt",
    "de^f work",
  ])("%s is nothing of ours", async (marked) =>
    expect(await editor.hover("use.py", marked)).toBeNull(),
  );

  test("its range is right after an emoji", async () => {
    expect((await editor.hover("use.py", "gr^ow(3)"))?.range).toEqual({
      start: { line: 15, character: 16 },
      end: { line: 15, character: 20 },
    });
  });

  test("it works in a file that was never saved, with any line ends", async () => {
    await editor.type("new.py", 'def fresh():\r\n    """New."""\rfresh()');
    expect((await editor.hover("new.py", "\rfre^sh"))?.text).toContain("New.");
  });

  test("it follows unsaved text, in other files too, and outlasts a syntax error", async () => {
    const good = 'def scale(n: bytes):\n    """Not saved."""\n\ndef go():\n    pass\n';
    await editor.type("pkg/tools.py", good);
    expect((await editor.hover("use.py", "gr^ow(3)"))?.text).toContain("Not saved.");
    await editor.type("pkg/tools.py", `x = (\n${good}    scale(`);
    for (const marked of ["def sc^ale", "    sc^ale("]) {
      expect((await editor.hover("pkg/tools.py", marked))?.text).toContain("scale(n: bytes)");
    }
    await editor.close("pkg/tools.py");
    expect((await editor.hover("use.py", "gr^ow(3)"))?.text).toContain("Make it larger.");
    expect(editor.written()).toEqual([]);
  });
});

test("a docstring or a default cannot become a link or HTML", async () => {
  const source = [
    'def f(a="```\\n[x](command:quit)"):',
    '    """[run](command:quit) <b>bold</b> ![](pic.png) https://example.com `list[int]`',
    "",
    "    ```",
    "    # [ref]: command:quit",
    '    """',
  ].join("\n");
  const editor = await editorWith({ "f.py": source }, { capabilities: RICH });
  const [code, doc] = (await editor.hover("f.py", "def ^f"))?.text.split("\n\n---\n\n") ?? [];
  expect(code).toMatch(/^````python\ndef f\(.*\n````$/);
  expect(doc).toBe(
    "\\[run\\](command:quit) &lt;b\\>bold&lt;/b\\> !\\[\\](pic.png) https\\://example.com `list[int]`\n\n" +
      "\\`\\`\\`  \n\\# \\[ref\\]: command:quit",
  );
});

test("cycles of imports, bases and assignments end", async () => {
  const editor = await editorWith({
    "a.py":
      "from b import *\nfrom b import x, B\nclass A(B, B): ...\nA().no\ny = y.next()\ny.z\nx.w",
    "b.py": "from a import *\nfrom a import x, A\nclass B(A, A): ...\n",
  });
  for (const marked of ["().n^o", "y.^z", "x.^w"]) {
    expect(await editor.hover("a.py", marked)).toBeNull();
  }
});

describe("in a package too large to read in a moment", () => {
  const FILLER = `# ${"-".repeat(600_000)}\n`;
  const LARGE = {
    "big/__init__.py": "from .core import name\n",
    "big/core.py": 'def name(loud: bool):\n    """Of it."""\n    return "big"\n',
    "big/one.py": FILLER,
    "big/two.py": FILLER,
    "use.py": "import big\nbig.name(True)\n",
  };

  test.each([
    ["big/core.py", "def na^me"],
    ["use.py", "big.na^me"],
  ])("%s is answered from the source at once, and inferred later", async (name, marked) => {
    const editor = await editorWith(LARGE);
    expect(await editor.ask(Status, name)).toMatchObject({ state: "untracked" });
    expect((await editor.hover(name, marked))?.text).toMatch(
      /^def name\(loud: bool\): .*Of it.*`big.core.name`, as its source has it$/s,
    );
    await eventually(async () =>
      expect((await editor.hover(name, marked))?.text).toContain("-> str"),
    );
  });

  test("a stub that is there is still compared with its source", async () => {
    const folder = folderWith(LARGE);
    folder.stubwright("generate", "big/core.py");
    const editor = await editorWith(folder.write({ "big/core.py": "def other(): ...\n" }));
    expect(await editor.ask(Status, "big/core.py")).toMatchObject({ state: "stale" });
  });
});
