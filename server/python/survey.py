"""The `survey` request: the binaries on the import path, none of which is imported."""

from __future__ import annotations

import json
import os
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from typing import Iterator

from .attributes import Facts, attempt
from .find import file_of, find_spec, folders_of

NO_PACKAGES = ("__pycache__", "node_modules")
# Any folder can be a namespace package, but a whole home folder is not worth walking.
DEEPEST_NAMESPACE = 3


def answer(request: Facts) -> Facts:
    binaries: dict[str, str] = {}
    visited: set[str] = set()
    listing = [entry for folder in sys.path for entry in entries(folder)]
    stub_packages = [
        each.name[: -len("-stubs")] for each in listing if each.name.endswith("-stubs")
    ]
    # Editable installs come first: their folders may lie in the workspace under other names.
    walks = [
        walk_editable(top, visited)
        for entry in listing
        if entry.name.endswith(".dist-info")
        for top in attempt(editable_names, entry.path) or ()
    ]
    for found in [*walks, *(walk(folder, "", visited) for folder in sys.path)]:
        for name, file in found:
            binaries.setdefault(name, file)
    return {
        "binaries": [{"name": name, "path": file} for name, file in sorted(binaries.items())],
        "stubPackages": stub_packages,
        "searchFolders": [os.path.abspath(folder) for folder in sys.path],
        "standardFolders": standard_folders(),
    }


def walk(folder: str, prefix: str, visited: set[str], plain: int = 0) -> Iterator[tuple[str, str]]:
    """`plain` counts the folders in a row that have no `__init__.py`."""
    real = os.path.realpath(folder)
    if real in visited or plain > DEEPEST_NAMESPACE:
        return
    visited.add(real)
    for entry in entries(folder):
        stem, dot, suffix = entry.name.partition(".")
        if not stem.isidentifier() or stem in NO_PACKAGES:
            continue
        if dot + suffix in EXTENSION_SUFFIXES:
            yield (prefix[:-1] if stem == "__init__" else prefix + stem), entry.path
        elif not dot and attempt(entry.is_dir) and not is_own_root(entry.path):
            is_package = os.path.exists(os.path.join(entry.path, "__init__.py"))
            yield from walk(entry.path, f"{prefix}{stem}.", visited, 0 if is_package else plain + 1)


def is_own_root(folder: str) -> bool:
    """Names start afresh in a virtual environment, and in a folder on the import path."""
    return folder in sys.path or os.path.exists(os.path.join(folder, "pyvenv.cfg"))


def editable_names(metadata: str) -> list[str]:
    with open(os.path.join(metadata, "direct_url.json"), "rb") as stream:
        if not json.load(stream)["dir_info"]["editable"]:
            return []
    try:
        with open(os.path.join(metadata, "top_level.txt"), encoding="utf-8") as names:
            return names.read().split()
    except OSError:
        return [os.path.basename(metadata).partition("-")[0]]


def walk_editable(top: str, visited: set[str]) -> Iterator[tuple[str, str]]:
    spec = find_spec(top, None)
    if spec is None:
        return
    file = file_of(spec)
    if file and file.endswith(tuple(EXTENSION_SUFFIXES)):
        yield top, file
    for folder in folders_of(spec):
        yield from walk(folder, f"{top}.", visited)


def standard_folders() -> list[str]:
    return [entry for entry in sys.path if os.path.basename(entry) in ("lib-dynload", "DLLs")]


def entries(folder: str) -> list[os.DirEntry[str]]:
    return attempt(lambda: sorted(os.scandir(folder), key=lambda entry: entry.name)) or []
