"""Facts about classes, functions, properties and values."""

from __future__ import annotations

import functools
import inspect
import itertools
from typing import Any

from . import boost, pybind11_types, structs
from .attributes import (
    Facts,
    as_text,
    attempt,
    attribute,
    dunders,
    is_a,
    known,
    namespace,
    own_attribute,
    text,
)
from .kinds import flags_of, is_enum, kind_of, mro_of
from .origins import Origins, file_of

BOOKKEEPING = dunders(
    "doc module qualname dict weakref annotations annotate_func "
    "annotations_cache firstlineno static_attributes abstractmethods"
)
PARAMETER_KINDS = ("positional-only", "ordinary", "args", "keyword-only", "kwargs")
PYBIND11_ROOT = "pybind11_object"
# Every class that these systems bind, in any module, descends from one of them.
BINDING_ROOTS = (PYBIND11_ROOT, "instance", "enum")
LONGEST_REPR = 200
# How many items of a container are looked at, by its depth.
MOST_ITEMS = (100, 8, 4)
DEEPEST_VALUE = len(MOST_ITEMS)


class Describer:
    """Numbers each class that it meets, so that facts refer to classes by identity."""

    def __init__(self) -> None:
        self.origins = Origins()
        self.numbers: dict[int, int] = {}
        self.classes: list[type] = []
        self.wanted: list[type] = []

    def number(self, cls: type) -> int:
        number = self.numbers.get(id(cls))
        if number is None:
            number = self.numbers[id(cls)] = len(self.classes)
            self.classes.append(cls)
        return number

    def finish(self, binary: str | None) -> list[Facts]:
        """The table of classes. Those that are members of something, and their bases, are whole."""
        insides: dict[int, Facts] = {}
        for cls in self.wanted:
            if id(cls) not in insides:
                insides[id(cls)] = self.inside(cls)
                self.wanted.extend(mro_of(cls)[1:])
        roots = {id(cls): cls for cls in self.wanted if text(cls, "__name__") in BINDING_ROOTS}
        relatives = list(roots.values())
        for cls in relatives:
            self.number(cls)
            relatives.extend(type.__subclasses__(cls))
        if binary and any(text(cls, "__name__") == PYBIND11_ROOT for cls in roots.values()):
            for key, name in (
                attempt(pybind11_types.cpp_names, binary, self.numbers) or {}
            ).items():
                insides.setdefault(key, {})["cppName"] = name
        return [{**self.outside(cls), **insides.get(id(cls), {})} for cls in self.classes]

    def outside(self, cls: type) -> Facts:
        return {
            "origin": self.origins.of_class(cls),
            "metaclass": self.number(type(cls)),
            "bases": [self.number(base) for base in type.__dict__["__bases__"].__get__(cls)],
            "mro": [self.number(base) for base in mro_of(cls)[1:]],
            "flags": flags_of(cls),
        }

    def inside(self, cls: type) -> Facts:
        members = namespace(cls)
        choices = attempt(dict, attribute(cls, "__members__")) if is_enum(cls) else None
        members.update(choices or {})
        return known(
            doc=text(cls, "__doc__") if members.get("__doc__") is not None else None,
            textSignature=text(cls, "__text_signature__"),
            nanobindSignature=as_text(members.get("__nb_signature__")),
            writtenBases=attempt(lambda: list(map(annotation_text, members["__orig_bases__"]))),
            annotations=annotations_of(cls),
            enumMembers=None if choices is None else [str(name) for name in choices],
            members=[
                self.member(name, value, cls)
                for name, value in members.items()
                if name not in BOOKKEEPING
            ],
        )

    def member(self, name: str, value: Any, owner: object) -> Facts:
        """Of an object that raises when it is looked at, only the type is told."""
        facts: Facts | None = attempt(self.inspect_member, name, value, owner)
        return facts or {"kind": "value", "name": name, "value": {"type": self.number(type(value))}}

    def inspect_member(self, name: str, value: Any, owner: object) -> Facts:
        kind = kind_of(value)
        in_class = issubclass(type(owner), type)
        if kind.is_module:
            own_name = as_text(namespace(value).get("__name__")) or name
            return known(kind="module", name=name, module=own_name, file=file_of(value))
        if kind.is_class:
            self.wanted.append(value)
            return {"kind": "class", "name": name, "class": self.number(value)}
        if callable(attribute(value, "__func__")) if kind.is_decorator else kind.is_routine:
            facts = self.function(value)
            facts.update(kind="function", name=name)
            if not in_class:
                facts["origin"] = self.origins.of(value)
            return facts
        if in_class and kind.is_descriptor and not kind.is_enum:
            return {"kind": "property", "name": name, **self.descriptor(value)}
        return {"kind": "value", "name": name, "value": self.value(value)}

    def function(self, outer: Any) -> Facts:
        kind = kind_of(outer)
        is_wrapper = kind.is_wrapper
        inner = attribute(outer, "__func__") if is_wrapper else outer
        is_native = (kind_of(inner) if is_wrapper else kind).is_native
        overloads = None if is_native else attribute(inner, "__nb_signature__")
        if type(overloads) is tuple:
            # Its docstring would only say the same again, and costs as much to make.
            facts: Facts = {"type": self.number(type(inner))}
            if is_wrapper:
                facts["wrapper"] = self.number(type(outer))
            facts["nanobind"] = [self.nanobind_overload(*each[:3]) for each in overloads]
            return facts
        has_code = not is_native and attribute(inner, "__code__") is not None
        wants_signature = has_code or hasattr(type(inner), "__code__")
        wants_signature = wants_signature or attribute(inner, "__wrapped__") is not None
        return known(
            type=self.number(type(inner)),
            wrapper=self.number(type(outer)) if is_wrapper else None,
            ownName=text(inner, "__name__"),
            **(
                boost.texts_of(inner)
                if boost.is_function(inner)
                else {"doc": text(inner, "__doc__")}
            ),
            textSignature=text(inner, "__text_signature__"),
            flags=structs.method_flags(inner),
            boundTo=self.number(type(attribute(inner, "__self__"))) if is_native else None,
            signature=attempt(self.signature, inner) if wants_signature else None,
            isAsync=(has_code and attempt(inspect.iscoroutinefunction, inner)) or None,
            isAbstract=attribute(outer, "__isabstractmethod__") is True or None,
        )

    def signature(self, function: Any) -> Facts:
        signature = inspect.signature(function)
        parameters = [
            known(
                name=each.name,
                kind=PARAMETER_KINDS[each.kind],
                annotation=annotation_text(each.annotation),
                default=None if each.default is each.empty else self.value(each.default),
            )
            for each in signature.parameters.values()
        ]
        return known(
            parameters=parameters,
            returns=annotation_text(signature.return_annotation),
            module=text(function, "__module__"),
        )

    def nanobind_overload(self, signature: str, doc: object, defaults: Any) -> Facts:
        facts: Facts = {"signature": str(signature)}
        if doc and is_a(doc, str):
            facts["doc"] = as_text(doc)
        if defaults:
            facts["defaults"] = [self.value(each) for each in defaults]
        return facts

    def descriptor(self, value: Any) -> Facts:
        """No getter is called, since one that throws in C++ ends the process."""
        is_cached = is_a(value, functools.cached_property)
        getter = attribute(value, "func" if is_cached else "fget")
        setter = attribute(value, "fset")
        return known(
            type=self.number(type(value)),
            doc=text(value, "__doc__"),
            getter=None if getter is None else self.function(getter),
            setter=None if setter is None else self.function(setter),
            isWritable=is_cached or setter is not None if getter else structs.is_writable(value),
            memberType=structs.member_type(value),
        )

    def value(self, value: Any, depth: int = 0) -> Facts:
        """Never calls the `__repr__` of a user's class, which could crash or hold an address."""
        kind = kind_of(value)
        facts: Facts = {"type": self.number(type(value))}
        if kind.is_literal:
            shown = attempt(repr, value)
            if shown and len(shown) <= LONGEST_REPR:
                facts["repr"] = shown
            return facts
        if kind.is_type_form:
            limits = attribute(value, "__constraints__") or ()
            bound = attribute(value, "__bound__")
            return known(
                **facts,
                typeForm=annotation_text(value),
                bound=None if bound is None else annotation_text(bound),
                constraints=[annotation_text(each) or "" for each in limits] or None,
            )
        if kind.is_class:
            return {**facts, "class": self.number(value)}
        if kind.has_nanobind_signature:
            facts.update(known(nanobindSignature=text(value, "__nb_signature__")))
        if depth >= DEEPEST_VALUE:
            return facts
        if kind.is_enum:
            number = attempt(int.__index__, value) if is_a(value, int) else None
            inner = attribute(value, "value") if number is None else number
            return known(
                **facts,
                member=text(value, "name"),
                doc=as_text(own_attribute(value, "__doc__")),
                inner=self.value(inner, depth + 1),
            )
        if kind.is_container:
            facts["length"] = len(value)
            facts["items"] = self.values(value, depth)
            if type(value) is dict:
                facts["values"] = self.values(value.values(), depth)
        return facts

    def values(self, values: Any, depth: int) -> list[Facts]:
        return [self.value(each, depth + 1) for each in itertools.islice(values, MOST_ITEMS[depth])]


def annotation_text(annotation: object) -> str | None:
    if annotation is inspect.Parameter.empty:
        return None
    if kind_of(annotation).is_class:
        return f"{text(annotation, '__module__')}.{text(annotation, '__qualname__')}"
    return as_text(annotation) or as_text(attempt(repr, annotation))


def annotations_of(owner: object) -> dict[str, str] | None:
    members = namespace(owner)
    # From Python 3.14 they are computed on first use.
    is_lazy = "__annotate__" in members or "__annotate_func__" in members
    written = attribute(owner, "__annotations__") if is_lazy else members.get("__annotations__")
    if type(written) is not dict or not written:
        return None
    return {str(name): annotation_text(each) or "" for name, each in written.items()}
