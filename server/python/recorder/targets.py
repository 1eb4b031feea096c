"""Which modules are recorded, and which are tests."""

from __future__ import annotations

import os
import sys
from os.path import basename, dirname, isabs, normcase, realpath, splitext

TEST_FOLDERS = ("test", "tests")
TEST_TOOLS = ("_pytest", "pytest", "unittest", "mock", "doctest", "__main__", "__mp_main__")
INSTALLED = ("site-packages", "dist-packages", "node_modules")


class Targets:
    """Modules and packages by name, and all that lie below a folder."""

    def __init__(self, modules: list[str], packages: list[str], root: str) -> None:
        self.modules = modules
        self.packages = packages
        self.root = root and normcase(os.path.join(realpath(root), ""))
        self.library = normcase(os.path.join(dirname(os.__file__), ""))
        self.folder = os.getcwd()
        # From `__name__` to the import name. They differ for a module that is run as a script.
        self.recorded: dict[str, str] = {}

    def admit(self, names: dict[str, object], file: str) -> str | None:
        """The import name of the module whose code is starting, if it is to be recorded."""
        own, source = names.get("__name__"), names.get("__file__")
        if type(own) is not str or type(source) is not str or basename(source) != basename(file):
            return None
        name = own
        if own in ("__main__", "__mp_main__"):
            package, stem = names.get("__package__"), splitext(basename(source))[0]
            name = f"{package}.{stem}" if type(package) is str and package else stem
        if not self.wants(name, source, is_script=name != own):
            return None
        self.recorded[own] = name
        return name

    def wants(self, name: str, file: str, is_script: bool) -> bool:
        if not all(part.isidentifier() for part in name.split(".")):
            return False
        is_named = name in self.modules or any(
            f"{name}.".startswith(f"{each}.") and not is_test_name(name[len(each) :], file)
            for each in self.packages
        )
        if is_named or not self.root or is_script:
            return is_named
        path = normcase(self.absolute(file))
        if not path.startswith(self.root):
            path = normcase(realpath(path))
        if not path.startswith(self.root) or path.startswith(self.library):
            return False
        *folders, _ = path[len(self.root) :].split(os.sep)
        is_apart = any(each in INSTALLED or each in TEST_FOLDERS for each in folders)
        return not is_apart and not is_test_name(name, file)

    def absolute(self, file: str) -> str:
        return file if isabs(file) else os.path.normpath(os.path.join(self.folder, file))

    def is_test(self, module: str) -> bool:
        if module in self.recorded:
            return False
        loaded = sys.modules.get(module)
        file = loaded.__dict__.get("__file__") if type(loaded) is type(sys) else None
        file = file if type(file) is str else ""
        return (
            module.partition(".")[0] in TEST_TOOLS
            or is_test_name(module, file)
            or basename(dirname(file)) in TEST_FOLDERS
        )


def is_test_name(module: str, file: str) -> bool:
    """A package called `test` holds tests. A module of that name is often a library's own."""
    parts = module.split(".")
    return "test" in (parts if basename(file) == "__init__.py" else parts[:-1]) or any(
        part in ("tests", "conftest") or part.startswith("test_") or part.endswith("_test")
        for part in parts
    )
