"""The C++ type behind each pybind11 class, from the registry that pybind11 shares among modules.

The registry is a C++ hash table, so every pointer is checked before it is followed, and an entry
counts only if it leads to a class that we know. An unknown layout then gives no names at all.
"""

from __future__ import annotations

import builtins
import sys
from typing import Any, Container, Iterator

from .attributes import namespace
from .structs import IS_READABLE, WORD, checked_pointer_at

if IS_READABLE:
    import ctypes

# A table's first node is its third field. libc++ has one more field than libstdc++ before a value.
FIRST_NODE = 2 * WORD
VALUE_FIELDS = (2 * WORD, 3 * WORD)
MOST_NODES = 100_000


def cpp_names(binary: str, class_ids: Container[int]) -> dict[int, str]:
    """By the `id` of the class."""
    if not IS_READABLE or sys.platform == "win32":
        return {}
    demangle = ctypes.CDLL(binary)["__cxa_demangle"]
    demangle.restype = ctypes.c_char_p
    names: dict[int, str] = {}
    for record in records():
        # A record starts with the class and its `std::type_info`, whose second field is the name.
        class_id = checked_pointer_at(record)
        if class_id in class_ids:
            mangled = checked_pointer_at(checked_pointer_at(record + WORD) + WORD)
            text = ctypes.string_at(mangled).lstrip(b"*") if checked_pointer_at(mangled) else b""
            name = demangle(text, None, None, None)
            if name:
                names[class_id] = name.decode("utf-8", "replace")
    return names


def records() -> Iterator[int]:
    get_pointer = ctypes.PYFUNCTYPE(ctypes.c_size_t, ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )
    for key, capsule in {**namespace(builtins), **interpreter_state()}.items():
        if not str(key).startswith("__pybind11_internals"):
            continue
        node = checked_pointer_at(checked_pointer_at(get_pointer(capsule, None)) + FIRST_NODE)
        for _ in range(MOST_NODES):
            if not node:
                break
            yield from (checked_pointer_at(node + field) for field in VALUE_FIELDS)
            node = checked_pointer_at(node)


def interpreter_state() -> dict[str, Any]:
    """Where later versions keep the registry. Earlier ones use `builtins`."""
    api = ctypes.pythonapi
    interpreter = ctypes.PYFUNCTYPE(ctypes.c_size_t)(("PyInterpreterState_Main", api))()
    get = ctypes.PYFUNCTYPE(ctypes.c_size_t, ctypes.c_size_t)(("PyInterpreterState_GetDict", api))
    state: dict[str, Any] = ctypes.cast(get(interpreter), ctypes.py_object).value
    return state
