"""Holds stubs made from C and C++ source against the same project's wheel.

Usage, after `npm run build`, in an environment with NumPy:
    python3 test/bench/native.py [-v] [--lab FOLDER] [PROJECT...]

Each project gets two stubs: one from its source distribution, with nothing built, and one from the
imported wheel. A function is *declared* when the first has a public function or method of the
second. A signature is *compared* when both state one, and *agrees* when it has the same parameter
kinds, keyword names and optional parameters, and the same type wherever both have one.
"""

from __future__ import annotations

import argparse
import ast
import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from judges import STUBWRIGHT, pyright_errors

CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "stubwright"


class Project(NamedTuple):
    name: str
    version: str
    system: str
    # Where one source is built under several names: the one that Python loads, and the first.
    twins: tuple[str, str] = ("", "")


PROJECTS = [
    Project("highspy", "1.16.1", "pybind11"),
    Project("iminuit", "2.33.0", "pybind11"),
    Project("contourpy", "1.3.3", "pybind11"),
    Project("fasttext-wheel", "0.9.2", "pybind11"),
    Project("google-re2", "1.1.20251105", "pybind11"),
    Project("optree", "0.20.0", "pybind11"),
    Project("correctionlib", "2.9.0", "pybind11"),
    Project("pyhepmc", "2.16.1", "pybind11"),
    Project("spglib", "2.8.0", "pybind11"),
    Project("stim", "1.16.0", "pybind11", ("_stim_sse2", "_stim_polyfill")),
    Project("boost-histogram", "1.8.1", "pybind11"),
    Project("osmium", "4.3.2", "pybind11"),
    Project("xatlas", "0.0.11", "pybind11"),
    Project("gemmi", "0.7.5", "nanobind"),
    Project("manifold3d", "4.0.0", "nanobind"),
    Project("soxr", "1.2.0", "nanobind"),
    Project("mapbox_earcut", "2.1.0", "nanobind"),
    Project("ruckig", "0.19.4", "nanobind"),
    Project("apytypes", "0.5.1", "nanobind"),
    Project("pikepdf", "10.17.0", "nanobind"),
    Project("tetgen", "0.8.4", "nanobind"),
    Project("lz4", "4.4.5", "C API"),
    Project("ujson", "6.1.0", "C API"),
    Project("bitarray", "3.13.0", "C API"),
    Project("regex", "2026.12.23", "C API"),
    Project("mmh3", "5.3.2", "C API"),
    Project("xxhash", "4.1.0", "C API"),
    Project("pyahocorasick", "2.3.1", "C API"),
    Project("kiwisolver", "1.5.1", "C API"),
    Project("psutil", "7.2.2", "C API"),
    Project("simplejson", "4.3.0", "C API"),
    Project("zstandard", "0.25.0", "C API"),
    Project("brotli", "1.2.1", "C API"),
    Project("multidict", "7.2.1", "C API"),
    Project("lru-dict", "1.4.1", "C API"),
    Project("python-rapidjson", "1.25", "C API"),
    Project("hiredis", "3.5.0", "C API"),
    Project("zlib-ng", "1.1.0", "C API"),
    Project("pillow", "13.0.0", "C API"),
    Project("psycopg2-binary", "2.9.13", "C API"),
    Project("wrapt", "2.5.2", "C API"),
    Project("immutables", "0.21", "C API"),
    Project("ciso8601", "2.4.1", "C API"),
]

Functions = dict[str, list[ast.FunctionDef]]

# How the versions of a binding system differ in spelling one C++ type.
SYNONYMS = {
    "SupportsInt": "int",
    "SupportsIndex": "int",
    "SupportsFloat": "float",
    "SupportsComplex": "complex",
    "Sequence": "list",
    "Mapping": "dict",
    "Set": "set",
    "AbstractSet": "set",
    "ArrayLike": "NDArray",
}
UNKNOWN = "?"


def pip(*arguments: str | Path, temporary: Path | None = None) -> None:
    environment = {**os.environ, **({"TMPDIR": str(temporary)} if temporary else {})}
    command = [sys.executable, "-m", "pip", *map(str, arguments), "-q", "--no-deps"]
    subprocess.run(command, env=environment, capture_output=True, check=temporary is None)


