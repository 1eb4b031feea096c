"""Build backends that wrap the usual ones, and put stubs and `py.typed` in their wheels."""

from __future__ import annotations

import os
from importlib import import_module
from typing import Any

from .wheels import add_stubs


class Backend:
    """The backend in the module `name`, with stubs. All its other hooks stay as they are."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __getattr__(self, hook: str) -> Any:
        return getattr(import_module(self.name), hook)

    def build_wheel(
        self,
        wheel_directory: str,
        config_settings: dict[str, Any] | None = None,
        metadata_directory: str | None = None,
    ) -> str:
        # maturin warns of any backend but its own.
        os.environ.setdefault("MATURIN_NO_MISSING_BUILD_BACKEND_WARNING", "1")
        build = import_module(self.name).build_wheel
        name: str = build(wheel_directory, config_settings, metadata_directory)
        wheel = os.path.join(wheel_directory, name)
        try:
            add_stubs(wheel)
        except BaseException:
            # It would pass for the wheel that was asked for.
            os.remove(wheel)
            raise
        return name


maturin = Backend("maturin")
meson_python = Backend("mesonpy")
scikit_build_core = Backend("scikit_build_core.build")
setuptools = Backend("setuptools.build_meta")
