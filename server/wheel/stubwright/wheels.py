"""Adds what the engine generates to a wheel that has been built."""

from __future__ import annotations

import base64
import copy
import csv
import hashlib
import io
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from zipfile import ZipFile

from .launcher import engine_command


def add_stubs(wheel: str) -> None:
    """The project's sources and configuration are those of the current folder."""
    with tempfile.TemporaryDirectory(prefix="stubwright-") as scratch, ZipFile(wheel) as archive:
        archive.extractall(scratch)
        # A wheel that is pure at its top keeps its binaries in here.
        packages = next(Path(scratch).glob("*.data/platlib"), Path(scratch))
        arguments = ["generate", "--unpacked-wheel", str(packages), "--python", sys.executable]
        if subprocess.call(engine_command(arguments)) != 0:
            raise SystemExit("stubwright: the wheel's stubs were not made. The cause is above.")
        files = {
            path.relative_to(scratch).as_posix(): path
            for pattern in ("*.pyi", "py.typed")
            for path in packages.rglob(pattern)
        }
        names = sorted(files.keys() - set(archive.namelist()))
        repack(archive, f"{wheel}.part", {name: files[name].read_bytes() for name in names})
    os.replace(f"{wheel}.part", wheel)


def repack(old: ZipFile, path: str, added: dict[str, bytes]) -> None:
    """New files get the date and mode of `RECORD`, so a reproducible wheel stays so."""
    record = next(each for each in old.infolist() if is_record(each.filename))
    rows = list(csv.reader(io.StringIO(old.read(record).decode())))
    rows += [[name, digest_of(content), str(len(content))] for name, content in added.items()]
    listing = io.StringIO()
    csv.writer(listing, lineterminator="\n").writerows(rows)
    with ZipFile(path, "w") as new:
        for name, content in added.items():
            entry = copy.copy(record)
            entry.filename = name
            new.writestr(entry, content)
        for entry in old.infolist():
            content = listing.getvalue().encode() if entry is record else old.read(entry)
            new.writestr(copy.copy(entry), content)


def is_record(name: str) -> bool:
    folder, _, file = name.partition("/")
    return folder.endswith(".dist-info") and file == "RECORD"


def digest_of(content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest())
    return f"sha256={digest.decode().rstrip('=')}"
