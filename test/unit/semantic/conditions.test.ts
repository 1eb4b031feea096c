import { expect, test } from "vitest";
import { check, stubsOf } from "../../support/engine";

const WINDOWS = 'sys.platform == "win32"';

test.for([
  ['platform.system() == "Windows"', WINDOWS],
  ['platform.system().lower().startswith("win")', WINDOWS],
  ['name[:3] == "win"', WINDOWS],
  ['"nt" == os.name', WINDOWS],
  ['os.sep != "/"', WINDOWS],
  ['not sys.platform.startswith("win")', 'sys.platform != "win32"'],
  [
    'platform.system() in {"Linux", "Darwin"}',
    'sys.platform == "darwin" or sys.platform == "linux"',
  ],
  ['sys.platform.find("darwin") != -1', 'sys.platform == "darwin"'],
  ['sys.platform.startswith("freebsd")', 'sys.platform.startswith("freebsd")'],
  ['sys.platform == "zos"', 'sys.platform == "zos"'],
  ["sys.hexversion >= 0x030C00F0", "sys.version_info >= (3, 12)"],
  ["(3, 12) <= sys.version_info", "sys.version_info >= (3, 12)"],
  ["sys.version_info[:2] > OLD", "sys.version_info >= (3, 12)"],
  ["sys.version_info.minor == 12", "sys.version_info >= (3, 12) and sys.version_info < (3, 13)"],
])("%s is written %s", async ([written, kept]) => {
  const source = `
    import os, platform, sys
    name = sys.platform.lower()
    OLD = (3, 11)
    if ${written}:
        def f() -> int: ...`;
  expect((await stubsOf({ "m.py": source }))["m.pyi"]).toContain(`if ${kept}:`);
});

test("a match on the platform is a branch", () =>
  check(
    `
    import platform
    match platform.system():
        case "Windows":
            def f() -> int: ...
        case "Linux" | "Darwin":
            def f() -> str: ...
        case _:
            def f() -> None: ...`,
    `
    import sys

    if sys.platform == "win32":
        def f() -> int: ...
    elif sys.platform == "linux" or sys.platform == "darwin":
        def f() -> str: ...
    else:
        def f() -> None: ...`,
  ));
