"""Makes a package importable whose binaries a build has left apart from its sources."""

from __future__ import annotations

import os
import sys
from importlib.machinery import (
    EXTENSION_SUFFIXES,
    ExtensionFileLoader,
    FileFinder,
    ModuleSpec,
    PathFinder,
)
from types import ModuleType
from typing import Sequence


def gather_package(name: str, file: str, search_paths: list[str], is_alone: bool) -> None:
    """With `is_alone`, empty packages stand in for those around the binary, and none is run."""
    *packages, _ = name.split(".")
    if not packages:
        return
    sys.meta_path.insert(0, GatheringFinder(packages[0], [os.path.dirname(file), *search_paths]))
    folders: list[str] | None = None
    for depth in range(len(packages) if is_alone else 0):
        package = ModuleType(".".join(packages[: depth + 1]))
        spec = PathFinder.find_spec(package.__name__, folders)
        folders = package.__path__ = list((spec and spec.submodule_search_locations) or ())
        sys.modules[package.__name__] = package


class GatheringFinder:
    """It comes before the finder of an editable install, which would start another build."""

    def __init__(self, top: str, built: list[str]) -> None:
        self.top = top
        self.built = built

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: object = None
    ) -> ModuleSpec | None:
        *packages, _ = name.split(".")
        if name.partition(".")[0] != self.top:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec and spec.has_location:
            return spec
        for folder in self.built if packages else ():
            for each in (os.path.join(folder, *packages), folder):
                binary = FileFinder(each, (ExtensionFileLoader, EXTENSION_SUFFIXES)).find_spec(name)
                if binary and binary.has_location:
                    return binary
        return None
