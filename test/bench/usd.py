"""Compares generated stubs of usd-core with the published types-usd.

Usage: python3 usd.py STUBS TYPES_USD/pxr-stubs MODULE... [-v]

Only functions with one signature and as many parameters on both sides are compared. Types are
compared without their modules, and containers of one family count as the same.
"""

import ast
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

Functions = dict[str, list[ast.FunctionDef]]


def main() -> None:
    ours, theirs, *modules = (argument for argument in sys.argv[1:] if argument != "-v")
    for module in modules:
        generated = functions_in(Path(ours, "pxr", module, f"_{module.lower()}.pyi"))
        published = functions_in(Path(theirs, module, "__init__.pyi"))
        counts = Counter({"published": len(published)})
        for name in published.keys() & generated.keys():
            counts["present"] += 1
            counts["same overload count"] += len(published[name]) == len(generated[name])
            counts["documented"] += any(ast.get_docstring(each) for each in generated[name])
            if len(published[name]) == len(generated[name]) == 1:
                counts.update(compare(name, generated[name][0], published[name][0]))
        print(module, dict(sorted(counts.items())))


def functions_in(path: Path) -> Functions:
    found: Functions = {}

    def visit(body: list[ast.stmt], prefix: str) -> None:
        for node in body:
            if isinstance(node, ast.ClassDef):
                visit(node.body, f"{prefix}{node.name}.")
            elif isinstance(node, ast.FunctionDef) and not node.name.startswith("_"):
                decorators = " ".join(ast.unparse(each) for each in node.decorator_list)
                if not re.search("property|setter", decorators):
                    found.setdefault(prefix + node.name, []).append(node)

    visit(ast.parse(path.read_bytes()).body, "")
    return found


def compare(name: str, ours: ast.FunctionDef, theirs: ast.FunctionDef) -> Iterator[str]:
    left, right = parameters_of(ours), parameters_of(theirs)
    if len(left) != len(right):
        return
    for parameter in left:
        yield "parameters"
        if not re.fullmatch(r"arg\d+", parameter.arg):
            yield "parameters named"
    pairs = [(a.annotation, b.annotation) for a, b in zip(left, right)]
    for first, second in [*pairs, (ours.returns, theirs.returns)]:
        mine, other = members_of(first), members_of(second)
        yield "slots"
        if mine:
            yield "slots typed"
        if other:
            yield "slots typed in types-usd"
        if mine and other:
            # A bare `list` says less than `list[str]`, and nothing against it.
            agree = bool(other & (mine | {each.partition("[")[0] for each in mine}))
            yield "types agree" if agree else "types differ"
            if "-v" in sys.argv and not agree:
                print(f"  {name}: {sorted(mine)} and {sorted(other)}")


def parameters_of(function: ast.FunctionDef) -> list[ast.arg]:
    listed = function.args.posonlyargs + function.args.args
    return [each for each in listed if each.arg not in ("self", "cls")]


def members_of(annotation: ast.expr | None) -> set[str]:
    """The alternatives of a type. None at all when any part of it is unknown."""
    text = re.sub(r"\b(?:\w+\.)+", "", ast.unparse(annotation)) if annotation else "Any"
    if re.search(r"\b(?:Any|Incomplete|object)\b", text):
        return set()
    text = re.sub(r"\b(?:Sequence|Collection|Iterable|Set)\b", "list", text).replace(
        "Mapping", "dict"
    )
    while (shorter := re.sub(r"(\[[^\[\]|]*) \| [\w |]+", r"\1", text)) != text:
        text = shorter
    return set(text.split(" | "))


if __name__ == "__main__":
    main()
