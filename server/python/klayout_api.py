"""The `klayout_api` request. readers/klayout/facts.ts documents each fact."""

from __future__ import annotations

import importlib
import importlib.util
from typing import Any, Iterator

from .attributes import Facts, attempt, is_a, known, namespace
from .loading import load

LITERALS = (type(None), bool, int, float, str)


def answer(request: Facts) -> Facts:
    module = load(request["module"], request.get("file"))
    package = request["module"].rpartition(".")[0] or "klayout"
    reflection = importlib.import_module(f"{package}.tlcore")
    reader = Reader(reflection.ArgType, hasattr(reflection.Class, "python_methods"))
    declared = {each.name(): each for each in reflection.Class.each_class()}
    homes = {}
    for part in {each.module() for each in declared.values()}:
        if attempt(importlib.util.find_spec, f"{package}.{part}core"):
            homes[part] = f"{package}.{part}core"
    return {
        "homes": homes,
        "classes": [
            reader.describe_class(declared[name], cls)
            for name, cls in namespace(module).items()
            if name in declared and is_a(cls, type) and "__gsi_id__" in namespace(cls)
        ],
    }


class Reader:
    def __init__(self, arg_type: Any, has_table: bool) -> None:
        self.has_table = has_table
        names = [name for name in namespace(arg_type) if name.startswith("Type")]
        # Older versions make these constants static methods.
        values = [getattr(arg_type, name) for name in names]
        codes = [value() if callable(value) else value for value in values]
        self.type_names = {code: name[len("Type") :] for code, name in zip(codes, names)}

    def describe_class(self, declared: Any, cls: object) -> Facts:
        base = declared.base()
        children = [(each, getattr(cls, each.name(), None)) for each in declared.each_child_class()]
        has_table = self.has_table
        return known(
            name=declared.name(),
            doc=declared.doc(),
            self=reference(declared),
            base=base and reference(base),
            attributes=list(namespace(cls)),
            table=list(self.python_table(declared)) if has_table else None,
            methods=None if has_table else [self.method(each) for each in declared.each_method()],
            children=[self.describe_class(*pair) for pair in children if is_a(pair[1], type)],
        )

    def python_table(self, declared: Any) -> Iterator[Facts]:
        for is_static in (False, True):
            roles = [("method", each) for each in declared.python_methods(is_static)]
            for pair in declared.python_properties(is_static):
                roles += [("getter", pair.getter()), ("setter", pair.setter())]
            for role, function in roles:
                for method in function.methods():
                    yield {"name": function.name(), "role": role, "method": self.method(method)}

    def method(self, method: Any) -> Facts:
        return {
            "synonyms": [
                {"name": each.name(), "isGetter": each.is_getter(), "isSetter": each.is_setter()}
                for each in method.each_overload()
            ],
            "doc": method.doc(),
            "isStatic": method.is_static(),
            "isConstructor": method.is_constructor(),
            "isSignal": method.is_signal(),
            "result": self.type_of(method.ret_type()),
            "parameters": [self.parameter(each) for each in method.each_argument()],
        }

    def parameter(self, argument: Any) -> Facts:
        facts = {"name": argument.name(), "type": self.type_of(argument)}
        if argument.has_default():
            # Versions without the table crash on a default that is a null pointer.
            value = attempt(lambda: [argument.default()]) if self.has_table else None
            facts["default"] = repr(value[0]) if value and type(value[0]) in LITERALS else "..."
        return facts

    def type_of(self, declared: Any) -> Facts:
        kind = self.type_names.get(declared.type(), "")
        return known(
            kind=kind,
            isIterator=declared.is_iter() or None,
            target=reference(declared.cls()) if kind == "Object" and declared.cls() else None,
            item=self.type_of(declared.inner()) if kind in ("Vector", "Map") else None,
            key=self.type_of(declared.inner_k()) if kind == "Map" else None,
        )


def reference(declared: Any) -> Facts:
    parent = declared.parent()
    if not parent:
        return {"part": declared.module(), "path": declared.name()}
    outer = reference(parent)
    return {**outer, "path": f"{outer['path']}.{declared.name()}"}
