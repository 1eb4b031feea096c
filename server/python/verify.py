"""The `verify` request. checks/verify/facts.ts documents each fact."""

from __future__ import annotations

import ast
import importlib
import inspect
import os
import pkgutil
import re
import sys
import types
import warnings
from importlib.machinery import EXTENSION_SUFFIXES
from typing import Any, Iterator

from .attributes import Facts, attempt, attribute, is_a, known, namespace, text
from .describe import is_embedded
from .kinds import flags_of, is_enum, kind_of, mro_of
from .loading import load
from .objects import PARAMETER_KINDS
from .origins import file_of, follow, is_compiled, read_bytes
from .session import describe_error

ABSENT = object()
BASE_TYPE = 1 << 10
RECEIVER = re.compile(r"\((?:\$|self\b)")
WITH_DEFAULT = re.compile(r"[(,]\s*(\w+)=")
SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)


def answer(request: Facts) -> Facts:
    warnings.simplefilter("ignore")
    modules = [examine_module(name, dict(wanted)) for name, wanted in request["wanted"]]
    bases = [(name, attempt(base_attributes, name)) for name in request["bases"]]
    return {
        "version": sys.version_info[:3],
        "platform": sys.platform,
        "modules": modules,
        "bases": [(name, found) for name, found in bases if found is not None],
    }


def examine_module(name: str, wanted: dict[str, Any]) -> Facts:
    try:
        module = load(name)
    except BaseException as error:
        return {"name": name, "error": describe_error(error)}
    listed = attempt(list, attribute(module, "__all__"))
    exported = None if listed is None else [each for each in listed if type(each) is str]
    # Only names that matter are looked up, since a lazy one may import anything.
    names = {*wanted, *(namespace(module) if exported is None else exported)}
    members = [examine(module, each, wanted.get(each)) for each in sorted(names)]
    return known(
        name=name,
        realName=text(module, "__name__") or name,
        file=file_of(module),
        all=exported,
        members=[member for member in members if member],
        submodules=attempt(lambda: list(submodules(module))) or [],
        **(attempt(source_bindings, module) or {}),
    )


def examine(owner: Any, name: str, wanted: list[Any] | None) -> Facts | None:
    holder, raw = find_slot(owner, name) if is_a(owner, type) else (None, ABSENT)
    try:
        value = getattr(owner, name)
    except AttributeError:
        if raw is ABSENT:
            return None
        value = raw
    except BaseException:
        return {"name": name, "kind": "opaque", "classes": []}
    if raw is ABSENT and is_a(owner, type) and find_slot(type(owner), name)[0]:
        return None  # It belongs to the metaclass.

    facts: Facts = {"name": name, "kind": "value", **describe_value(value)}
    facts.update(known(module=text(value, "__module__")))
    if holder:
        facts["slot"] = describe_slot(owner, holder, raw, value)
    if is_a(value, types.ModuleType):
        facts["kind"] = "module"
    elif kind_of(value).is_class:
        facts["kind"] = "class"
        facts.update({} if wanted is None else examine_class(value, dict(wanted)))
    elif callable(value):
        facts["kind"] = "callable"
        facts["isAsync"] = bool(attempt(inspect.iscoroutinefunction, value))
        facts["isAsyncGenerator"] = bool(attempt(inspect.isasyncgenfunction, value))
        facts["boundTo"] = class_names(attribute(value, "__self__"))[0]
        facts.update(known(parameters=attempt(parameters_of, owner, name, value)))
    return facts


def examine_class(cls: type, wanted: dict[str, Any]) -> Facts:
    choices = attempt(list, attribute(cls, "__members__")) if is_enum(cls) else None
    names = sorted({"__init__", "__new__", *wanted, *namespace(cls), *map(str, choices or ())})
    members = [examine(cls, name, wanted.get(name)) for name in names]
    return known(
        members=[member for member in members if member],
        choices=None if choices is None else [str(name) for name in choices],
        choiceAttributes=attempt(choice_attributes, cls) if choices else None,
        isFinal=is_final(cls),
        newMetaclass=new_metaclass(cls),
    )


def choice_attributes(cls: Any) -> list[str]:
    """An enum's members are its only instances, so their attributes can be seen."""
    return sorted({name for member in cls.__members__.values() for name in vars(member)})


def is_final(cls: type) -> bool:
    """It is marked so, or refuses subclasses and has none. C code can extend any class."""
    refuses = not flags_of(cls) & BASE_TYPE and not type.__subclasses__(cls)
    return refuses or namespace(cls).get("__final__") is True


def new_metaclass(cls: type) -> str | None:
    """One that no base has, and that can be imported by its name."""
    metaclass = type(cls)
    if any(type(base) is metaclass for base in mro_of(cls)[1:]):
        return None
    module, name = text(metaclass, "__module__") or "", text(metaclass, "__qualname__") or ""
    return f"{module}.{name}" if follow(sys.modules.get(module), name) is metaclass else None


