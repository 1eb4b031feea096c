"""The `members` request: the files of an installed package, wherever its finder keeps them."""

from __future__ import annotations

import pkgutil
import sys
from importlib.machinery import ModuleSpec
from typing import Callable, Iterator

from .attributes import Facts, known
from .find import describe


def answer(request: Facts) -> Facts:
    """A finder that fails, as when an editable install cannot be rebuilt, fails the request."""
    # The project's own folders would hide what is installed.
    del sys.path[: len(request["searchPaths"])]
    name = request["module"]
    package = describe(name, ask)
    if package["name"] != name:
        return {"modules": []}
    return known(file=package.get("file"), modules=list(modules_below(name, package["folders"])))


def ask(finder: Callable[..., ModuleSpec | None], *arguments: object) -> ModuleSpec | None:
    return finder(*arguments)


def modules_below(package: str, folders: list[str]) -> Iterator[Facts]:
    for each in pkgutil.iter_modules(folders):
        found = describe(f"{package}.{each.name}", ask)
        if found["name"] == package:
            continue
        if "file" in found:
            yield {"name": found["name"], "file": found["file"]}
        yield from modules_below(found["name"], found["folders"])
