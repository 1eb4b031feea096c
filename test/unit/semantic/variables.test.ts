import { expect, test } from "vitest";
import { checkLines, stubsOf } from "../../support/engine";

test("a module's variable has the value that it is left with", () =>
  checkLines(
    `
    import os
    from string import digits
    digits = frozenset(digits)
    MASK = list(range(3))
    MASK.append(4)
    MASK = tuple(MASK)
    LEVEL = "1"
    if os.name: LEVEL = None
    LIMIT = "1"
    LIMIT = int(LIMIT)
    def unlimit():
        global LIMIT
        LIMIT = None`,
    "digits: frozenset[str]",
    "MASK: tuple[int, ...]",
    "LEVEL: str | None",
    "LIMIT: int | None",
  ));

test("a variable that only functions assign is declared, and one that they only read is not", async () => {
  const stubs = await stubsOf({
    "m.py": `
from elsewhere import *
def reset():
    global done, borrowed
    done = False
    print(borrowed)`,
  });
  expect(stubs["m.pyi"]).toContain("\ndone: bool\n");
  expect(stubs["m.pyi"]).not.toContain("borrowed");
});

test("an attribute holds what the rest of its module assigns to it", () =>
  checkLines(
    `
    class Row:
        height = None
        width = None
        count = 0
        label = None
    class Other:
        def __init__(self): self.label = 1
    def read(data, other):
        row = Row()
        row.height = len(data)
        row.width = 1
        row.width = data.width
        row.count = data.count
        other.height = "tall"
        Other().label = b""`,
    "height: int | None",
    "width: Incomplete | None",
    "count: int",
    "label: Incomplete | None",
  ));

test("an option in **kwargs has the type of its default", () =>
  checkLines(
    `
    class Saver:
        def __init__(self, table, **kwargs):
            self.overwrite = kwargs.pop("overwrite", True)
            self.comment = kwargs.get("comment", "")
            self.timeout = kwargs.get("timeout", 0)
            self.title = table.get("title", "")`,
    "overwrite: bool",
    "comment: str",
    "timeout: Incomplete",
    "title: Incomplete",
  ));
