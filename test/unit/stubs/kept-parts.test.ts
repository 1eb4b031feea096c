import { describe, expect, test } from "vitest";
import { applyEdits } from "../../../server/src/stubs/edits";
import { NO_HISTORY } from "../../../server/src/stubs/hand-edits";
import { withEditsKept } from "../../../server/src/stubs/keep-edits";
import { reconcile } from "../../../server/src/stubs/ownership";

const KEEP = "# stubwright: keep";
const written = (generated: string) => reconcile(undefined, generated, "a.pyi").after;
const bodyOf = (text: string) => text.slice(text.indexOf("\n") + 1);
const edited = (was: string, now: string) => `${written(was).split("\n")[0]}\n${now}`;
const knowing = (...texts: string[]) => ({ history: { ...NO_HISTORY, written: () => texts } });

describe("a marker that lists parts", () => {
  test.for<[name: string, was: string, now: string, next: string, want: string]>([
    [
      "a parameter and the result",
      "def f(a, b): ...\n",
      `${KEEP}[a, return] Why.\ndef f(a: A, b) -> R: ...\n`,
      "@final\nasync def f(z, a: int, b: int = 1) -> int: ...\n",
      `${KEEP}[a, return] Why.\n@final\nasync def f(z, a: A, b: int = 1) -> R: ...\n`,
    ],
    [
      "no type at all",
      "def f(*a: int): ...\n",
      `def f(*a): ...  ${KEEP}[*a]\n`,
      "def f(*a: int, b): ...\n",
      `${KEEP}[*a]\ndef f(*a, b): ...\n`,
    ],
    [
      "a docstring",
      'def f(a):\n    """Old."""\n',
      `${KEEP}[doc]\ndef f(a):\n    """Mine."""\n`,
      "def f(a, b): ...\n",
      `${KEEP}[doc]\ndef f(a, b):\n    """Mine."""\n`,
    ],
    [
      "a variable's type",
      "x: int = 1\n",
      `${KEEP}[type]\nx: float = 1\n`,
      'x: int = 2\n"""New."""\n',
      `${KEEP}[type]\nx: float = 2\n"""New."""\n`,
    ],
    [
      "bases and a class's docstring",
      'class A:\n    """Old."""\n',
      `${KEEP}[bases, doc]\nclass A(B):\n    """Mine."""\n`,
      'class A:\n    """New."""\n\n    x: int\n',
      `${KEEP}[bases, doc]\nclass A(B):\n    """Mine."""\n\n    x: int\n`,
    ],
    [
      "a getter, when a setter comes",
      "class A:\n    @property\n    def x(self): ...\n",
      `class A:\n    ${KEEP}[return]\n    @property\n    def x(self) -> X: ...\n`,
      "class A:\n    @property\n    def x(self): ...\n    @x.setter\n    def x(self, v): ...\n",
      `class A:\n    ${KEEP}[return]\n    @property\n    def x(self) -> X: ...\n    @x.setter\n    def x(self, v): ...\n`,
    ],
    [
      "one overload, when another comes before it",
      "@overload\ndef f(a: int): ...\n@overload\ndef f(a: str): ...\n",
      `@overload\ndef f(a: int): ...\n${KEEP}[return]\n@overload\ndef f(a: str) -> S: ...\n`,
      "@overload\ndef f(): ...\n@overload\ndef f(a: int): ...\n@overload\ndef f(a: str): ...\n",
      `@overload\ndef f(): ...\n@overload\ndef f(a: int): ...\n${KEEP}[return]\n@overload\ndef f(a: str) -> S: ...\n`,
    ],
    [
      "a type that a new `None` default does not fit",
      "def f(a): ...\n",
      `${KEEP}[a]\ndef f(a: int): ...\n`,
      "def f(a=None): ...\n",
      `${KEEP}[a]\ndef f(a: int = ...): ...\n`,
    ],
    [
      "the import of a result's second type argument",
      "def f(): ...\n",
      `from m import V\n\n${KEEP}[return]\ndef f() -> dict[str, V]: ...\n`,
      "def f(a): ...\n",
      `from m import V\n\n${KEEP}[return]\ndef f(a) -> dict[str, V]: ...\n`,
    ],
    [
      "a type with its import, wrapped as a formatter would",
      "def f(a): ...\n",
      `from m import ${"A".repeat(60)}\n\n${KEEP}[a]\ndef f(a: ${"A".repeat(60)}): ...\n`,
      "def f(a, second: int, third): ...\n",
      `from m import ${"A".repeat(60)}\n\n${KEEP}[a]\ndef f(\n    a: ${"A".repeat(60)}, second: int, third\n): ...\n`,
    ],
  ])("%s", ([, was, now, next, want]) => {
    const { state, after, findings } = reconcile(
      edited(was, now),
      next,
      "a.pyi",
      knowing(written(was)),
    );
    expect({ state, findings, body: bodyOf(after) }).toEqual({
      state: "stale",
      findings: [],
      body: want,
    });
    expect(reconcile(after, next, "a.pyi").state).toBe("current");
  });

  test("an edit to another part is still noticed", () => {
    const was = "def f(a, b): ...\n";
    const { after } = reconcile(edited(was, `${KEEP}[a]\ndef f(a: A, b): ...\n`), was, "a.pyi");
    expect(reconcile(after.replace("a: A", "a: B"), was, "a.pyi").state).toBe("current");
    const again = after.replace("b)", "b: B)");
    expect(reconcile(again, was, "a.pyi").state).toBe("edited");
    expect(bodyOf(withEditsKept(again, was))).toBe(`${KEEP}[a, b]\ndef f(a: A, b: B): ...\n`);
  });
});

