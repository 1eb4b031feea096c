"""The `find` request: where an import name leads, without importing it or its parents."""

from __future__ import annotations

import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Callable

from .attributes import Facts, attempt, known


def answer(request: Facts) -> Facts:
    return describe(request["module"], attempt)


def describe(module: str, ask: Callable[..., ModuleSpec | None]) -> Facts:
    """Of the longest leading part of the name that can be found. `ask` calls a finder."""
    found: Facts = {"name": "", "folders": []}
    for part in module.split("."):
        name = f"{found['name']}.{part}" if found["name"] else part
        spec = find_spec(name, found["folders"] if found["name"] else None, ask)
        if spec is None:
            break
        found = known(name=name, file=file_of(spec), folders=folders_of(spec))
        if not found["folders"]:
            break
        # A namespace package asks its parent for the path, so an empty parent stands in.
        parent = ModuleType(name)
        parent.__path__ = found["folders"]
        sys.modules.setdefault(name, parent)
    return found


def find_spec(
    name: str, folders: list[str] | None, ask: Callable[..., ModuleSpec | None] = attempt
) -> ModuleSpec | None:
    """Asks every finder, so those of editable installs too."""
    for finder in sys.meta_path:
        spec = ask(getattr(finder, "find_spec", find_nothing), name, folders)
        if spec is not None:
            return spec
    return None


def find_nothing(name: str, folders: object) -> None:
    """For a finder from before `find_spec`."""


def file_of(spec: ModuleSpec) -> str | None:
    if spec.has_location:
        return spec.origin
    # A frozen module of the standard library still has its source.
    file: str | None = getattr(spec.loader_state, "filename", None)
    return file


def folders_of(spec: ModuleSpec) -> list[str]:
    return list(spec.submodule_search_locations or ())
