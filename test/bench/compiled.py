"""Compares stub generators on real wheels, and prints the table of docs/compiled-modules.md.

Usage, after `npm run build`: python3 test/bench/compiled.py [OPTION...] [PACKAGE...]
"""

from __future__ import annotations

import argparse
import ast
import os
import re
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from judges import pyright_errors

REPOSITORY = Path(__file__).resolve().parents[2]
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "stubwright"
ENVIRONMENT = CACHE / "wheels"
PYTHON = ENVIRONMENT / "bin" / "python"
GENERATORS = ["mypy==2.5.0", "nanobind==3.1.0", "pybind11-stubgen==3.0.0", "numpy==2.4.6"]


class Subject(NamedTuple):
    package: str
    system: str
    requirement: str | None = None


SUBJECTS = [
    Subject("contourpy", "pybind11", "contourpy==1.3.3"),
    Subject("iminuit", "pybind11", "iminuit==2.33.0"),
    Subject("gemmi", "nanobind", "gemmi==0.7.5"),
    Subject("pxr", "Boost.Python", "usd-core==26.11"),
    Subject("msgpack", "Cython", "msgpack==1.2.4"),
    Subject("rpds", "PyO3", "rpds-py==2026.9.1"),
    Subject("zlib", "C API"),
    Subject("_sqlite3", "C API"),
    Subject("_decimal", "C API"),
    Subject("boost_histogram", "pybind11", "boost-histogram==1.8.1"),
    Subject("manifold3d", "nanobind", "manifold3d==4.0.0"),
    Subject("kiwisolver", "C API", "kiwisolver==1.5.1"),
    Subject("lxml", "Cython", "lxml==6.2.1"),
    Subject("orjson", "C API", "orjson==3.13.0"),
    Subject("cryptography", "PyO3", "cryptography==51.0.1"),
    Subject("faiss", "SWIG", "faiss-cpu==1.16.1"),
    Subject("pikepdf", "nanobind", "pikepdf==10.18.4"),
    Subject("bitarray", "C API", "bitarray==3.13.0"),
]

