"""Carries new releases into typeshed's stubs for older ones, and judges the result.

Run `python3 test/bench/update.py [-v] [--lab FOLDER] [NAME...]` after `npm run build`, with an
interpreter that has mypy. With --lab, what is installed and written stays in that folder.
"""

import argparse
import ast
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from judges import PYRIGHT, STUBWRIGHT

# By import name: the distribution, its old and its new release, and the release of its stubs.
PAIRS = {
    "bleach": ("bleach", "5.0.1", "6.2.0", "5.0.3.*"),
    "boltons": ("boltons", "23.1.1", "25.0.0", "23.1.0.*"),
    "cachetools": ("cachetools", "5.3.3", "6.1.0", "5.3.0.7"),
    "croniter": ("croniter", "1.4.1", "6.0.0", "1.4.0.*"),
    "dateutil": ("python-dateutil", "2.8.2", "2.9.0.post0", "2.8.19.*"),
    "decorator": ("decorator", "4.4.2", "5.2.1", "0.1.7"),
    "docutils": ("docutils", "0.19", "0.21.2", "0.19.1.*"),
    "httplib2": ("httplib2", "0.20.4", "0.22.0", "0.20.1"),
    "jmespath": ("jmespath", "0.10.0", "1.0.1", "0.10.2"),
    "jsonschema": ("jsonschema", "4.17.3", "4.23.0", "4.17.0.*"),
    "markdown": ("Markdown", "3.5.2", "3.8", "3.5.0.*"),
    "mock": ("mock", "4.0.3", "5.1.0", "4.0.15.*"),
    "netaddr": ("netaddr", "0.10.1", "1.3.0", "0.10.0.*"),
    "oauthlib": ("oauthlib", "3.1.1", "3.3.1", "3.1.6"),
    "polib": ("polib", "1.1.1", "1.2.0", "1.1.12.*"),
    "psutil": ("psutil", "5.9.4", "7.0.0", "5.9.5.12"),
    "pyflakes": ("pyflakes", "2.5.0", "3.2.0", "2.5.0.*"),
    "pymysql": ("PyMySQL", "1.0.2", "1.1.1", "1.0.19.*"),
    "qrcode": ("qrcode", "7.4.2", "8.0", "7.4.0.*"),
    "redis": ("redis", "4.3.4", "4.6.0", "4.3.21.*"),
    "requests": ("requests", "2.28.2", "2.32.3", "2.28.11.*"),
    "simplejson": ("simplejson", "3.18.0", "3.20.1", "3.18.0.*"),
    "tabulate": ("tabulate", "0.8.10", "0.9.0", "0.8.11"),
    "tqdm": ("tqdm", "4.64.1", "4.67.1", "4.64.7.*"),
    "ujson": ("ujson", "5.5.0", "5.10.0", "5.5.0"),
    "waitress": ("waitress", "2.1.2", "3.0.2", "2.1.4.*"),
    "wtforms": ("WTForms", "3.1.0", "3.2.1", "3.1.0.*"),
    "xmltodict": ("xmltodict", "0.12.0", "0.14.2", "0.12.1"),
}
DEPENDENCIES = [
    *("attrs", "certifi", "charset-normalizer", "idna", "jsonschema-specifications", "pytz"),
    *("referencing", "rpds-py", "six", "typing-extensions", "urllib3", "webencodings"),
    *("async-timeout", "markupsafe", "pyparsing"),
]
WAYS = ["since", "alone", "lint"]


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("names", nargs="*", default=list(PAIRS))
    parser.add_argument("--lab", type=Path)
    parser.add_argument("-v", dest="is_verbose", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        lab = (options.lab or Path(scratch)).resolve()
        install(lab / "dependencies", *DEPENDENCIES)
        for name in options.names:
            distribution, old, new, stubs = PAIRS[name]
            install(lab / name / "old", f"{distribution}=={old}")
            install(lab / name / "new", f"{distribution}=={new}")
            install(lab / name / "stubs", f"types-{distribution}=={stubs}")
        before = judge(lab, "before", options.names)
        for way in WAYS:
            after = judge(lab, way, options.names)
            for name in options.names:
                report(name, way, before[name], after[name], lab, options.is_verbose)


def install(target: Path, *requirements: str) -> None:
    if not target.exists():
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-compile"]
        subprocess.run([*pip, "--target", str(target), *requirements], check=True)


Verdicts = dict[str, Counter[str]]


def judge(lab: Path, way: str, names: list[str]) -> dict[str, Verdicts]:
    """Changes a copy of the stubs in one way, and gives what each judge says of each package."""
    work = lab / "out" / way
    shutil.rmtree(work, ignore_errors=True)
    verdicts: dict[str, Verdicts] = {}
    for name in names:
        shutil.copytree(lab / name / "stubs" / f"{name}-stubs", work / name)
        said = change(lab / name, name, work, way)
        paths = [f"--search-path={path}" for path in (lab / name / "new", lab / "dependencies")]
        verified = run([*STUBWRIGHT, "verify", name, "--stubs", ".", *paths], work)
        verdicts[name] = {
            # A module that cannot be imported here, such as one for Windows, shows no mismatch.
            "verify": Counter(re.findall(r"(?m)^\S+: (?!import-failed)([\w-]+ .*)", verified)),
            "questions": Counter(re.findall(r"needs-a-person .*", said)),
        }
    (work / "pyrightconfig.json").write_text('{"typeCheckingMode": "standard"}')
    pyright = [
        f"{Path(item['file']).relative_to(work)}: {item['message'].splitlines()[0]}"
        for item in json.loads(run([*PYRIGHT, "--outputjson"], work))["generalDiagnostics"]
        if item["severity"] == "error"
    ]
    # Without -I, mypy would import a folder of stubs, such as psutil's, in place of the package.
    checked = run([sys.executable, "-I", "-m", "mypy", "--cache-dir", os.devnull, *names], work)
    if not re.search(r"(?:checked|found in) \d+ source file", checked):
        sys.exit(checked)
    mypy = [re.sub(r":\d+:", ":", line) for line in checked.splitlines() if ": error:" in line]
    for name in names:
        for title, lines in (("pyright", pyright), ("mypy", mypy)):
            verdicts[name][title] = Counter(line for line in lines if line.startswith(name))
    return verdicts


def change(home: Path, name: str, work: Path, way: str) -> str:
    def source(release: str) -> str:
        path = home / release / name
        return str(path if path.exists() else next(path.parent.glob(f"{name}.*")))

    update = ["update", "-m", source("new"), "-s", name]
    arguments = {
        "since": [*update, "--since", source("old")],
        "alone": update,
        "lint": ["lint", name, "--search-path", str(home / "new"), "--fix", "--unsafe-fixes"],
    }.get(way)
    if not arguments:
        return ""
    said = run([*STUBWRIGHT, *arguments], work)
    (work / f"{name}.log").write_text(said)
    if way != "lint" and "stale-stub" in run([*STUBWRIGHT, *arguments, "--check"], work):
        print(f"{name}: a second run would change something ({way})")
    return said


def run(command: list[str], folder: Path) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    return done.stdout + done.stderr


def report(
    name: str, way: str, before: Verdicts, after: Verdicts, lab: Path, is_verbose: bool
) -> None:
    old, new = (dict(annotations(lab / "out" / each / name)) for each in ("before", way))
    changed = {key: text for key, text in old.items() if new.get(key, text) != text}
    widened = [key for key, text in changed.items() if new[key] == f"{text} | None"]
    added = {title: after[title] - before[title] for title in ("pyright", "mypy", "verify")}
    row = {
        "annotations": len(old),
        "changed": len(changed) - len(widened),
        "gained None": len(widened),
        **{f"new in {title}": lines.total() for title, lines in added.items()},
        "verify": f"{before['verify'].total()} to {after['verify'].total()}",
        "questions": after["questions"].total(),
    }
    print(name, way, json.dumps(row), flush=True)
    if is_verbose:
        for key, text in changed.items():
            print(f"    {key}: {text} became {new[key]}")
        for title, lines in added.items():
            for line in lines:
                print(f"    {title}: {line}")


def annotations(folder: Path) -> Iterator[tuple[str, str]]:
    """Each annotation, by its file, the path of its declaration and its parameter."""
    for stub in folder.rglob("*.pyi"):
        seen: Counter[str] = Counter()
        for key, node in annotated(ast.parse(stub.read_bytes()), f"{stub.relative_to(folder)}:"):
            seen[key] += 1
            yield f"{key} {seen[key]}", ast.unparse(node)


def annotated(node: ast.AST, path: str) -> Iterator[tuple[str, ast.expr]]:
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.arg) and child.annotation:
            yield f"{path}.{child.arg}", child.annotation
        elif isinstance(child, ast.AnnAssign):
            yield f"{path}.{ast.unparse(child.target)}", child.annotation
        elif isinstance(child, ast.ClassDef | ast.FunctionDef | ast.AsyncFunctionDef):
            if not isinstance(child, ast.ClassDef) and child.returns:
                yield f"{path}.{child.name}.return", child.returns
            yield from annotated(child, f"{path}.{child.name}")
        else:
            yield from annotated(child, path)


if __name__ == "__main__":
    main()
