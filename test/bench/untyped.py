"""Sets generated stubs of untyped libraries beside typeshed's. `npm run compare` runs it."""

import shutil
import tempfile
from collections import Counter
from pathlib import Path

from source_stubs import generate
from tracing import LIBRARIES, Trial
from typeshed import agreement, false_alarms

GENERATORS = {"Stubwright": ["--no-respect-all"], "mypy stubgen": [], "pyrefly stubgen": []}


def main():
    print("| generator | agree with typeshed | written but different | false alarms |")
    print("| --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as scratch:
        sources = Path(scratch, "libraries")
        trials = [Trial(library, Path(scratch)) for library in LIBRARIES]
        paths = [copy_library(trial, sources) for trial in trials]
        # pyrefly infers nothing in a project that has no configuration.
        (sources / "pyrefly.toml").touch()
        names = [library.name for library in LIBRARIES]
        tests = [test for trial in trials for test in trial.tests]
        for generator, flags in GENERATORS.items():
            stubs = generate(generator, sources, [*paths, *flags])
            tally = sum(agreement(stubs, names).values(), Counter())
            agreed = f"{tally['agreed'] / tally.total():.1%} of {tally.total():,}"
            different = tally["different"] / (tally.total() - tally["missing"])
            alarms = f"{false_alarms(stubs, names, tests)} in {len(tests)} files"
            print(f"| {generator} | {agreed} | {different:.1%} | {alarms} |", flush=True)


def copy_library(trial, folder):
    """Without its tests and its own stubs, and without a file in Python 2, which stops mypy."""
    source = trial.home / trial.library.sources / trial.library.name
    if source.is_dir():
        skipped = shutil.ignore_patterns("test", "tests", "*.pyi", "py.typed", "doc", "olefile2.py")
        shutil.copytree(source, folder / source.name, ignore=skipped)
        return source.name
    return Path(shutil.copy(source.with_suffix(".py"), folder)).name


if __name__ == "__main__":
    main()