def fetch(project: Project, lab: Path) -> Path:
    """Installs the wheel below `lab/site`, and gives the unpacked source distribution."""
    source = lab / "src" / project.name
    if source.exists():
        return source
    requirement = f"{project.name}=={project.version}"
    pip(
        "install",
        "--only-binary",
        ":all:",
        "--target",
        lab / "site" / project.name,
        requirement,
    )
    scratch = lab / "tmp" / project.name
    scratch.mkdir(parents=True, exist_ok=True)
    # pip unpacks a source distribution before it looks for a build backend, which need not exist.
    options = [
        "--no-binary",
        ":all:",
        "--no-build-isolation",
        "--no-clean",
        "-d",
        str(scratch),
    ]
    pip("download", *options, requirement, temporary=scratch)
    source.parent.mkdir(exist_ok=True)
    shutil.move(next(scratch.glob("pip-download-*/*/")), source)
    return source


def generate(arguments: list[str], folder: Path, output: Path, site: Path | None = None) -> None:
    shutil.rmtree(output, ignore_errors=True)
    output.mkdir(parents=True)
    options = [
        "-o",
        str(output),
        "--no-config",
        "--no-cache",
        "--python",
        sys.executable,
    ]
    environment = {**os.environ, "PYTHONPATH": str(site or "")}
    command = [*STUBWRIGHT, "generate", *arguments, *options]
    subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=False)


def binaries_in(site: Path) -> list[str]:
    """The import names of a wheel's extension modules. Its other libraries have no entry point."""
    paths = [path for path in sorted(site.rglob("*.so")) if b"PyInit_" in path.read_bytes()]
    return [
        ".".join(path.relative_to(site).parts)
        .partition(".cpython")[0]
        .removesuffix(".so")
        .removesuffix(".abi3")
        for path in paths
    ]


def functions_in(folder: Path, ours: Path, twins: tuple[str, str]) -> Functions:
    """The public functions and methods of binaries, and of a package that a binary fills."""

    def walk(body: list[ast.stmt], prefix: str) -> Iterator[tuple[str, ast.FunctionDef]]:
        for node in body:
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                for name in ast.walk(node):
                    if isinstance(name, ast.Name) and name.id == "Self":
                        name.id = node.name
                yield from walk(node.body, f"{prefix}{node.name}.")
            elif isinstance(node, ast.FunctionDef) and not re.match(r"_(?!_)", node.name):
                decorators = " ".join(map(ast.unparse, node.decorator_list))
                if not re.search(r"property|\.setter", decorators):
                    yield prefix + node.name, node

    found: Functions = {}
    for stub in sorted(folder.rglob("*.pyi")):
        name = ".".join(stub.relative_to(folder).with_suffix("").parts).removesuffix(".__init__")
        text = stub.read_text()
        if "# From a compiled" in text or (ours / stub.relative_to(folder)).exists():
            for path, node in walk(ast.parse(text).body, f"{name.replace(*twins)}."):
                found.setdefault(path, []).append(node)
    return found


def alternatives(node: ast.expr) -> list[ast.expr]:
    if isinstance(node, ast.BinOp):
        return alternatives(node.left) + alternatives(node.right)
    if isinstance(node, ast.Subscript) and head(node) == "Annotated":
        assert isinstance(node.slice, ast.Tuple)
        return alternatives(node.slice.elts[0])
    return [node]


def head(node: ast.expr) -> str:
    if isinstance(node, ast.List):
        return "[]"
    name = ast.unparse(node.value if isinstance(node, ast.Subscript) else node).split(".")[-1]
    return UNKNOWN if name in ("Any", "Incomplete") else SYNONYMS.get(name, name)


def arguments_of(node: ast.expr) -> list[ast.expr]:
    inner = node.slice if isinstance(node, ast.Subscript) else node
    if isinstance(inner, (ast.Tuple, ast.List)) and (inner is node or isinstance(inner, ast.Tuple)):
        return inner.elts
    return [] if inner is node else [inner]


def same_type(left: ast.expr | None, right: ast.expr | None) -> bool:
    if left is None or right is None:
        return True
    sides = [alternatives(left), alternatives(right)]
    for side in sides:
        # pybind11 3 takes a number as a union of protocols, with the widest first.
        if all(ast.unparse(each).startswith("Supports") for each in side[:2]):
            side[1:] = [each for each in side[1:] if not ast.unparse(each).startswith("Supports")]
    if any(head(each) == UNKNOWN for side in sides for each in side):
        return True

    def same(one: ast.expr, other: ast.expr) -> bool:
        inner = arguments_of(one), arguments_of(other)
        are_alike = len(inner[0]) == len(inner[1]) and all(map(same_type, *inner))
        return head(one) == head(other) and (are_alike or not all(inner))

    return all(any(same(one, other) for other in b) for a, b in (sides, sides[::-1]) for one in a)


