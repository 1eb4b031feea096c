"""The type of a value, as text. readers/recording/samples.ts reads it, and describes the syntax."""

from __future__ import annotations

from _collections import OrderedDict, defaultdict, deque  # type: ignore[import-not-found]
from _weakref import ref
from itertools import islice
from types import MethodType

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterable

    from .targets import Targets

DOUBLE = "mock"
UNNAMED = "?"

DEEPEST = 3
MOST_ITEMS = 12
MOST_KINDS = 6
LONGEST_RECORD = 8

# A metaclass may override any attribute of a class, but not these descriptors.
module_of = type.__dict__["__module__"].__get__
qualname_of = type.__dict__["__qualname__"].__get__
mro_of = type.__dict__["__mro__"].__get__
namespace_of = type.__dict__["__dict__"].__get__
weak_offset_of = type.__dict__["__weakrefoffset__"].__get__

SCALARS = {id(each): each.__name__ for each in (str, int, bool, float, bytes)}
SCALARS[id(type(None))] = "None"
MAPPINGS = {id(each) for each in (dict, defaultdict, OrderedDict)}
COLLECTIONS = {id(each) for each in (list, tuple, set, frozenset, deque)}


class Describer:
    def __init__(self, targets: Targets) -> None:
        self.targets = targets
        # By identity, since hashing a class may run its metaclass's code.
        self.names: dict[int, str] = dict(SCALARS)
        self.watches: dict[int, object] = {}

    def describe(self, value: Any, depth: int = 0) -> str:
        kind = type(value)
        key = id(kind)
        if key in SCALARS:
            return SCALARS[key]
        name = self.names.get(key) or self.name_of(kind)
        if key in COLLECTIONS:
            if depth >= DEEPEST:
                return name
            if kind is tuple and len(value) <= LONGEST_RECORD:
                return f"tuple[{', '.join([self.describe(item, depth + 1) for item in value])}]"
            step = len(value) // MOST_ITEMS + 1 if kind is list or kind is tuple else 0
            items = self.union(value[::step] if step else some_of(value), depth)
            return f"tuple[{items}, ...]" if kind is tuple else f"{name}[{items}]"
        if key in MAPPINGS:
            if depth >= DEEPEST:
                return name
            keys, values = some_of(dict.keys(value)), some_of(dict.values(value))
            if not keys or not values:
                return f"{name}[]"
            return f"{name}[{self.union(keys, depth)}, {self.union(values, depth)}]"
        if issubclass(kind, type):
            return f"type[{self.names.get(id(value)) or self.name_of(value)}]"
        return name

    def union(self, items: Iterable[object], depth: int) -> str:
        kinds = {self.describe(item, depth + 1) for item in items}
        if len(kinds) > MOST_KINDS:
            kinds = {self.describe(item, DEEPEST) for item in items}
        return " | ".join(sorted(kinds))

    def name_of(self, kind: type) -> str:
        key = id(kind)
        self.names[key] = name = self.find_name(kind)
        # Holding a class would keep it alive, and another may get its identity when it is gone.
        self.watches[key] = ref(kind, MethodType(self.names.pop, key))
        return name

    def find_name(self, kind: type) -> str:
        """A class of the tests, or one made in a function, is its nearest base that has a name."""
        ancestors = mro_of(kind) or ()
        if any(place_of(each)[0] in ("unittest.mock", "mock.mock") for each in ancestors):
            return DOUBLE
        names = [(each, self.own_name(each, is_base=each is not kind)) for each in ancestors]
        named = [(each, name) for each, name in names if name]
        if not named:
            return DOUBLE if self.targets.is_test(place_of(kind)[0]) else UNNAMED
        nearest, name = named[0]
        # One of two unrelated bases would say that the value is not of the other.
        covered = {id(each) for each in mro_of(nearest)}
        return name if all(id(each) in covered for each, _ in named) else UNNAMED

    def own_name(self, kind: type, is_base: bool) -> str | None:
        own, name = place_of(kind)
        if own == "abc" or (is_base and (kind is object or own == "typing")):
            return None
        if own in ("builtins", "itertools") and "__next__" in namespace_of(kind):
            return "generator" if name == "generator" else "iterator"
        if own == "builtins":
            return name.replace("-", "_") if name.replace("-", "_").isidentifier() else UNNAMED
        module = self.targets.recorded.get(own, own)
        is_named = all(part.isidentifier() for part in f"{module}.{name}".split("."))
        return f"{module}:{name}" if is_named and not self.targets.is_test(own) else None


def place_of(kind: type) -> tuple[str, str]:
    try:
        module = module_of(kind)
    except AttributeError:
        module = None
    return module if type(module) is str else "", str.__str__(qualname_of(kind))


def some_of(items: Iterable[object]) -> list[object]:
    try:
        return list(islice(items, MOST_ITEMS))
    except RuntimeError:
        # Another thread is changing it.
        return []
