"""Signatures that a Boost.Python module was built not to show, and those of its properties.

Boost.Python writes a function's signature on demand, whenever its docstring holds the tags.
"""

from __future__ import annotations

from typing import Any, Iterator

from . import openusd, structs
from .attributes import Facts, attempt, text

TAGS = "PY signature :C++ signature :"
# A function object starts with its C++ callable and its next overload.
NEXT_OVERLOAD = structs.HEADER + structs.WORD
# Its names and defaults are the sixth field or, in later versions, the seventh.
KEYWORD_FIELDS = (structs.HEADER + 5 * structs.WORD, structs.HEADER + 6 * structs.WORD)

# By `id`. Holding the function keeps that from being used again.
READ: dict[int, tuple[object, Facts]] = {}


def is_function(value: object) -> bool:
    kind = type(value)
    return kind.__name__ == "function" and str(kind.__module__).endswith("Boost.Python")


def texts_of(function: Any) -> Facts:
    """Revealing signatures overwrites the docstring, so a function is read only once."""
    if id(function) not in READ:
        doc = shown_doc(function)
        name = text(function, "__name__")
        is_shown = doc and doc.startswith((f"\n{name}(", f"\nobject {name}("))
        hidden = None if is_shown else attempt(hidden_signatures, function)
        READ[id(function)] = function, {"doc": doc, "boostSignatures": hidden}
    return READ[id(function)][1]


def hidden_signatures(function: Any) -> str | None:
    """What `__doc__` would be with signatures on and no other text. Follows `shown_doc`."""
    if not structs.IS_READABLE:
        return None
    found = with_tags(function, is_silenced=True)
    wrapped = openusd.wrapped_by(function, found) if found else None
    return found if wrapped is None else with_tags(wrapped, is_silenced=False)


def shown_doc(function: Any) -> str | None:
    for overload in overloads_of(function) if structs.IS_READABLE else ():
        silence_failing_reprs(overload)
    return text(function, "__doc__")


def with_tags(function: Any, is_silenced: bool) -> str | None:
    for overload in overloads_of(function):
        if not is_silenced:
            silence_failing_reprs(overload)
        # All operators end in one nameless overload, whose text each later operator would copy.
        if overload.__name__ == function.__name__:
            overload.__doc__ = TAGS
    return text(function, "__doc__")


def overloads_of(function: Any) -> Iterator[Any]:
    while function is not None:
        yield function
        function = structs.object_at(id(function) + NEXT_OVERLOAD, type(function))


def silence_failing_reprs(overload: object) -> None:
    """A signature shows the repr of each default, and one that raises there ends the process."""
    for offset in KEYWORD_FIELDS:
        keywords: Any = structs.object_at(id(overload) + offset, tuple)
        for keyword in keywords or ():
            if type(keyword) is tuple and len(keyword) == 2 and attempt(repr, keyword[1]) is None:
                attempt(setattr, type(keyword[1]), "__repr__", lambda _: "...")
