"""The functions of a module, found in its code before any of them exists."""

from __future__ import annotations

from gc import get_referents
from types import CodeType, FunctionType, ModuleType

from .values import namespace_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterator

CO_OPTIMIZED, CO_VARARGS, CO_VARKEYWORDS = 0x1, 0x4, 0x8
KINDS = {0x20: "generator", 0x80: "coroutine", 0x200: "async generator"}
BINDERS = (classmethod, staticmethod, property)
DEEPEST_WRAPPING = 8
MOST_SEARCHED = 200


class Function:
    """One `def`, and what has been seen of it."""

    def __init__(self, code: CodeType, module: str, path: str) -> None:
        self.code = code
        self.module = module
        self.path = path
        self.kind = next((name for flag, name in KINDS.items() if code.co_flags & flag), "")
        # How many calls to pass over before the next sample.
        self.rest = 0
        # How many samples in a row have shown nothing new.
        self.quiet = 0
        # Code that is not recorded has called it.
        self.is_entry = False
        self.calls = 0
        self.unreported = 0
        self.samples: set[str] = set()
        self.parts: set[tuple[int, str]] = set()
        # The sampled calls that have not ended, by the identity of their frames.
        self.running: dict[int, Any] = {}
        self.label = ""

    def prepare(self, names: dict[str, object]) -> None:
        """Works out the rest at the first call. `names` are the globals of its module."""
        code = self.code
        count = code.co_argcount + code.co_kwonlyargcount
        positional = code.co_varnames[: code.co_argcount]
        keywords = code.co_varnames[code.co_argcount : count]
        rest = iter(code.co_varnames[count:])
        args = [f"*{next(rest)}"] if code.co_flags & CO_VARARGS else []
        kwargs = [f"**{next(rest)}"] if code.co_flags & CO_VARKEYWORDS else []
        held = held_at(self.path, names)
        # What a deleter returns would be taken for what the getter does.
        deleter = held.fdel if type(held) is property else None
        self.is_left_out = type(deleter) is FunctionType and deleter.__code__ is code
        function, is_wrapped = function_with(code, held)
        self.wrapper = ("forwarding" if is_forwarding(held) else "other") if is_wrapped else ""
        defaults = {}
        if function:
            defaults = dict(zip(positional[::-1], (function.__defaults__ or ())[::-1]))
            defaults.update(function.__kwdefaults__ or {})
        is_static = type(held) is staticmethod
        has_receiver = "." in self.path and bool(positional) and not is_static
        self.receiver = positional[0] if has_receiver else None
        labels = [*positional, *args, *keywords, *kwargs]
        # A name, its number of stars, and the identity of its default.
        self.parameters = [
            (each.lstrip("*"), each.count("*"), id(defaults[each]) if each in defaults else 0)
            for each in labels[has_receiver:]
        ]
        self.label = f"{self.path}({', '.join(labels[has_receiver:])})"


def functions_in(code: CodeType, module: str, prefix: str = "") -> Iterator[Function]:
    """Those of a module or class body. No stub shows what is inside a function."""
    for inner in code.co_consts:
        if type(inner) is not CodeType:
            continue
        name = inner.co_name
        if name.startswith("<generic parameters"):
            yield from functions_in(inner, module, prefix)
        elif not inner.co_flags & CO_OPTIMIZED:
            yield from functions_in(inner, module, f"{prefix}{name}.")
        elif name.isidentifier() and name != "__annotate__":
            yield Function(inner, module, prefix + name)


def held_at(path: str, names: dict[str, object]) -> object:
    """What the module holds under a dotted name."""
    first, *rest = path.split(".")
    held, owner = names.get(first), first
    for name in rest:
        if not issubclass(type(held), type):
            return None
        is_mangled = name.startswith("__") and not name.endswith("__")
        held = namespace_of(held).get(f"_{owner.lstrip('_')}{name}" if is_mangled else name)
        owner = name
    return held


def is_forwarding(held: Any) -> bool:
    """Whether it takes `*args` and `**kwargs`, as a wrapper does that hands its arguments on."""
    if type(held) is classmethod or type(held) is staticmethod:
        held = held.__func__
    both = CO_VARARGS | CO_VARKEYWORDS
    return type(held) is FunctionType and held.__code__.co_flags & both == both


def function_with(code: CodeType, held: Any) -> tuple[FunctionType | None, bool]:
    """The function object of some code, and whether a decorator stands between it and callers."""
    is_bound = any(type(held) is each for each in BINDERS)
    layer = get_referents(held) if is_bound else [held]
    for depth in range(DEEPEST_WRAPPING):
        inner: list[Any] = []
        for each in layer[:MOST_SEARCHED]:
            if type(each) is FunctionType:
                if each.__code__ is code:
                    return each, depth > 0
                inner += each.__closure__ or ()
            elif not issubclass(type(each), (type, ModuleType)):
                inner += get_referents(each)
        layer = inner
    return None, True
