"""Compares generated `gi.repository` stubs with the real modules.

Usage: python3 gobject.py STUBS NAMESPACE-VERSION... [-v]

Run it with an interpreter that has PyGObject. Nothing in the libraries is called: the parameters
of an introspected function come from the signature that PyGObject writes into its `__doc__`.
"""

import ast
import importlib
import inspect
import re
import sys
import warnings
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

Outcome = tuple[str, str]


def main() -> None:
    warnings.simplefilter("ignore")
    stubs, *namespaces = (argument for argument in sys.argv[1:] if argument != "-v")
    gi = importlib.import_module("gi")
    gi.require_versions(dict(namespace.split("-") for namespace in namespaces))
    for name in (namespace.split("-")[0] for namespace in namespaces):
        tree = ast.parse(Path(stubs, "gi/repository", f"{name}.pyi").read_bytes())
        module = importlib.import_module(f"gi.repository.{name}")
        outcomes = list(compare(tree.body, module, name))
        print(name, dict(sorted(Counter(kind for kind, _ in outcomes).items())))
        if "-v" in sys.argv:
            for kind, detail in outcomes:
                if kind not in ("declared", "signatures"):
                    print(f"  {kind}: {detail}")


def compare(body: list[ast.stmt], owner: object, path: str) -> Iterator[Outcome]:
    declared = {name: node for node in body if (name := name_of(node))}
    for name in own_names(owner) - declared.keys():
        yield "missing", f"{path}.{name}"
    for name, node in declared.items():
        if name.startswith("_") or name == "Props":
            continue
        yield "declared", name
        try:
            value = getattr(owner, name)
        except AttributeError:
            is_attribute = isinstance(node, ast.AnnAssign) or name.startswith("connect")
            is_class = isinstance(owner, type)
            kind = "on instances only" if is_attribute and is_class else "not at run time"
            yield kind, f"{path}.{name}"
            continue
        if isinstance(node, ast.ClassDef):
            yield from compare(node.body, value, f"{path}.{name}")
        elif isinstance(node, ast.FunctionDef) and (real := parameters_of(value)) is not None:
            yield "signatures", name
            ours = node.args.posonlyargs + node.args.args + [node.args.vararg, node.args.kwarg]
            names = plain([each.arg for each in ours if each])
            if name.startswith("do_"):
                # A subclass's virtual method also receives array lengths, which `__doc__` omits.
                names = [each for each in names if each in plain(real)]
            if names != plain(real):
                yield "other parameters", f"{path}.{name}({', '.join(real)})"


def name_of(node: ast.stmt) -> str | None:
    if isinstance(node, (ast.ClassDef, ast.FunctionDef)):
        return node.name
    if isinstance(node, ast.Assign):
        return ast.unparse(node.targets[0])
    return ast.unparse(node.target) if isinstance(node, ast.AnnAssign) else None


def own_names(owner: object) -> set[str]:
    """A module's names, or a class's methods and constants. Fields are mostly private in C."""
    if isinstance(owner, type):
        layers = [each for each in owner.__mro__ if short_name(each) == short_name(owner)]
        members = [item for layer in layers for item in vars(layer).items()]
        names = [name for name, value in members if not inspect.isdatadescriptor(value)]
    else:
        names = dir(owner)
    return {name for name in names if name.isidentifier() and not name.startswith("_")}


def short_name(cls: type) -> tuple[str, str]:
    """The same for an override and the class that it overrides."""
    return cls.__module__.rpartition(".")[2], cls.__name__


def parameters_of(function: object) -> list[str] | None:
    if inspect.isfunction(function):
        names = list(inspect.signature(function, follow_wrapped=False).parameters)
        return None if names[-2:] == ["args", "kwargs"] else names
    if not hasattr(function, "get_arguments"):
        return None
    written = re.match(r"\w+\((.*?)\)(?: ->|$)", function.__doc__ or "")
    return re.findall(r"(?:^|, )(\w+)", written[1]) if written else None


def plain(names: list[str]) -> list[str]:
    return [name.rstrip("_") for name in names if name not in ("self", "cls", "klass")]


if __name__ == "__main__":
    main()