VAGUE = re.compile(r"(?:\w+\.)*(?:Any|Incomplete)|(?:\w+\.)*Annotated\[(?:\w+\.)*Any,.*|\.\.\.")
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
QUALIFIER = re.compile(r"(?:ClassVar|Final)$")
UNINFORMATIVE = {"__repr__", "__str__", "__getstate__", "__setstate__", "__delattr__"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("packages", nargs="*", help="only these")
    parser.add_argument("-v", "--verbose", action="store_true", help="list Stubwright's errors")
    parser.add_argument("--keep", type=Path, help="a new folder in which the stubs stay")
    parser.add_argument("--runs", type=int, default=3, help="the fastest of these counts")
    parser.add_argument("--alone", action="store_true", help="run no other generator")
    options = parser.parse_args()
    subjects = [each for each in SUBJECTS if each.package in (options.packages or [each.package])]
    install(subjects)
    print("| package | generator | pyright errors | share typed | types in all | CPU seconds |")
    print("| --- | --- | ---: | ---: | ---: | ---: |")
    with tempfile.TemporaryDirectory() as scratch:
        for subject in subjects:
            for generator, command in commands(subject).items():
                folder = (options.keep or Path(scratch)).resolve() / subject.package / generator
                seconds = min(generate(command, folder) for _ in range(options.runs))
                is_ours = generator == "Stubwright"
                label = f"{subject.package} ({subject.system})" if is_ours else ""
                verdict = judge(folder, options.verbose and is_ours)
                print(f"| {label} | {generator} | {verdict} | {seconds:.2f} |", flush=True)
                if options.alone:
                    break


def install(subjects: list[Subject]) -> None:
    """Installs the wheels into an environment of their own, and removes the stubs they ship."""
    if not PYTHON.exists():
        subprocess.run([sys.executable, "-m", "venv", ENVIRONMENT], check=True)
    wheels = [each.requirement for each in subjects if each.requirement]
    flags = ["-q", "--disable-pip-version-check", "--only-binary", ":all:"]
    subprocess.run([PYTHON, "-m", "pip", "install", *flags, *GENERATORS, *wheels], check=True)
    for subject in subjects:
        for pattern in (f"{subject.package}/**/*.pyi", f"{subject.package}.pyi"):
            for stub in ENVIRONMENT.glob(f"lib/*/site-packages/{pattern}"):
                stub.unlink()


def commands(subject: Subject) -> dict[str, list[str | Path]]:
    package = subject.package
    ours: list[str | Path] = ["node", REPOSITORY / "dist/cli.js", "generate", "--python", PYTHON]
    found: dict[str, list[str | Path]] = {
        "Stubwright": [*ours, "-p", package, "-o", "out"],
        "mypy stubgen": [PYTHON.with_name("stubgen"), "--include-docstrings", "-p", package],
    }
    if subject.system == "pybind11":
        found["pybind11-stubgen"] = [PYTHON, "-m", "pybind11_stubgen", package, "-o", "out"]
    if subject.system == "nanobind":
        found["nanobind"] = [PYTHON, "-m", "nanobind.stubgen", "-m", package, "-r", "-O", "out"]
    return found


def generate(command: list[str | Path], folder: Path) -> float:
    """Runs a generator into an empty `out`, and gives its CPU time with that of its children."""
    (folder / "out").mkdir(parents=True, exist_ok=True)
    for stub in folder.rglob("*.pyi"):
        stub.unlink()
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    (folder / "output.txt").write_bytes(done.stdout + done.stderr)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def judge(folder: Path, is_verbose: bool) -> str:
    stubs = sorted((folder / "out").rglob("*.pyi"))
    if not stubs:
        return "no stubs | | "
    slots: list[bool] = []
    variables = unparsable = 0
    for stub in stubs:
        try:
            nodes = list(public_declarations(ast.parse(stub.read_bytes())))
        except SyntaxError:
            unparsable += 1
            continue
        slots += [is_typed(each) for node in nodes for each in slots_of(node)]
        variables += sum(
            is_typed(each.annotation) for each in nodes if isinstance(each, ast.AnnAssign)
        )
    note = f" ({unparsable} unparsable)" if unparsable else ""
    share = f"{sum(slots) / len(slots):.0%}" if slots else "none"
    errors = pyright_errors(folder / "out", PYTHON)
    if is_verbose:
        print(*errors, sep="\n", file=sys.stderr, flush=True)
    return f"{len(errors)}{note} | {share} of {len(slots)} | {sum(slots) + variables}"


def public_declarations(scope: ast.Module | ast.ClassDef) -> Iterator[ast.stmt]:
    for node in scope.body:
        if isinstance(node, ast.ClassDef) and is_public(node.name):
            yield from public_declarations(node)
        elif is_counted(node):
            yield node


def slots_of(node: ast.stmt) -> list[ast.expr | None]:
    """The annotations of a function's named parameters and of its result."""
    if not isinstance(node, FUNCTIONS):
        return []
    named = node.args.posonlyargs + node.args.args + node.args.kwonlyargs
    return [*(each.annotation for each in named if each.arg not in ("self", "cls")), node.returns]


def is_counted(node: ast.stmt) -> bool:
    """A property counts once, as does the variable that another generator writes in its place."""
    if not isinstance(node, FUNCTIONS):
        return isinstance(node, ast.AnnAssign) and is_public(ast.unparse(node.target))
    is_setter = any(ast.unparse(each).endswith(".setter") for each in node.decorator_list)
    return is_public(node.name) and not is_setter


def is_public(name: str) -> bool:
    return name not in UNINFORMATIVE and (not name.startswith("_") or name.endswith("__"))


def is_typed(annotation: ast.expr | None) -> bool:
    """A union that has an unknown member is unknown too."""
    if isinstance(annotation, ast.BinOp):
        return is_typed(annotation.left) and is_typed(annotation.right)
    if isinstance(annotation, ast.Subscript) and QUALIFIER.search(ast.unparse(annotation.value)):
        return is_typed(annotation.slice)
    return annotation is not None and not VAGUE.fullmatch(ast.unparse(annotation))


if __name__ == "__main__":
    main()
