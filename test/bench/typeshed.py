"""typeshed's stubs as the measure of other stubs, with pyright to compare the two.

`agreement` counts the types that match typeshed's, and `false_alarms` the lines of working code
that only the other stubs reject.
"""

from __future__ import annotations

import ast
import re
import shutil
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from judges import REPOSITORY, pyright_report

PUBLISHED = REPOSITORY / "node_modules/pyright/dist/typeshed-fallback/stubs"
# The package that typeshed's stubs are moved into, to stand beside the others.
THEIRS = "typeshed_"
VAGUE = re.compile(r"\b(?:Any|Unknown)\b")
PROBES_PER_FILE = 150

Slot = tuple[str, str]
"""A module, and `Class.method(parameter)`, `function()` for a result, or a variable's name."""


@dataclass
class Tree:
    """Some stubs, by module."""

    modules: dict[str, ast.Module] = field(default_factory=dict)
    paths: dict[str, Path] = field(default_factory=dict)
    slots: dict[Slot, list[str]] = field(default_factory=lambda: defaultdict(list))

    @classmethod
    def read(cls, tops: list[Path]) -> Tree:
        tree = cls()
        for top in tops:
            for file in sorted(top.rglob("*.pyi")) if top.is_dir() else [top]:
                path = file.relative_to(top.parent)
                name = re.sub(r"(\.__init__)?\.pyi$", "", ".".join(path.parts))
                tree.modules[name], tree.paths[name] = ast.parse(file.read_bytes()), path
                for slot, annotation in slots_in(tree.modules[name], ""):
                    tree.slots[name, slot].append(annotation)
        return tree

    def add_probes(self, slot: Slot, number: int) -> None:
        """Two functions by which any module can use the slot's type. Overloads make a union."""
        union = " | ".join(self.slots[slot])
        probes = f"def takes{number}(x: {union}): ...\ndef gives{number}() -> {union}: ..."
        self.modules[slot[0]].body += ast.parse(probes).body

    def write(self, folder: Path) -> None:
        for name, module in self.modules.items():
            file = folder / self.paths[name]
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(f"from typing import Any as Vague_\n{ast.unparse(module)}", "utf-8")


def agreement(stubs: Path, packages: list[str]) -> dict[str, Counter[str]]:
    """For each package, how many of the public types in typeshed are of each verdict.

    `agreed` is the same type, a wider parameter or a narrower result. `partial` is that with an
    unknown inside, `missing` is no type, and all else is `different`.
    """
    ours = Tree.read([top for name in packages for top in tops_in(stubs, name)])
    theirs = Tree.read([published(name) for name in packages])
    homes = defaultdict(list)
    for module, name in ours.slots:
        homes[package_of(module), name].append(module)
    slots, lines = list(theirs.slots), []
    for number, (module, name) in enumerate(slots):
        theirs.add_probes((module, name), number)
        home = nearest(module, homes[package_of(module), name])
        if home is None:
            home, ours.slots["absent_", name] = "absent_", ["Vague_"]
            ours.modules.setdefault(home, ast.parse(""))
            ours.paths[home] = Path("absent_.pyi")
        ours.add_probes((home, name), number)
        lines.append(probe_lines(home, f"{THEIRS}.{module}", number))
    share_classes(theirs, ours)
    said = run_probes(ours, theirs, lines)
    tallies: dict[str, Counter[str]] = defaultdict(Counter)
    for number, (module, name) in enumerate(slots):
        own, wanted, too_wide, too_narrow = (said.get((number, at), "") for at in (1, 2, 3, 4))
        if is_vague(wanted):
            continue
        is_parameter = name.endswith(")") and not name.endswith("()")
        if is_vague(own):
            verdict = "missing"
        elif too_narrow if is_parameter else too_wide:
            verdict = "different"
        else:
            verdict = "partial" if VAGUE.search(own) and not VAGUE.search(wanted) else "agreed"
        tallies[package_of(module)][verdict] += 1
    return tallies


