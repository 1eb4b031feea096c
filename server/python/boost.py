"""Signatures that a Boost.Python module was built not to show, and those of its properties.

Boost.Python writes a function's signature on demand, whenever its docstring holds the tags.
"""

from __future__ import annotations

import sys
from typing import Any

from . import structs
from .attributes import text

TAGS = "PY signature :C++ signature :"
RAW_SIGNATURE = "(tuple args, dict kwds)"
# A function object starts with its C++ callable and its next overload.
CALLABLE = structs.HEADER
NEXT_OVERLOAD = structs.HEADER + structs.WORD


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


def with_tags(function: Any) -> str | None:
    overload = function
    while overload is not None:
        overload.__doc__ = TAGS
        overload = structs.object_at(id(overload) + NEXT_OVERLOAD, type(function))
    return text(function, "__doc__")
