"""Measures how much of a stub that a project ships is in a generated one.

    python test/bench/compare_stubs.py SHIPPED.pyi GENERATED.pyi [-v]

Each public class, function and method of the shipped stub counts once. It is matched when the
generated stub has it, there or in a base, with the parameter names of one of its overloads.
Names that no call can use are not compared: the receiver, `*args`, `**kwargs`, and whatever either
stub makes positional-only. `__new__` and `__init__` stand for each other.
"""

from __future__ import annotations

import argparse
import ast
from collections.abc import Iterator
from pathlib import Path

Function = (ast.FunctionDef, ast.AsyncFunctionDef)
CONSTRUCTORS = ("__new__", "__init__")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shipped", type=Path)
    parser.add_argument("generated", type=Path)
    parser.add_argument("-v", "--verbose", action="store_true", help="list what is not matched")
    options = parser.parse_args()
    shipped = declarations(ast.parse(options.shipped.read_bytes()).body)
    generated = declarations(ast.parse(options.generated.read_bytes()).body)

    wanted = {path: nodes for path, nodes in shipped.items() if is_counted(path, nodes)}
    present = matched = 0
    for path, nodes in wanted.items():
        found = list(find(path, generated))
        is_match = any(agree(path, left, right) for left in nodes for right in found)
        present += bool(found)
        matched += is_match
        if options.verbose and not is_match:
            print("differs" if found else "missing", path)
    total = len(wanted)
    print(f"{total} declarations, {present} present, {matched} matched ({matched / total:.1%})")


def declarations(body: list[ast.stmt], prefix: str = "") -> dict[str, list[ast.stmt]]:
    found: dict[str, list[ast.stmt]] = {}
    for node in flattened(body):
        for name in names_of(node):
            found.setdefault(prefix + name, []).append(node)
        if isinstance(node, ast.ClassDef):
            found.update(declarations(node.body, f"{prefix}{node.name}."))
    return found


def flattened(body: list[ast.stmt]) -> Iterator[ast.stmt]:
    for node in body:
        yield from (flattened(node.body + node.orelse) if isinstance(node, ast.If) else [node])


def names_of(node: ast.stmt) -> list[str]:
    if isinstance(node, (ast.ClassDef, *Function)):
        return [node.name]
    if isinstance(node, ast.AnnAssign):
        return [ast.unparse(node.target)]
    return [ast.unparse(target) for target in node.targets] if isinstance(node, ast.Assign) else []


def is_counted(path: str, nodes: list[ast.stmt]) -> bool:
    is_private = any(part.startswith("_") and not part.endswith("__") for part in path.split("."))
    return not is_private and isinstance(nodes[0], (ast.ClassDef, *Function))


def find(path: str, stub: dict[str, list[ast.stmt]], depth: int = 0) -> Iterator[ast.stmt]:
    owner, _, name = path.rpartition(".")
    for each in CONSTRUCTORS if name in CONSTRUCTORS else [name]:
        yield from stub.get(f"{owner}.{each}" if owner else each, [])
    for node in stub.get(owner, []):
        if isinstance(node, ast.ClassDef) and depth < 10:
            for base in node.bases:
                yield from find(f"{ast.unparse(base)}.{name}", stub, depth + 1)


def agree(path: str, shipped: ast.stmt, generated: ast.stmt) -> bool:
    if not isinstance(shipped, Function) or "property" in decorators(shipped):
        return True
    if not isinstance(generated, Function):
        return False
    left, right = (parameters(node, "." in path) for node in (shipped, generated))
    return len(left) == len(right) and all(a == b or None in (a, b) for a, b in zip(left, right))


def decorators(node: ast.FunctionDef | ast.AsyncFunctionDef) -> list[str]:
    return [ast.unparse(decorator) for decorator in node.decorator_list]


def parameters(node: ast.FunctionDef | ast.AsyncFunctionDef, is_method: bool) -> list[str | None]:
    args = node.args
    names: list[str | None] = [None for _ in args.posonlyargs]
    names += [arg.arg for arg in args.args]
    if is_method and "staticmethod" not in decorators(node):
        names = names[1:]
    names += ["*"] if args.vararg else []
    names += sorted(arg.arg for arg in args.kwonlyargs)
    return [*names, "**"] if args.kwarg else names


if __name__ == "__main__":
    main()