def false_alarms(stubs: Path, packages: list[str], tests: list[Path]) -> int:
    """The lines of tests that these stubs reject and typeshed's accept."""
    ours = rejected_lines([top for name in packages for top in tops_in(stubs, name)], tests)
    return len(ours - rejected_lines([published(name) for name in packages], tests))


def tops_in(folder: Path, name: str) -> list[Path]:
    return [*folder.glob(name), *folder.glob(f"{name}.pyi")]


def published(name: str) -> Path:
    return tops_in(PUBLISHED, f"*/{name}")[0]


def package_of(module: str) -> str:
    return module.partition(".")[0]


def nearest(module: str, candidates: list[str]) -> str | None:
    """A stub may declare a name in another module of its package than the source does."""
    if module in candidates:
        return module
    return candidates[0] if len(set(candidates)) == 1 else None


def members(scope: ast.AST) -> Iterator[ast.stmt]:
    for each in [*scope.body, *getattr(scope, "orelse", ())]:
        yield from members(each) if isinstance(each, ast.If) else (each,)


def slots_in(scope: ast.Module | ast.ClassDef, owner: str) -> Iterator[tuple[str, str]]:
    inner = {each.name for each in members(scope) if owner and isinstance(each, ast.ClassDef)}
    for each in members(scope):
        name = ast.unparse(each.target) if hasattr(each, "target") else getattr(each, "name", "_")
        is_function = isinstance(each, (ast.FunctionDef, ast.AsyncFunctionDef))
        if name.startswith("_") and not (is_function and name.endswith("__")):
            continue
        path = f"{owner}.{name}".lstrip(".")
        if isinstance(each, ast.ClassDef):
            yield from slots_in(each, path)
        for suffix, annotation in annotations_of(each, is_method=bool(owner)):
            yield path + suffix, spelled(annotation, owner, inner) if annotation else "Vague_"


def annotations_of(node: ast.stmt, is_method: bool) -> Iterator[tuple[str, ast.expr | None]]:
    if isinstance(node, ast.AnnAssign):
        head = ast.unparse(node.annotation)
        if head.endswith("Final") and isinstance(node.value, ast.Constant):
            yield "", ast.Name(type(node.value.value).__name__)
        elif not head.endswith(("Final", "ClassVar", "TypeAlias")):
            yield "", node.annotation
    elif isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef)):
        decorators = " ".join(map(ast.unparse, node.decorator_list))
        if re.search(r"\b(cached_)?property\b", decorators):
            yield "", node.returns
        elif not re.search(r"\.(setter|deleter)", decorators):
            named = [*node.args.posonlyargs, *node.args.args, *node.args.kwonlyargs]
            for parameter in named[is_method and "staticmethod" not in decorators :]:
                yield f"({parameter.arg})", parameter.annotation
            if node.name != "__init__":
                yield "()", node.returns


def spelled(node: ast.expr, owner: str, inner: set[str]) -> str:
    """An annotation as it reads outside its class, with each literal as its class."""

    def each_of(items: list[ast.expr]) -> str:
        return ", ".join(spelled(item, owner, inner) for item in items)

    if isinstance(node, ast.Name):
        return owner if node.id == "Self" else f"{owner}.{node.id}" if node.id in inner else node.id
    if isinstance(node, ast.BinOp):
        return f"{each_of([node.left])} | {each_of([node.right])}"
    if isinstance(node, ast.List):
        return f"[{each_of(node.elts)}]"
    if not isinstance(node, ast.Subscript):
        return ast.unparse(node)
    head = ast.unparse(node.value)
    items = node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
    if head.endswith(("Final", "ClassVar", "Annotated")):
        return each_of(items[:1])
    if head.endswith("Literal") and all(isinstance(item, ast.Constant) for item in items):
        classes = {"None" if item.value is None else type(item.value).__name__ for item in items}
        return " | ".join(sorted(classes))
    return f"{head}[{each_of(items) or '()'}]"


