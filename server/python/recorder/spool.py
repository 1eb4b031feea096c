"""Where a process leaves what it saw. project/recording/spool.ts reads it."""

from __future__ import annotations

import os
from os import close, getpid, write
from os import open as open_file

APPENDING = os.O_WRONLY | os.O_CREAT | os.O_APPEND | getattr(os, "O_BINARY", 0)


class Spool:
    """Each line is written at once, so a crash loses none.

    No file stays open, since a program may close every descriptor and use its number again.
    """

    def __init__(self, folder: str) -> None:
        self.prefix = os.path.join(folder, "")

    def request(self) -> list[str] | None:
        """The project's folder, and the names of modules and of packages. None after the run."""
        try:
            with open(f"{self.prefix}request", "rb") as file:
                return file.read().decode().split("\0")
        except OSError:
            return None

    def add(self, *fields: str) -> None:
        line = "\0".join(fields) + "\0\n"
        try:
            descriptor = open_file(f"{self.prefix}{getpid()}", APPENDING, 0o600)
            try:
                write(descriptor, line.encode("utf-8", "replace"))
            finally:
                close(descriptor)
        except OSError as error:
            # The program goes on without us, as after the command has ended or dropped its rights.
            if error.errno is None:
                raise
