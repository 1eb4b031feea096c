"""Sets `stubwright trace` beside MonkeyType and RightTyper, on libraries with their own tests.

Run `python3.12 test/bench/tracing.py FOLDER PYTHON3.11 PYTHON3.12` after `npm run build`.
What is done stays in FOLDER, so a run that is cut short goes on where it was. Tests that use
sockets are left out.
"""

from __future__ import annotations

import argparse
import json
import os
import resource
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from judges import STUBWRIGHT
from typeshed import agreement, false_alarms

TOOLS = ["pytest==9.2.0", "MonkeyType==23.3.0", "mypy==2.5.0"]
RIGHTTYPER = "righttyper==0.2.0"
LEFT_OUT = ("test_in_wsgiref", "test_client")
PEERS = ("MonkeyType", "RightTyper")


class Library(NamedTuple):
    requirement: str
    name: str
    tests: str
    sources: str = "."


LIBRARIES = [
    Library("cachetools==7.0.6", "cachetools", "tests/test_*.py", "src"),
    Library("colorama==0.4.6", "colorama", "colorama/tests/*_test.py"),
    Library("netaddr==1.3.0", "netaddr", "netaddr/tests/**/test_*.py"),
    Library("olefile==0.47", "olefile", "tests/test_*.py"),
    Library("polib==1.2.0", "polib", "tests/tests.py"),
    Library("pyflakes==3.4.0", "pyflakes", "pyflakes/test/test_*.py"),
    Library("toml==0.10.2", "toml", "tests/test_*.py"),
    Library("WebOb==1.8.11", "webob", "tests/test_*.py", "src"),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("older", help="a Python before 3.12")
    parser.add_argument("newer", help="Python 3.12 or later")
    parser.add_argument("--only", help="run this library's tests, and judge nothing")
    options = parser.parse_args()
    folder = options.folder.resolve()
    older = environment(options.older, folder / "older", TOOLS)
    newer = environment(options.newer, folder / "newer", [*TOOLS, RIGHTTYPER])
    totals: Counter[str] = Counter()
    for library in LIBRARIES:
        if options.only in (None, library.name):
            seconds = Trial(library, folder).times(older, newer)
            print(library.name, json.dumps(seconds), flush=True)
            totals.update(seconds)
    if not options.only:
        print("CPU seconds", json.dumps({key: round(sum, 1) for key, sum in totals.items()}))
        judge(folder)


def judge(folder: Path) -> None:
    trials = [Trial(library, folder) for library in LIBRARIES]
    names = [library.name for library in LIBRARIES]
    unseen = [test for trial in trials for test in trial.tests[1::2]]
    for record in ("none", "half", "all"):
        shutil.rmtree(folder / "stubs" / record, ignore_errors=True)
        for trial in trials:
            trial.generate(record)
    for stubs in ("none", "all", *PEERS):
        tallies = agreement(folder / "stubs" / stubs, names)
        for name, tally in [*tallies.items(), ("in all", sum(tallies.values(), Counter()))]:
            agreed = tally["agreed"] / tally.total()
            different = tally["different"] / max(tally.total() - tally["missing"], 1)
            print(f"{stubs} {name}: {agreed:.1%} of {tally.total()}, {different:.1%} different")
    for record in ("none", "half"):
        count = false_alarms(folder / "stubs" / record, names, unseen)
        print(f"{record}: {count} false alarms in {len(unseen)} files that were not traced")


def environment(python: str, folder: Path, requirements: list[str]) -> str:
    if not (folder / "ready").exists():
        subprocess.run([python, "-m", "venv", folder], check=True)
        subprocess.run([folder / "bin/pip", "install", "-q", *requirements], check=True)
        (folder / "ready").touch()
    return str(folder / "bin/python")


class Trial:
    def __init__(self, library: Library, folder: Path) -> None:
        self.library, self.folder = library, folder
        self.home = folder / "sources" / library.name
        if not self.home.exists():
            self.download()
        found = sorted(self.home.glob(library.tests))
        self.tests = [test for test in found if not test.name.startswith(LEFT_OUT)]

    def download(self) -> None:
        requirement = self.library.requirement
        with tempfile.TemporaryDirectory() as scratch:
            flags = ["-q", "--no-deps", "--no-binary", requirement.partition("=")[0], "-d", scratch]
            subprocess.run(
                [sys.executable, "-m", "pip", "download", *flags, requirement], check=True
            )
            shutil.unpack_archive(next(Path(scratch).iterdir()), Path(scratch, "unpacked"))
            shutil.copytree(next(Path(scratch, "unpacked").iterdir()), self.home)

    def times(self, older: str, newer: str) -> dict[str, float]:
        """CPU seconds of the tests under each tool. It leaves records and the peers' stubs."""
        file = self.folder / "times" / f"{self.library.name}.json"
        file.parent.mkdir(exist_ok=True)
        seconds = json.loads(file.read_text()) if file.exists() else {}
        runs = [("older", tool) for tool in ("plain", "all", "MonkeyType")]
        for age, tool in runs + [
            ("newer", tool) for tool in ("plain", "all", "RightTyper", "half")
        ]:
            if f"{age} {tool}" not in seconds:
                python = older if age == "older" else newer
                seconds[f"{age} {tool}"] = self.run(tool, python)
                file.write_text(json.dumps(seconds))
        return seconds

    def run(self, tool: str, python: str) -> float:
        name = self.library.name
        with tempfile.TemporaryDirectory() as scratch:
            # The peers write their types into the source.
            copy = Path(shutil.copytree(self.home, Path(scratch, "source")))
            sources, record = copy / self.library.sources, Path(scratch, "record.json")
            env = {**os.environ, "PYTHONPATH": str(sources), "MONKEYTYPE_TRACE_MODULES": name}

            def call(*command: object) -> str:
                words = [str(word) for word in command]
                done = subprocess.run(words, cwd=copy, env=env, capture_output=True, text=True)
                return done.stdout

            trace = [*STUBWRIGHT, "trace", "-p", name, "-o", record, "--", python]
            righttyper = [python, "-m", "righttyper"]
            start = {
                "plain": [python],
                "MonkeyType": [python, "-m", "monkeytype", "run"],
                "RightTyper": [*righttyper, "run", "--root", sources, "--only-collect"],
            }.get(tool, trace)
            tests = self.tests[:: 2 if tool == "half" else 1]
            flags = ["-q", "--continue-on-collection-errors"]
            files = [test.relative_to(self.home) for test in tests]
            before = cpu_seconds()
            said = call(*start, "-m", "pytest", *flags, *files)
            spent = cpu_seconds() - before
            outcomes = [line for line in said.splitlines() if " passed" in line]
            print(f"  {name} {tool}: {outcomes[-1] if outcomes else 'no test passed'}", flush=True)
            if start is trace:
                shutil.copy(record, self.folder / f"{name}.{tool}.json")
            elif tool in PEERS:
                if tool == "RightTyper":
                    call(*righttyper, "process", "--output-files", "--overwrite")
                else:
                    typed = {}
                    for module in call(python, "-m", "monkeytype", "list-modules").split():
                        if "test" in module:
                            continue
                        call(python, "-m", "monkeytype", "--limit", "100000", "apply", module)
                        # What it writes may not import, and the next module needs to.
                        stem = sources / module.replace(".", "/")
                        file = stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")
                        typed[file] = file.read_bytes()
                        shutil.copy(self.home / file.relative_to(copy), file)
                    for file, text in typed.items():
                        file.write_bytes(text)
                stubgen = [Path(python).with_name("stubgen"), "--include-private", "--parse-only"]
                files = self.copy_modules(sources, Path(scratch, "modules"))
                call(*stubgen, "-o", self.folder / "stubs" / tool, *files)
        return round(spent, 2)

    def copy_modules(self, sources: Path, target: Path) -> list[Path]:
        """Without the tests, and without olefile's module for Python 2."""
        name = self.library.name
        files = [*sources.glob(f"{name}/**/*.py"), *sources.glob(f"{name}.py")]
        apart = {"test", "tests", "olefile2.py"}
        paths = [file.relative_to(sources) for file in files]
        kept = [path for path in paths if not apart & set(path.parts)]
        for path in kept:
            (target / path).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(sources / path, target / path)
        return [target / path for path in kept]

    def generate(self, record: str) -> None:
        flags = ["--no-config", "--no-respect-all", "-o", self.folder / "stubs" / record]
        if record != "none":
            flags += ["--type-info", self.folder / f"{self.library.name}.{record}.json"]
        with tempfile.TemporaryDirectory() as scratch:
            self.copy_modules(self.home / self.library.sources, Path(scratch))
            command = [*STUBWRIGHT, "generate", ".", *flags]
            subprocess.run(command, cwd=scratch, check=True, capture_output=True)


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


if __name__ == "__main__":
    main()
