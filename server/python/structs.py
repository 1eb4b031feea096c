"""Facts that CPython keeps only in C structures. Without `ctypes` they are simply unknown."""

from __future__ import annotations

import functools
import os
import sys
import types

try:
    import ctypes

    IS_READABLE = sys.implementation.name == "cpython"
except ImportError:
    IS_READABLE = False

WORD = 8 if sys.maxsize > 2**32 else 4
HEADER = object.__basicsize__
# A descriptor's definition follows its type, name and qualified name.
DESCRIPTOR_HEADER = HEADER + 3 * WORD
READONLY = 1
LOWEST_ADDRESS = 4096
# What most fields hold, and is not worth the system call that checks an address.
NOTHING_THERE = (0, id(None), id(()))


def method_flags(function: object) -> int | None:
    """`PyMethodDef.ml_flags`."""
    if not IS_READABLE:
        return None
    kind = type(function)
    if issubclass(kind, types.BuiltinFunctionType):
        return int_at(pointer_at(id(function) + HEADER) + 2 * WORD)
    if kind in (types.MethodDescriptorType, types.ClassMethodDescriptorType):
        return int_at(pointer_at(id(function) + DESCRIPTOR_HEADER) + 2 * WORD)
    return None


def is_writable(descriptor: object) -> bool | None:
    """Whether a `PyGetSetDef` has a setter, or a `PyMemberDef` lacks `READONLY`."""
    if IS_READABLE and type(descriptor) is types.GetSetDescriptorType:
        return pointer_at(pointer_at(id(descriptor) + DESCRIPTOR_HEADER) + 2 * WORD) != 0
    if IS_READABLE and type(descriptor) is types.MemberDescriptorType:
        return not int_at(pointer_at(id(descriptor) + DESCRIPTOR_HEADER) + 3 * WORD) & READONLY
    return None


def member_type(descriptor: object) -> int | None:
    """`PyMemberDef.type`."""
    if IS_READABLE and type(descriptor) is types.MemberDescriptorType:
        return int_at(pointer_at(id(descriptor) + DESCRIPTOR_HEADER) + WORD)
    return None


def object_at(field: int, kind: type) -> object:
    """The object that a field points to, if it has exactly that type."""
    address = pointer_at(field)
    if address in NOTHING_THERE or checked_pointer_at(address + HEADER - WORD) != id(kind):
        return None
    return ctypes.py_object.from_address(field).value


def checked_pointer_at(address: int) -> int:
    """Zero where there is no memory."""
    return pointer_at(address) if address >= LOWEST_ADDRESS and is_mapped(address) else 0


def is_mapped(address: int) -> bool:
    """Has the system read the address, since it answers a bad one with an error and no crash."""
    try:
        if sys.platform == "win32":
            ctypes.string_at(address, WORD)
        else:
            reader, writer = scratch_pipe()
            os.read(reader, os.write(writer, (ctypes.c_char * WORD).from_address(address)))
    except OSError:
        return False
    return True


@functools.lru_cache(maxsize=None)
def scratch_pipe() -> tuple[int, int]:
    return os.pipe()


def pointer_at(address: int) -> int:
    return ctypes.c_size_t.from_address(address).value


def int_at(address: int) -> int:
    return ctypes.c_int.from_address(address).value
