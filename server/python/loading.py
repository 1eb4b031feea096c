"""Imports the module that a request names."""

from __future__ import annotations

import importlib
import importlib.util
import os
import sys
from importlib.machinery import EXTENSION_SUFFIXES, ExtensionFileLoader, ModuleSpec
from types import ModuleType

from .attributes import namespace

# For each binary loaded from a given file, the names that it added to its package.
ADDED_TO_PACKAGE: dict[str, set[str]] = {}


def load(name: str, file: str | None = None) -> ModuleType:
    """With `file`, that very file is loaded, even where the name would lead to another."""
    if file:
        file = build_for_us(file)
        loaded = getattr(sys.modules.get(name), "__file__", None)
        if loaded and os.path.realpath(loaded) != os.path.realpath(file):
            del sys.modules[name]
        sys.meta_path.insert(0, PinnedFinder(name, file))
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        # A binary's submodule may be only an attribute of its parent.
        parent, _, last = name.rpartition(".")
        if not parent or not f"{name}.".startswith(f"{error.name}."):
            raise
        child = getattr(load(parent), last, None)
        if not isinstance(child, ModuleType):
            raise
        return child


class PinnedFinder:
    def __init__(self, name: str, file: str) -> None:
        self.name = name
        self.file = file

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name != self.name:
            return None
        is_binary = self.file.endswith(tuple(EXTENSION_SUFFIXES))
        loader = WatchingLoader(name, self.file) if is_binary else None
        return importlib.util.spec_from_file_location(name, self.file, loader=loader)


class WatchingLoader(ExtensionFileLoader):
    """Notices a binary that fills its package in place of itself."""

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        self.before = self.package_names()
        return super().create_module(spec)

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        ADDED_TO_PACKAGE[self.name] = self.package_names() - self.before

    def package_names(self) -> set[str]:
        return set(namespace(sys.modules.get(self.name.rpartition(".")[0])))


def build_for_us(file: str) -> str:
    """A binary for another interpreter would crash ours, so its twin for ours is loaded."""
    folder, name = os.path.split(file)
    stem, dot, rest = name.partition(".")
    if not name.endswith((".so", ".pyd")) or dot + rest in EXTENSION_SUFFIXES:
        return file
    for suffix in EXTENSION_SUFFIXES:
        if os.path.isfile(os.path.join(folder, stem + suffix)):
            return os.path.join(folder, stem + suffix)
    raise ImportError(
        f"it was built for another interpreter ({dot}{rest}); this one loads "
        f"{EXTENSION_SUFFIXES[0]}. Choose the matching one with --python"
    )
