"""Sets Stubwright beside other generators on pinned packages. `npm run compare` runs it."""

import argparse
import ast
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections import Counter
from pathlib import Path

from judges import PYRIGHT, STUBWRIGHT, pyright_errors

SITE = Path(sysconfig.get_path("purelib"))
PROGRAMS = Path(sys.executable).parent
JUDGED = ["requests", "click", "flask", "werkzeug", "jinja2", "docutils", "dateutil"]
WELL_TYPED = ["click", "flask", "werkzeug", "jinja2", "rich", "httpx", "packaging", "urllib3"]
WELL_TYPED += ["starlette", "marshmallow"]
GENERATORS = ["Stubwright", "mypy stubgen", "pyright --createstub", "pyrefly stubgen"]
SCALARS = {"None", "bool", "int", "float", "str", "bytes"}
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-v", action="store_true", help="list errors and wrong types")
    parser.add_argument("--only", choices=GENERATORS)
    parser.add_argument("--well-typed", nargs="+", default=WELL_TYPED, metavar="PACKAGE")
    options = parser.parse_args()
    print("| generator | errors | docstrings | typed | recall | without dunders | precision |")
    print("| --- | --- | --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as scratch:
        whole = copy_packages(JUDGED, Path(scratch, "whole"))
        stripped = copy_packages(options.well_typed, Path(scratch, "stripped"))
        truth = strip_results(stripped)
        for generator in [options.only] if options.only else GENERATORS:
            stubs = generate(generator, whole, JUDGED)
            errors = pyright_errors(stubs)
            count = count_contents(whole, stubs)
            notes = []
            count += count_inferred(truth, generate(generator, stripped, options.well_typed), notes)
            cells = [
                generator,
                len(errors),
                share(count["docstrings kept"], count["docstrings"]),
                share(count["typed"], count["slots"]),
                share(count["right"], len(truth)),
                share(count["right, no dunder"], sum(not name.endswith("__") for _, name in truth)),
                share(count["right"], count["written"]),
            ]
            print(
                *errors + notes if options.v else [],
                f"| {' | '.join(map(str, cells))} |",
                sep="\n",
                flush=True,
            )


def share(part, whole):
    return f"{100 * part / whole:.1f}% of {whole:,}" if whole else "none"


def copy_packages(names, folder):
    for name in names:
        skipped = shutil.ignore_patterns("__pycache__", "tests", "*.pyi", "py.typed", "*.so")
        shutil.copytree(SITE / name, folder / name, ignore=skipped)
    # pyrefly infers nothing in a project that has no configuration.
    (folder / "pyrefly.toml").touch()
    return folder


def generate(generator, sources, names):
    out = Path(tempfile.mkdtemp(dir=sources.parent))
    commands = {
        "Stubwright": [[*STUBWRIGHT, "generate", *names, "-o", out]],
        "mypy stubgen": [
            [PROGRAMS / "stubgen", "--no-import", "--include-docstrings", *names, "-o", out]
        ],
        "pyrefly stubgen": [
            [PROGRAMS / "pyrefly", "stubgen", "--include-docstrings", *names, "-o", out]
        ],
        "pyright --createstub": [
            [*PYRIGHT, "--pythonpath", sys.executable, "--createstub", name] for name in names
        ],
    }
    for command in commands[generator]:
        subprocess.run(command, cwd=sources, capture_output=True, check=False)
        if (sources / "typings").is_dir():
            shutil.copytree(sources / "typings", out, dirs_exist_ok=True)
            shutil.rmtree(sources / "typings")
    return out


def public_definitions(scope, prefix=""):
    """The classes and functions that stand directly in a module or its classes, by dotted name."""
    found = {}
    for node in scope.body:
        if isinstance(node, (*FUNCTIONS, ast.ClassDef)) and not re.fullmatch(
            r"_.*(?<!__)", node.name
        ):
            found.setdefault(prefix + node.name, []).append(node)
            if isinstance(node, ast.ClassDef):
                found.update(public_definitions(node, f"{prefix}{node.name}."))
    return found


def exported_definitions(tree):
    lists = [node for node in tree.body if ast.unparse(node).startswith("__all__")]
    listed = {
        item.value for node in lists for item in ast.walk(node) if isinstance(item, ast.Constant)
    }
    found = public_definitions(tree)
    return {name: found[name] for name in found if not lists or name.split(".")[0] in listed}


def stub_definitions(stubs, relative):
    try:
        return public_definitions(ast.parse((stubs / relative).with_suffix(".pyi").read_bytes()))
    except (OSError, SyntaxError):
        return {}


def count_contents(sources, stubs):
    count = Counter()
    for source in sources.rglob("*.py"):
        in_stub = stub_definitions(stubs, source.relative_to(sources))
        for name, nodes in exported_definitions(ast.parse(source.read_bytes())).items():
            twins = in_stub.get(name, [])
            if words := (ast.get_docstring(nodes[-1]) or "").split():
                count["docstrings"] += 1
                count["docstrings kept"] += any(
                    words[-5:] == (ast.get_docstring(twin) or "").split()[-5:] for twin in twins
                )
            if len(nodes) == 1 and isinstance(nodes[0], FUNCTIONS):
                slots = annotations_of(nodes[0])
                given = (
                    annotations_of(twins[0]) if twins and isinstance(twins[0], FUNCTIONS) else {}
                )
                count["slots"] += len(slots)
                count["typed"] += sum(is_typed(given.get(slot)) for slot in slots)
    return count


def annotations_of(function):
    arguments = function.args.posonlyargs + function.args.args + function.args.kwonlyargs
    named = {each.arg: each.annotation for each in arguments if each.arg not in ("self", "cls")}
    return {**named, "return": function.returns}


def is_typed(annotation):
    return annotation is not None and not members_of(annotation) & {"Any", "Incomplete", "Unknown"}


def members_of(annotation):
    """A union's members as text, with each literal read as its class."""
    if isinstance(annotation, ast.Constant) and isinstance(annotation.value, str):
        return members_of(ast.parse(annotation.value.strip(), mode="eval").body)
    if isinstance(annotation, ast.BinOp):
        return members_of(annotation.left) | members_of(annotation.right)
    if isinstance(annotation, ast.Subscript):
        head = ast.unparse(annotation.value).split(".")[-1]
        items = (
            annotation.slice.elts if isinstance(annotation.slice, ast.Tuple) else [annotation.slice]
        )
        if head in ("Optional", "Union"):
            return set().union(*map(members_of, items), ["None"] * (head == "Optional"))
        if head == "Literal" and all(isinstance(item, ast.Constant) for item in items):
            return {type(item.value).__name__.replace("NoneType", "None") for item in items}
    return {ast.unparse(annotation).split(".")[-1].replace("LiteralString", "str")}


def strip_results(sources):
    """Removes every return annotation, and gives the scalar ones of the public functions."""
    truth = {}
    for source in sources.rglob("*.py"):
        tree = ast.parse(source.read_bytes())
        for name, (node, *others) in exported_definitions(tree).items():
            is_judged = not others and isinstance(node, FUNCTIONS) and node.returns
            if is_judged and members_of(node.returns) <= SCALARS:
                truth[source.relative_to(sources), name] = members_of(node.returns)
        for node in ast.walk(tree):
            if isinstance(node, FUNCTIONS):
                node.returns = None
        source.write_text(ast.unparse(tree), encoding="utf-8")
    return truth


def count_inferred(truth, stubs, notes):
    """A type is right only when it is the annotation that was removed."""
    count = Counter()
    by_file = {path: stub_definitions(stubs, path) for path in {path for path, _ in truth}}
    for (path, name), wanted in truth.items():
        result = getattr(by_file[path].get(name, [None])[0], "returns", None)
        if not is_typed(result):
            notes.append(f"missed {path} {name}: {' | '.join(wanted)}")
            continue
        count["written"] += 1
        count["right"] += members_of(result) == wanted
        count["right, no dunder"] += members_of(result) == wanted and not name.endswith("__")
        if members_of(result) != wanted:
            notes.append(f"wrong {path} {name}: {ast.unparse(result)}, not {' | '.join(wanted)}")
    return count


if __name__ == "__main__":
    main()