def share_classes(theirs: Tree, ours: Tree) -> None:
    """Two declarations of a class are unrelated to a checker, so typeshed's give way."""
    homes = defaultdict(list)
    for name, module in ours.modules.items():
        for each in members(module):
            if isinstance(each, ast.ClassDef):
                homes[package_of(name), each.name].append(name)
    packages = set(map(package_of, theirs.modules))

    def rewrite(scope: ast.AST, name: str) -> None:
        for block in (scope.body, getattr(scope, "orelse", [])):
            for at, each in enumerate(block):
                if isinstance(each, ast.If):
                    rewrite(each, name)
                elif isinstance(each, ast.ImportFrom):
                    if each.level == 0 and package_of(each.module) in packages:
                        each.module = f"{THEIRS}.{each.module}"
                elif isinstance(each, ast.ClassDef):
                    home = nearest(name, homes[package_of(name), each.name])
                    if home:
                        block[at] = ast.ImportFrom(home, [ast.alias(each.name, each.name)], 0)

    for name, module in theirs.modules.items():
        rewrite(module, name)


def probe_lines(ours: str, theirs: str, number: int) -> list[str]:
    own, wanted = f"ours{number}", f"theirs{number}"
    return [
        f"import {ours} as {own}, {theirs} as {wanted}",
        f"lambda: reveal_type({own}.gives{number}())",
        f"lambda: reveal_type({wanted}.gives{number}())",
        f"lambda: {wanted}.takes{number}({own}.gives{number}())",
        f"lambda: {own}.takes{number}({wanted}.gives{number}())",
    ]


def run_probes(ours: Tree, theirs: Tree, probes: list[list[str]]) -> dict[tuple[int, int], str]:
    """The revealed type or the error, by the number of the probe and of the line in it."""
    with tempfile.TemporaryDirectory() as scratch:
        stage = Path(scratch)
        ours.write(stage)
        theirs.write(stage / THEIRS)
        for first in range(0, len(probes), PROBES_PER_FILE):
            lines = [line for probe in probes[first : first + PROBES_PER_FILE] for line in probe]
            (stage / f"probes_{first}.py").write_text("\n".join(lines), "utf-8")
        report = pyright_report(stage, {"include": ["probes_*.py"], "pythonVersion": "3.13"})
    said = {}
    for item in report:
        if item["severity"] != "warning":
            offset, at = divmod(item["range"]["start"]["line"], len(probes[0]))
            first = int(Path(item["file"]).stem.removeprefix("probes_"))
            said[first + offset, at] = item["message"].partition('" is "')[2][:-1] or "error"
    return said


def is_vague(revealed: str) -> bool:
    """Whether a type, or a member of its union, says nothing."""
    count = 1
    while count:
        revealed, count = re.subn(r"\[[^\[\]]*\]|\([^()]*\)", "", revealed)
    options = revealed.partition(" -> ")[0].split(" | ")
    return revealed == "error" or any(each in ("Any", "Unknown", "object") for each in options)


def rejected_lines(tops: list[Path], tests: list[Path]) -> set[tuple[str, int]]:
    """Left out are blocks that expect an exception, private names and uses of a possible `None`."""
    with tempfile.TemporaryDirectory() as scratch:
        stage = Path(scratch)
        for top in tops:
            (shutil.copytree if top.is_dir() else shutil.copy)(top, stage / top.name)
        expected = set()
        for number, test in enumerate(tests):
            name = f"checked_{number}.py"
            shutil.copy(test, stage / name)
            for node in ast.walk(ast.parse(test.read_bytes())):
                if isinstance(node, ast.With) and "raises" in ast.unparse(node.items[0]).lower():
                    expected |= {(name, line) for line in range(node.lineno - 1, node.end_lineno)}
        report = pyright_report(stage, {"include": ["checked_*.py"], "pythonVersion": "3.13"})
    return {
        (Path(item["file"]).name, item["range"]["start"]["line"])
        for item in report
        if item["severity"] == "error"
        and not item.get("rule", "").startswith("reportOptional")
        and not re.search(r'"_(?!_)', item["message"].partition("\n")[0])
    } - expected