def parameters(function: ast.FunctionDef) -> list[tuple[str, bool, ast.expr | None]]:
    """Each one's name where it is a keyword, whether it is optional, and its type."""
    own = function.args
    positional = [*own.posonlyargs, *own.args]

    def is_positional(each: ast.arg) -> bool:
        # nanobind shows `arg` for a parameter with no name, which is no keyword.
        is_unnamed = each.arg == "arg" and each is positional[-1]
        return each in own.posonlyargs or is_unnamed or is_operator

    is_operator = bool(re.fullmatch(r"__(?!init|new|call)\w+__", function.name))
    required = len(positional) - len(own.defaults)
    listed = [
        ("" if is_positional(each) else each.arg, index >= required, each.annotation)
        for index, each in enumerate(positional)
        if each.arg not in ("self", "cls")
    ]
    for each, default in zip(own.kwonlyargs, own.kw_defaults):
        listed.append((f"*{each.arg}", default is not None, each.annotation))
    return listed + [
        (star, True, None) for star, has in (("*", own.vararg), ("**", own.kwarg)) if has
    ]


def agrees(ours: ast.FunctionDef, theirs: ast.FunctionDef) -> bool:
    left, right = parameters(ours), parameters(theirs)
    return (
        [each[:2] for each in left] == [each[:2] for each in right]
        and all(same_type(one[2], other[2]) for one, other in zip(left, right))
        and same_type(ours.returns, theirs.returns)
    )


def is_stated(function: ast.FunctionDef) -> bool:
    return not function.args.vararg or any(name[:1] != "*" for name, _, _ in parameters(function))


def spelled(function: ast.FunctionDef) -> str:
    return f"({ast.unparse(function.args)}) -> {function.returns and ast.unparse(function.returns)}"


def measure(project: Project, lab: Path, is_verbose: bool) -> Counter[str]:
    ours, theirs = lab / "source" / project.name, lab / "wheel" / project.name
    source, site = fetch(project, lab), lab / "site" / project.name
    packages = sorted({module.partition(".")[0] for module in binaries_in(site)})
    generate(["**/*.{c,cc,cpp}"], source, ours)
    generate([f"--package={name}" for name in packages], lab / "tmp", theirs, site)
    written, built = (functions_in(each, ours, project.twins) for each in (ours, theirs))
    if not built:
        sys.exit(f"the wheel of {project.name} gave no stub. Does it import?")
    notes = [f"missing {name}" for name in built if name not in written]
    notes += [f"extra {name}" for name in written if name not in built]
    compared = agreed = slots = typed = 0
    for name, overloads in written.items():
        stated = [each for each in built.get(name, []) if is_stated(each)]
        for each in overloads:
            types = [kind for star, _, kind in parameters(each) if star != "**"] + [each.returns]
            slots += len(types)
            typed += sum(
                kind is not None and head(alternatives(kind)[0]) != UNKNOWN for kind in types
            )
            if not stated or not is_stated(each):
                continue
            compared += 1
            if any(agrees(each, other) for other in stated):
                agreed += 1
            else:
                notes.append(f"differs {name}{spelled(each)}")
                notes += [f"    wheel {spelled(other)}" for other in stated]
    errors = pyright_errors(ours)
    if is_verbose:
        print("\n".join(notes + errors), file=sys.stderr)
    declared = sum(name in written for name in built)
    return Counter(
        declared=declared,
        built=len(built),
        agreed=agreed,
        compared=compared,
        typed=typed,
        slots=slots,
        errors=len(errors),
    )


def row(name: str, counts: Counter[str]) -> str:
    shares = [("declared", "built"), ("agreed", "compared"), ("typed", "slots")]
    cells = [f"{counts[part]} of {counts[whole]}" for part, whole in shares]
    return f"| {name} | {' | '.join(cells)} | {counts['errors']} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("projects", nargs="*")
    parser.add_argument("-v", action="store_true", help="list each difference")
    parser.add_argument("--lab", type=Path, default=CACHE / "native")
    options = parser.parse_args()
    print("| project | declared | signatures that agree | typed | pyright errors |")
    print("| --- | ---: | ---: | ---: | ---: |")
    totals: dict[str, Counter[str]] = {}
    for project in PROJECTS:
        if project.name in (options.projects or [project.name]):
            counts = measure(project, options.lab.resolve(), options.v)
            totals.setdefault(project.system, Counter()).update(counts)
            print(row(f"{project.name} {project.version}", counts), flush=True)
    for system, counts in totals.items():
        print(row(f"all of {system}", counts))


if __name__ == "__main__":
    main()
