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


def answer(request: Facts) -> Facts:
    binaries: dict[str, str] = {}
    stub_packages: list[str] = []
    visited: set[str] = set()
    for folder in sys.path:
        for name, file in walk(folder, "", visited):
            binaries.setdefault(name, file)
        for entry in entries(folder):
            if entry.name.endswith("-stubs"):
                stub_packages.append(entry.name[: -len("-stubs")])
            elif entry.name.endswith(".dist-info"):
                for top in attempt(editable_names, entry.path) or ():
                    for name, file in walk_editable(top, visited):
                        binaries.setdefault(name, file)
    return {
        "binaries": [{"name": name, "path": file} for name, file in sorted(binaries.items())],
        "stubPackages": stub_packages,
        "standardFolders": standard_folders(),
    }


def walk(folder: str, prefix: str, visited: set[str]) -> Iterator[tuple[str, str]]:
    real = os.path.realpath(folder)
    if real in visited:
        return
    visited.add(real)
    for entry in entries(folder):
        stem, dot, suffix = entry.name.partition(".")
        if not stem.isidentifier() or stem in NO_PACKAGES:
            continue
        if dot + suffix in EXTENSION_SUFFIXES:
            yield (prefix[:-1] if stem == "__init__" else prefix + stem), entry.path
        elif not dot and attempt(entry.is_dir) and not is_own_root(entry.path):
            yield from walk(entry.path, f"{prefix}{stem}.", visited)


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
