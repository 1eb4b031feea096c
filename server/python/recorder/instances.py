"""The attributes of instances, read without properties or `__getattr__`."""

from __future__ import annotations

from opcode import EXTENDED_ARG, opmap
from types import CodeType, GetSetDescriptorType, MemberDescriptorType

from .values import mro_of, namespace_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterable, Iterator

STORE_ATTR = opmap["STORE_ATTR"]
ABSENT = object()


def stored_by(code: CodeType) -> Iterator[str]:
    """The attributes that the code assigns to."""
    instructions = code.co_code
    operations = instructions[::2]
    at = operations.find(STORE_ATTR)
    while at >= 0:
        index = instructions[2 * at + 1]
        if operations[at - 1] == EXTENDED_ARG:
            index += instructions[2 * at - 1] << 8
        yield code.co_names[index]
        at = operations.find(STORE_ATTR, at + 1)


def attributes_of(instance: object, names: Iterable[str]) -> Iterator[tuple[str, object]]:
    namespaces = [namespace_of(each) for each in mro_of(type(instance))]
    own = read_slot(instance, "__dict__", namespaces)
    for name in names:
        value = own.get(name, ABSENT) if type(own) is dict else ABSENT
        if value is ABSENT:
            value = read_slot(instance, name, namespaces)
        if value is not ABSENT:
            yield name, value


def read_slot(instance: object, name: str, namespaces: list[dict[str, Any]]) -> Any:
    wanted = GetSetDescriptorType if name == "__dict__" else MemberDescriptorType
    for namespace in namespaces:
        slot = namespace.get(name)
        if type(slot) is wanted:
            try:
                return slot.__get__(instance)
            except (AttributeError, TypeError):
                break
    return ABSENT