def find_slot(cls: type, name: str) -> tuple[type | None, object]:
    for holder in mro_of(cls):
        raw = type.__dict__["__dict__"].__get__(holder).get(name, ABSENT)
        if raw is not ABSENT:
            return holder, raw
    return None, ABSENT


def describe_slot(owner: type, holder: type, raw: Any, value: object) -> Facts:
    return {
        "classes": class_names(raw),
        "holder": text(holder, "__name__") or "",
        "isOwn": holder is owner,
        "isUniversal": holder is object,
        "hasGet": hasattr(type(raw), "__get__"),
        "isReadOnly": type(raw) is property and raw.fset is None and raw.fdel is None,
        "isBoundToClass": attribute(value, "__self__") is owner,
        "isUnchanged": raw is value,
        "isAbstract": attribute(raw, "__isabstractmethod__") is True,
    }


def describe_value(value: object) -> Facts:
    kind = type(value)
    is_shown = any(kind is each for each in (type(None), bool, int, float))
    literal = value if kind is str else attempt(repr, value) if is_shown else None
    return known(classes=class_names(value), literal=literal)


def class_names(value: object) -> list[str]:
    return [f"{text(cls, '__module__')}.{text(cls, '__qualname__')}" for cls in mro_of(type(value))]


def parameters_of(owner: Any, name: str, function: Any) -> list[Facts] | None:
    receiver: list[Facts] = []
    is_plain = function is object.__init__ and owner.__new__ is object.__new__
    if is_plain and find_slot(type(owner), "__call__")[0] is type:
        return []  # `object.__init__` claims to take anything, and here takes nothing.
    is_slot = is_a(function, (types.WrapperDescriptorType, types.BuiltinFunctionType))
    if name in ("__init__", "__new__") and is_slot and text(owner, "__text_signature__"):
        # A compiled class keeps its constructor's parameters on itself.
        has_init = "__init__" in namespace(owner)
        if has_init == (name == "__init__"):
            function, receiver = owner, [{"name": "self", "kind": "positional-only"}]
    elif is_a(function, types.MethodDescriptorType) and not RECEIVER.match(
        text(function, "__text_signature__") or ""
    ):
        # A signature that was written by hand may leave the receiver out.
        receiver = [{"name": "self", "kind": "positional-only"}]
    parameters = inspect.signature(function).parameters
    # Some versions leave out a parameter whose default they cannot evaluate.
    if set(WITH_DEFAULT.findall(text(function, "__text_signature__") or "")) - set(parameters):
        return None
    return receiver + [
        known(
            name=each.name,
            kind=PARAMETER_KINDS[each.kind],
            default=None if each.default is each.empty else describe_value(each.default),
        )
        for each in parameters.values()
    ]


def submodules(module: types.ModuleType) -> Iterator[Facts]:
    for folder in namespace(module).get("__path__") or ():
        for found in pkgutil.iter_modules([folder]):
            path = os.path.join(folder, found.name)
            stem = os.path.join(path, "__init__") if found.ispkg else path
            files = [stem + suffix for suffix in (".py", *EXTENSION_SUFFIXES)]
            yield known(name=found.name, file=next(filter(os.path.isfile, files), None))
    if is_compiled(module):
        for name, child in namespace(module).items():
            if is_embedded(child, file_of(module)):
                yield {"name": name}


def source_bindings(module: types.ModuleType) -> Facts:
    file = file_of(module) or ""
    if not file.endswith(".py"):
        return {}
    found: dict[str, set[str]] = {"assigned": set(), "incidental": set(), "typeOnly": set()}
    pending: list[tuple[ast.AST, str]] = [(each, "") for each in ast.parse(read_bytes(file)).body]
    for node, context in pending:
        if isinstance(node, SCOPES):
            found[context or "assigned"].add(node.name)
        elif isinstance(node, ast.alias):
            found[context or "incidental"].add((node.asname or node.name).partition(".")[0])
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            found[context or "assigned"].add(node.id)
        elif isinstance(node, ast.If) and "TYPE_CHECKING'" in ast.dump(node.test):
            pending.extend((each, "typeOnly") for each in node.body)
            pending.extend((each, context) for each in node.orelse)
        elif not isinstance(node, (ast.comprehension, ast.Lambda)):
            inner = "incidental" if isinstance(node, (ast.For, ast.While, ast.withitem)) else ""
            pending.extend((each, context or inner) for each in ast.iter_child_nodes(node))
    return {kind: sorted(names) for kind, names in found.items()}


def base_attributes(dotted: str) -> list[str]:
    """A stub's word is no reason to import anything but the two homes of abstract classes."""
    module, *path = dotted.split(".")
    if module in ("typing", "collections"):
        importlib.import_module("collections.abc")
        importlib.import_module(module)
    while f"{module}.{path[0]}" in sys.modules and len(path) > 1:
        module += f".{path.pop(0)}"
    base: Any = sys.modules[module]
    for part in path:
        base = getattr(base, part)
    if not is_a(base, type):
        base = base.__origin__
    return sorted({name for cls in mro_of(base) for name in namespace(cls)})
