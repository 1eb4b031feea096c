"""OpenUSD puts a raw function around each real one, to turn its errors into exceptions."""

from __future__ import annotations

import sys

from . import structs

RAW_SIGNATURE = "(tuple args, dict kwds)"


def wrapped_by(function: object, signatures: str) -> object | None:
    """The real function inside a Boost.Python function, when that is such a wrapper."""
    if RAW_SIGNATURE not in signatures or "pxr.Tf" not in sys.modules:
        return None
    # A function starts with its C++ callable, whose first field follows its virtual table.
    field = structs.pointer_at(id(function) + structs.HEADER) + structs.WORD
    return structs.object_at(field, type(function))
