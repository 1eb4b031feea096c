"""Sets `stubwright verify` beside mypy's stubtest, on stubs that typeshed maintains.

Run it with an interpreter that has mypy and the packages below with their `types-` stubs.
Usage: verify.py [-v]

The first table counts the names that each tool reports on the stubs as published. For the second,
faults are put into a copy of the stubs, one for each function chosen.
"""

# A long list of names reads best as one string.
# ruff: noqa: SIM905

import ast
import os
import random
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

CLI = Path(__file__).resolve().parents[2] / "dist/cli.js"
SITE = Path(sysconfig.get_path("purelib"))
PACKAGES = "cachetools dateutil docutils markdown psutil pygments pytz simplejson yaml".split()
FAULTY_PACKAGES = "cachetools dateutil markdown pytz simplejson yaml".split()
STANDARD = """argparse array ast base64 bisect calendar collections concurrent configparser
contextlib csv dataclasses datetime decimal difflib email enum fractions functools gzip hashlib
heapq html http inspect io ipaddress itertools json logging math operator os pathlib pickle queue
random re select shutil socket sqlite3 statistics string struct subprocess tarfile tempfile
textwrap threading time unittest urllib uuid weakref xml zipfile zlib""".split()


def reported(command: list[str], names: list[str], folder: str) -> set[str]:
    environment = {**os.environ, "MYPYPATH": folder}
    with tempfile.TemporaryDirectory() as empty:
        arguments = [*command, *names, "--generate-allowlist"]
        done = subprocess.run(
            arguments,
            cwd=empty,
            env=environment,
            capture_output=True,
            text=True,
            check=True,
        )
    return {line for line in done.stdout.splitlines() if line.partition(".")[0] in names}


def ours(names: list[str], stubs: Path) -> set[str]:
    command = [
        "node",
        str(CLI),
        "verify",
        "--python",
        sys.executable,
        "--stubs",
        str(stubs),
    ]
    return reported(command, names, "")


def stubtest(names: list[str], stubs: str = "") -> set[str]:
    return reported([sys.executable, "-m", "mypy.stubtest"], names, stubs)


def rename_parameter(function: ast.FunctionDef) -> None:
    function.args.args[-1].arg += "_renamed"


def add_parameter(function: ast.FunctionDef) -> None:
    function.args.kwonlyargs.append(ast.arg("invented"))
    function.args.kw_defaults.append(None)


def drop_parameter(function: ast.FunctionDef) -> None:
    function.args.args.pop()
    del function.args.defaults[-1:]


def flip_default(function: ast.FunctionDef) -> None:
    function.args.defaults = [] if function.args.defaults else [ast.Constant(...)]


def rename_function(function: ast.FunctionDef) -> None:
    function.name += "_renamed"


FAULTS: list[Callable[[ast.FunctionDef], None]] = [
    rename_parameter,
    add_parameter,
    drop_parameter,
    flip_default,
    rename_function,
]


def plain_functions(body: list[ast.stmt], prefix: str) -> Iterator[tuple[str, ast.FunctionDef]]:
    for node in body:
        if isinstance(node, ast.ClassDef):
            yield from plain_functions(node.body, f"{prefix}{node.name}.")
        elif isinstance(node, ast.FunctionDef) and not node.decorator_list:
            is_public = not node.name.startswith("_")
            if is_public and len(node.args.args) > 1:
                yield prefix, node


def put_faults(folder: Path) -> set[str]:
    chance = random.Random(1)
    faulty = set()
    for package in FAULTY_PACKAGES:
        shutil.copytree(SITE / f"{package}-stubs", folder / package)
    for path in sorted(folder.rglob("*.pyi")):
        parts = path.relative_to(folder).with_suffix("").parts
        module = ".".join(part for part in parts if part != "__init__")
        tree = ast.parse(path.read_bytes())
        for prefix, function in plain_functions(tree.body, f"{module}."):
            if chance.random() < 0.5:
                chance.choice(FAULTS)(function)
                faulty.add(prefix + function.name)
        # stubtest refuses stubs that have a mypy error, such as an override that no longer fits.
        path.write_text(f"# mypy: ignore-errors\n{ast.unparse(tree)}\n", encoding="utf-8")
    return faulty


def main() -> None:
    print("| stubs | both | verify only | stubtest only |\n| --- | --- | --- | --- |")
    sets = [
        ("packages", PACKAGES, SITE),
        ("standard", STANDARD, SITE / "mypy/typeshed/stdlib"),
    ]
    for title, names, stubs in sets:
        mine, theirs = ours(names, stubs), stubtest(names)
        counts = [len(mine & theirs), len(mine - theirs), len(theirs - mine)]
        print(f"| {title}: {len(names)} |", *(f"{count} |" for count in counts))
        if "-v" in sys.argv:
            print(*sorted(mine - theirs), file=sys.stderr)
    with tempfile.TemporaryDirectory() as folder:
        faulty = put_faults(Path(folder))
        mine = ours(FAULTY_PACKAGES, Path(folder)) & faulty
        theirs = stubtest(FAULTY_PACKAGES, folder) & faulty
    print(f"\nOf {len(faulty)} faults, verify finds {len(mine)} and stubtest {len(theirs)}.")
    if "-v" in sys.argv:
        print("Missed:", *sorted(theirs - mine), file=sys.stderr)


if __name__ == "__main__":
    main()
