"""Imports the module that a request names."""

from __future__ import annotations

import importlib
import importlib.util
import os
import sys
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec
from types import ModuleType


def load(name: str, file: str | None = None) -> ModuleType:
    """With `file`, that very file is loaded, even where the name would lead to another."""
    if file:
        check_suffix(file)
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
        return importlib.util.spec_from_file_location(name, self.file)


def check_suffix(file: str) -> None:
    """Loading a binary that was built for another interpreter would crash, or worse."""
    suffix = "." + os.path.basename(file).partition(".")[2]
    if suffix.endswith((".so", ".pyd")) and suffix not in EXTENSION_SUFFIXES:
        raise ImportError(
            f"it was built for another interpreter ({suffix}); this one loads "
            f"{EXTENSION_SUFFIXES[0]}. Choose the matching one with --python"
        )
