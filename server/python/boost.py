"""Signatures that a Boost.Python module was built not to show, and those of its properties.

Boost.Python writes a function's signature on demand, whenever its docstring holds the tags.
"""

from __future__ import annotations

import sys
from typing import Any, Iterator

from . import structs
from .attributes import attempt, text

TAGS = "PY signature :C++ signature :"
RAW_SIGNATURE = "(tuple args, dict kwds)"
# A function object starts with its C++ callable and its next overload.
CALLABLE = structs.HEADER
NEXT_OVERLOAD = structs.HEADER + structs.WORD
# Its names and defaults are the sixth field or, in later versions, the seventh.
KEYWORD_FIELDS = (structs.HEADER + 5 * structs.WORD, structs.HEADER + 6 * structs.WORD)


def is_function(value: object) -> bool:
    kind = type(value)
    return kind.__name__ == "function" and str(kind.__module__).endswith("Boost.Python")


def hidden_signatures(function: Any) -> str | None:
    """What `__doc__` would be with signatures on and no other text."""
    if not structs.IS_READABLE:
        return None
    found = with_tags(function)
    # OpenUSD puts a raw function around each real one, to turn its errors into exceptions.
    if found and RAW_SIGNATURE in found and "pxr.Tf" in sys.modules:
        # The callable's first field, after its virtual table, is the function that it wraps.
        field = structs.pointer_at(id(function) + CALLABLE) + structs.WORD
        wrapped = structs.object_at(field, type(function))
        return found if wrapped is None else with_tags(wrapped)
    return found


def shown_doc(function: Any) -> str | None:
    if structs.IS_READABLE:
        for overload in overloads_of(function):
            silence_failing_reprs(overload)
    return text(function, "__doc__")


def with_tags(function: Any) -> str | None:
    for overload in overloads_of(function):
        overload.__doc__ = TAGS
    return shown_doc(function)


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
