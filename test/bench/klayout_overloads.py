"""Compares a generated KLayout stub with the one that the wheel ships.

Usage: klayout_overloads.py SHIPPED.pyi GENERATED.pyi
Prints JSON: how many methods the shipped stub has, and those that are absent or have another
number of overloads. `__str__` and `__repr__`, which stubs leave to `object`, do not count.
"""

import ast
import json
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path


def methods(body: list[ast.stmt], prefix: str = "") -> Iterator[str]:
    for node in body:
        if isinstance(node, ast.ClassDef):
            yield from methods(node.body, f"{prefix}{node.name}.")
        elif isinstance(node, ast.FunctionDef) and node.name not in ("__str__", "__repr__"):
            decorators = [ast.unparse(each) for each in node.decorator_list]
            if not any(each == "property" or each.endswith(".setter") for each in decorators):
                yield prefix + node.name


def main() -> None:
    shipped, ours = (
        Counter(methods(ast.parse(Path(path).read_bytes()).body)) for path in sys.argv[1:]
    )
    absent = [name for name in shipped if name not in ours]
    different = [name for name in shipped if name in ours and ours[name] != shipped[name]]
    print(json.dumps({"methods": len(shipped), "absent": absent, "different": different}))


if __name__ == "__main__":
    main()
