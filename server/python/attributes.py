"""Reads attributes of objects that may answer with anything, or raise."""

from __future__ import annotations

from typing import Any, Callable, Dict

Facts = Dict[str, Any]


def attempt(action: Callable[..., Any], *arguments: object) -> Any:
    try:
        return action(*arguments)
    except BaseException:  # A Rust panic is no `Exception`.
        return None


def attribute(owner: object, name: str) -> Any:
    try:
        return getattr(owner, name, None)
    except BaseException:
        return None


def own_attribute(owner: object, name: str) -> Any:
    """From `__dict__` alone, so that a module's `__getattr__` imports nothing."""
    return attempt(lambda: vars(owner).get(name))


def text(owner: object, name: str) -> str | None:
    value = attribute(owner, name)
    return value if value is None or type(value) is str else as_text(value)


def as_text(value: object) -> str | None:
    return str.__str__(value) if is_a(value, str) else None


def is_a(value: object, kinds: type | tuple[type, ...]) -> bool:
    """`isinstance` that a proxy's `__class__` cannot mislead."""
    return issubclass(type(value), kinds)


def namespace(owner: object) -> dict[str, Any]:
    items = attempt(lambda: list(vars(owner).items())) or []
    return {name: value for name, value in items if type(name) is str}


def known(**facts: object) -> Facts:
    """Leaves out what is unknown."""
    return {key: value for key, value in facts.items() if value is not None}


def dunders(words: str) -> frozenset[str]:
    return frozenset(f"__{word}__" for word in words.split())
