"""Where a class or function says it comes from, and where it can really be found."""

from __future__ import annotations

import codecs
import re
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from types import ModuleType

from .attributes import (
    Facts,
    as_text,
    attempt,
    attribute,
    is_a,
    known,
    namespace,
    own_attribute,
    text,
)

DEFINITION = re.compile(
    rb"^[ \t]*(?:class|def|async def)[ \t]+(\w+)|^(\w+)[ \t]*=.*\(", re.MULTILINE
)
TOP_LEVEL_CLASS = re.compile(rb"^class[ \t]+(\w+)", re.MULTILINE)

# By `id`, for the next module of a batch. Holding the class keeps that from being used again.
CLASSES: dict[int, tuple[type, Facts]] = {}


class Origins:
    def __init__(self) -> None:
        self.written: dict[str, set[bytes]] = {}
        self.holders: dict[int, Facts] = {}
        self.definers: dict[int, Facts] = {}
        # A module moves to the end of `sys.modules` when its import ends, so makers come first.
        for name, module in list(sys.modules.items()):
            if is_a(module, ModuleType) and is_compiled(module):
                for key, value in namespace(module).items():
                    if callable(value) and id(value) not in self.holders:
                        self.holders[id(value)] = {"module": name, "name": key}
        for name, module in list(sys.modules.items()):
            if is_a(module, ModuleType):
                self.note_definitions(name, module)

    def note_definitions(self, name: str, module: ModuleType) -> None:
        """Finds the `class` statements of what a binary holds, whatever `__module__` says."""
        file = file_of(module) or ""
        if not file.endswith(".py"):
            return
        held = {
            key: value
            for key, value in namespace(module).items()
            if id(value) in self.holders and is_a(value, type) and text(value, "__name__") == key
        }
        for defined in TOP_LEVEL_CLASS.findall(source_of(file)) if held else []:
            key = defined.decode()
            if key in held:
                self.definers[id(held[key])] = {"module": name, "name": key, "home": "source"}

    def of_class(self, cls: type) -> Facts:
        if id(cls) not in CLASSES:
            CLASSES[id(cls)] = cls, {**self.of(cls), **self.definers.get(id(cls), {})}
        return CLASSES[id(cls)][1]

    def of(self, value: object) -> Facts:
        module = text(value, "__module__") or ""
        name = text(value, "__qualname__") or text(value, "__name__") or ""
        # Binding systems keep their helpers in made-up modules, which nothing can import.
        is_real = attribute(sys.modules.get(module.partition(".")[0]), "__spec__") is not None
        home = sys.modules.get(module) if is_real else None
        # pybind11 puts the name of a helper class in a function's qualified name.
        paths = (name, text(value, "__name__") or name)
        path = next((path for path in paths if home and follow(home, path) is value), None)
        return known(
            module=module,
            name=path or name,
            home=self.describe_home(home, path) if path else None,
            firstHolder=self.holders.get(id(value)),
        )

    def describe_home(self, home: object, path: str) -> str:
        file = file_of(home)
        if not file or not file.endswith(".py"):
            return "compiled"
        if file not in self.written:
            found = DEFINITION.findall(source_of(file))
            self.written[file] = {defined or assigned for defined, assigned in found}
        top = path.partition(".")[0].encode("utf-8", "replace")
        return "source" if top in self.written[file] else "importer"


def file_of(module: object) -> str | None:
    return as_text(own_attribute(module, "__file__"))


def is_compiled(module: object) -> bool:
    file = file_of(module)
    if file:
        return file.endswith(tuple(EXTENSION_SUFFIXES))
    return own_attribute(module, "__name__") in sys.builtin_module_names


def follow(owner: object, path: str) -> object:
    first, *rest = path.split(".")
    found = own_attribute(owner, first)
    for part in rest:
        found = attribute(found, part)
    return found


def source_of(file: str) -> bytes:
    return (attempt(read_bytes, file) or b"").lstrip(codecs.BOM_UTF8).replace(b"\r", b"\n")


def read_bytes(file: str) -> bytes:
    with open(file, "rb") as stream:
        return stream.read()
