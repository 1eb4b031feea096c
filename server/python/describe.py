"""The `describe` request. readers/runtime/facts.ts documents each fact."""

from __future__ import annotations

import sys
from types import ModuleType

from .attributes import Facts, as_text, attempt, attribute, is_a, known, namespace
from .loading import load
from .objects import Describer, annotations_of
from .origins import file_of, is_compiled

IMPORT_MACHINERY = frozenset(
    "__name__ __doc__ __package__ __loader__ __spec__ __file__ __cached__ __path__ __builtins__ "
    "__all__ __annotations__ __annotate__ __conditional_annotations__ __warningregistry__".split()
)


def answer(request: Facts) -> Facts:
    module = load(request["module"], request.get("file"))
    describer = Describer(bool(request.get("evaluatesSignatures")))
    modules = [
        describe_module(name, each, describer)
        for name, each in with_submodules(request["module"], module)
    ]
    return {
        "version": sys.version_info[:2],
        "modules": modules,
        "classes": describer.finish(),
        "loaded": [name for name in list(sys.modules) if type(name) is str],
    }


def with_submodules(name: str, top: ModuleType) -> list[tuple[str, ModuleType]]:
    """A module, then those that its binary made and that have no file of their own."""
    found = [(name, top)]
    if file_of(top) and not is_compiled(top):
        return found
    for parent_name, parent in found:
        children = namespace(parent)
        for full_name, module in list(sys.modules.items()):
            owner, _, last = str(full_name).rpartition(".")
            if owner == parent_name:
                children.setdefault(last, module)
        for last, child in children.items():
            if is_embedded(child, file_of(top)) and all(child is not seen for _, seen in found):
                found.append((f"{parent_name}.{last}", child))
    return found


def is_embedded(value: object, binary: str | None) -> bool:
    if not is_a(value, ModuleType):
        return False
    file = file_of(value)
    return file == binary if file else namespace(value).get("__spec__") is None


def describe_module(name: str, module: ModuleType, describer: Describer) -> Facts:
    members = namespace(module)
    listed = attempt(list, members.get("__all__"))
    exported = None if listed is None else [each for each in listed if type(each) is str]
    for lazy in exported or ():
        if lazy not in members and attempt(hasattr, module, lazy):
            members[lazy] = attribute(module, lazy)
    return known(
        name=name,
        ownName=as_text(members.get("__name__")) or name,
        file=file_of(module),
        isPackage="__path__" in members,
        doc=as_text(members.get("__doc__")),
        all=exported,
        annotations=annotations_of(module),
        members=[
            describer.member(key, value, module)
            for key, value in members.items()
            if key not in IMPORT_MACHINERY
        ],
    )
