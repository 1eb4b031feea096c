"""The `describe` request. readers/runtime/facts.ts documents each fact."""

from __future__ import annotations

import sys
from types import ModuleType

from .apart import gather_package
from .attributes import Facts, as_text, attempt, attribute, dunders, is_a, known, namespace
from .loading import ADDED_TO_PACKAGE, load
from .objects import Describer, annotations_of
from .origins import file_of, is_compiled

IMPORT_MACHINERY = dunders(
    "name doc package loader spec file cached path builtins "
    "all annotations annotate conditional_annotations warningregistry"
)


def answer(request: Facts) -> Facts:
    name = request["module"]
    if request.get("isApart"):
        gather_package(name, request["file"], request["searchPaths"], request.get("isAlone", False))
    module = load(name, request.get("file"))
    binary = file_of(module)
    found = [(name, module)]
    package_name = name.rpartition(".")[0]
    package = sys.modules.get(package_name)
    added = {
        key: value
        for key, value in namespace(package).items()
        if key in ADDED_TO_PACKAGE.get(name, ())
        and (not is_a(value, ModuleType) or (is_embedded(value, binary) and value is not module))
    }
    found += [
        (f"{package_name}.{key}", each) for key, each in added.items() if is_a(each, ModuleType)
    ]
    if not binary or is_compiled(module):
        add_submodules(found, binary)

    describer = Describer()
    modules = [describe_module(key, each, namespace(each), describer) for key, each in found]
    if package and added.keys() - IMPORT_MACHINERY:
        added["__doc__"] = attribute(package, "__doc__")
        facts = describe_module(package_name, package, added, describer)
        modules.append({**facts, "isPackage": True, "isFilled": True})
    return {
        "modules": modules,
        "classes": describer.finish(binary if is_compiled(module) else None),
        "loaded": [name for name in list(sys.modules) if type(name) is str],
    }


def add_submodules(found: list[tuple[str, ModuleType]], binary: str | None) -> None:
    """Those that the binary made, and that have no file of their own."""
    for parent_name, parent in found:
        children = namespace(parent)
        for full_name, module in list(sys.modules.items()):
            owner, _, last = str(full_name).rpartition(".")
            if owner == parent_name:
                children.setdefault(last, module)
        for last, child in children.items():
            if is_embedded(child, binary) and all(child is not seen for _, seen in found):
                found.append((f"{parent_name}.{last}", child))


def is_embedded(value: object, binary: str | None) -> bool:
    if not is_a(value, ModuleType):
        return False
    file = file_of(value)
    return file == binary if file else namespace(value).get("__spec__") is None


def describe_module(name: str, module: ModuleType, members: Facts, describer: Describer) -> Facts:
    listed = attempt(list, members.get("__all__"))
    exported = None if listed is None else [each for each in listed if type(each) is str]
    for lazy in exported or ():
        if lazy not in members and attempt(hasattr, module, lazy):
            members[lazy] = attribute(module, lazy)
    return known(
        name=name,
        ownName=as_text(members.get("__name__")) or name,
        aliases=[key for key, each in list(sys.modules.items()) if each is module and key != name],
        file=file_of(module),
        isPackage="__path__" in members,
        doc=as_text(members.get("__doc__")),
        isAllTuple=is_a(members.get("__all__"), tuple) or None,
        all=exported,
        annotations=annotations_of(module),
        members=[
            describer.member(key, value, module)
            for key, value in members.items()
            if key not in IMPORT_MACHINERY
        ],
    )
