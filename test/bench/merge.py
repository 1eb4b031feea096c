"""Merges real packages into their published stubs, and judges the result.

Run `python3 test/bench/merge.py` after `npm run build`. The docstrings that should arrive come
from importing each package, so they do not depend on how Stubwright reads source.
"""

import ast
import importlib
import inspect
import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from judges import STUBWRIGHT, pyright_errors

REQUIREMENTS = [
    "requests==2.34.2",
    "types-requests==2.33.0.20261030",
    "python-dateutil==2.9.0.post0",
    "types-python-dateutil==2.9.0.20261218",
]
PACKAGES = ["requests", "dateutil"]

Definition = ast.ClassDef | ast.FunctionDef | ast.AsyncFunctionDef


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        site = Path(scratch, "site")
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--target", str(site)]
        subprocess.run([*pip, *REQUIREMENTS], check=True)
        sys.path.insert(0, str(site))
        for package in PACKAGES:
            print(json.dumps(measure(package, site, Path(scratch, package))))


def measure(package: str, site: Path, work: Path) -> dict[str, object]:
    published, stubs = site / f"{package}-stubs", work / package
    shutil.copytree(published, stubs)
    errors_before = error_count(stubs)
    subprocess.run([*STUBWRIGHT, "merge", "-m", str(site / package), "-s", str(stubs)], check=True)
    paths = sorted(path.relative_to(stubs) for path in stubs.rglob("*.pyi"))
    available, missed = 0, []
    for path in paths:
        module = ".".join([package, *path.with_suffix("").parts]).removesuffix(".__init__")
        for name, got, wanted in docstrings(stubs / path, module):
            available += 1
            if got.split() != wanted.split():
                missed.append(name)
    return {
        "package": package,
        "stubs": len(paths),
        "trees_changed": sum(code_of(published / path) != code_of(stubs / path) for path in paths),
        "pyright_errors": [errors_before, error_count(stubs)],
        "available": available,
        "arrived": available - len(missed),
        "missed": missed,
    }


def docstrings(stub: Path, name: str) -> Iterator[tuple[str, str, str]]:
    """Each declaration that the package documents: its name, the stub's text and the package's."""
    try:
        module = importlib.import_module(name)
    except ImportError:
        return
    tree = ast.parse(stub.read_bytes())
    if module.__doc__:
        yield name, ast.get_docstring(tree) or "", module.__doc__
    yield from member_docstrings(tree, module, name)


def member_docstrings(node: ast.AST, owner: object, name: str) -> Iterator[tuple[str, str, str]]:
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.If):
            yield from member_docstrings(child, owner, name)
        if not isinstance(child, Definition):
            continue
        value = inspect.getattr_static(owner, child.name, None)
        if isinstance(value, property):
            is_setter = any(ast.unparse(each).endswith(".setter") for each in child.decorator_list)
            value = value.fset if is_setter else value.fget
        value = getattr(value, "__func__", value)
        is_own = str(getattr(value, "__module__", "")).split(".")[0] == name.split(".")[0]
        if is_own and value.__doc__:
            yield f"{name}.{child.name}", ast.get_docstring(child) or "", value.__doc__
        if isinstance(child, ast.ClassDef):
            yield from member_docstrings(child, value, f"{name}.{child.name}")


def code_of(stub: Path) -> str:
    """The syntax tree without docstrings and the `...` that they replace."""
    tree = ast.parse(stub.read_bytes())
    for node in ast.walk(tree):
        for _, block in ast.iter_fields(node):
            if isinstance(block, list):
                block[:] = [each for each in block if not is_text_or_filler(each)]
    return ast.dump(tree)


def is_text_or_filler(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def error_count(stubs: Path) -> int:
    """The judge changes what it reads, so it gets a copy."""
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(stubs, Path(scratch, stubs.name))
        return len(pyright_errors(Path(scratch)))


if __name__ == "__main__":
    main()
