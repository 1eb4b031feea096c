"""What sort of thing an object is, as far as its class tells."""

from __future__ import annotations

import enum
import types

from .attributes import attempt, attribute, is_a, text

LITERALS = (type(None), bool, int, float, complex, str, bytes, type(...))
CONTAINERS = (list, tuple, set, frozenset, dict)
NATIVE_ROUTINES = (
    types.BuiltinFunctionType,
    types.MethodDescriptorType,
    types.ClassMethodDescriptorType,
    types.WrapperDescriptorType,
    types.MethodWrapperType,
)


class Kind:
    """What holds for every instance of one class."""

    def __init__(self, value: object) -> None:
        cls = type(value)
        name = text(cls, "__name__")
        # Holding the class keeps its `id` from being used again.
        self.cls = cls
        self.is_literal = any(cls is each for each in LITERALS)
        self.is_container = any(cls is each for each in CONTAINERS)
        self.is_module = issubclass(cls, types.ModuleType)
        self.is_type_form = makes_type_forms(cls)
        self.is_class = issubclass(cls, type) and not self.is_type_form
        self.is_enum = is_enum(cls)
        self.is_descriptor = has(cls, "__get__")
        self.has_nanobind_signature = has(cls, "__nb_signature__")
        self.is_native = issubclass(cls, NATIVE_ROUTINES)
        self.is_decorator = issubclass(cls, (staticmethod, classmethod))
        self.is_wrapper = self.is_decorator or name == "instancemethod"
        is_method_like = self.is_descriptor and not has(cls, "__set__")
        self.is_routine = (
            self.is_native
            or issubclass(cls, (types.FunctionType, types.MethodType))
            or (callable(value) and (is_method_like or name in ("nb_func", "fortran")))
        )


KINDS: dict[int, Kind] = {}


def kind_of(value: object) -> Kind:
    """A module has thousands of members, of a few classes."""
    key = id(type(value))
    if key not in KINDS:
        KINDS[key] = Kind(value)
    return KINDS[key]


def mro_of(cls: type) -> tuple[type, ...]:
    return type.__dict__["__mro__"].__get__(cls) or (cls,)


def flags_of(cls: type) -> int:
    flags: int = type.__dict__["__flags__"].__get__(cls)
    return flags


def is_enum(cls: type) -> bool:
    """Python's own, pybind11's or Boost.Python's."""
    return (
        is_a(cls, enum.EnumMeta)
        or attribute(cls, "__entries") is not None
        or any(text(base, "__name__") == "enum" for base in mro_of(cls)[1:])
    )


def makes_type_forms(cls: type) -> bool:
    module = text(cls, "__module__")
    if module == "types":
        return text(cls, "__name__") in ("GenericAlias", "UnionType")
    return module in ("typing", "typing_extensions") and not issubclass(cls, type)


def has(cls: type, name: str) -> bool:
    return bool(attempt(hasattr, cls, name))