describe("warnings", () => {
  test.for<[now: string, next: string, message: RegExp, fixed?: string]>([
    [
      `${KEEP}[shap]\ndef f(shape: S): ...\n`,
      "def f(shape, b): ...\n",
      /^`shap` is no part of `f`/,
    ],
    [`${KEEP}[shape\ndef f(shape: S): ...\n`, "def f(shape, b): ...\n", /is no part of `f`/],
    [
      `${KEEP}[shape]\ndef f(shape: S): ...\n`,
      "def f(form): ...\n",
      /`shape` is called `form`/,
      `${KEEP}[form]\ndef f(form: S): ...\n`,
    ],
    [
      `${KEEP}\ndef f(shape: S): ...\n`,
      "def f(shape, unit: str = 'm'): ...\n",
      /it has the parameter `unit`/,
      `${KEEP}\ndef f(shape: S, unit: str = 'm'): ...\n`,
    ],
    [
      `${KEEP}\nclass A:\n    def f(self, a: A): ...\n`,
      "class A:\n    def f(self): ...\n",
      /^`A.f` .* no parameter `a`/,
      `${KEEP}\nclass A:\n    def f(self): ...\n`,
    ],
    [`${KEEP} Why.\nx: X\n`, "", /the source does not give it/, `${KEEP}[stub-only] Why.\nx: X\n`],
    [`class A:\n    x: int\n    ${KEEP}\n`, "class A:\n    x: int\n", /keeps nothing/],
  ])("%j", ([now, next, message, fixed]) => {
    const text = written(now);
    const { after, findings } = reconcile(text, next, "a.pyi");
    expect(after).toContain(now);
    expect(findings).toMatchObject([
      { severity: "warning", message: expect.stringMatching(message) },
    ]);
    if (!fixed) return;
    const mended = applyEdits(text, findings[0]?.fixes?.[0]?.edits ?? []);
    expect(bodyOf(mended)).toBe(fixed);
    expect(reconcile(mended, next, "a.pyi")).toMatchObject({ state: "current", findings: [] });
  });

  test.for([
    [`${KEEP}\ndef f(*, a: A = ...): ...\n`, "def f(**options): ...\n"],
    [`${KEEP}[stub-only]\ndef f(a): ...\n`, "def f(b, c): ...\n"],
    [`${KEEP}\nclass P(Protocol): ...\n${KEEP}\nT = TypeVar("T")\n${KEEP}\n_x: int\n`, ""],
  ])("none for %j", ([now = "", next = ""]) =>
    expect(reconcile(written(now), next, "a.pyi").findings).toEqual([]),
  );
});

describe("telling an edit from a change in the source", () => {
  const was = "def head(url): ...\ndef options(url): ...\n";
  const next = "def head(url): ...\ndef options(url, timeout): ...\n";
  const before = written(was).replace("head(url", "head(url: str");

  test("the generated text tells them apart", () => {
    const { findings, doubts } = reconcile(before, next, "a.pyi", knowing(written(was)));
    expect([findings.map(({ message }) => message.split(" ")[0]), doubts]).toEqual([
      ["`head`"],
      undefined,
    ]);
  });

  test("a text with another checksum is not believed", () => {
    const { doubts } = reconcile(before, next, "a.pyi", knowing(before, written(next)));
    expect(doubts?.map(({ label }) => label)).toEqual(["`head`", "`options`"]);
  });
});

describe("misplaced markers", () => {
  test("one inside `try:` leaves a whole statement", () => {
    const now = `try:\n    ${KEEP}\n    from a import B\nexcept ImportError:\n    B = None\n`;
    expect(bodyOf(reconcile(edited("", now), "", "a.pyi").after)).toBe(
      now.replace("B = None", "..."),
    );
  });

  test.for([
    [
      "class A:\n    x: int\ndef f(a): ...\n",
      `class A:\n    x: int\n    ${KEEP}\ndef f(a: A): ...\n`,
    ],
    ["def e(): ...\ndef f(a): ...\n", `def e(): ...\n    ${KEEP}\ndef f(a: A): ...\n`],
  ])("one that is indented too far blocks even force", ([was = "", now = ""]) =>
    expect(reconcile(edited(was, now), was, "a.pyi")).toMatchObject({
      state: "edited",
      isUnforceable: true,
    }),
  );
});
