"""Serves requests, each in a worker process that has run none of the user's code before."""

from __future__ import annotations

import faulthandler
import gc
import importlib
import json
import os
import sys
from importlib.machinery import PathFinder
from types import ModuleType
from typing import Any, NoReturn

from . import warden


def serve(requests: int, answers: int, user_path: list[str]) -> NoReturn:
    # A worker lives for a moment, so collecting cycles would only cost time.
    gc.disable()
    warden.forbid_core_dumps()
    line = Line(requests, answers)
    if sys.platform == "linux":
        serve_by_forking(line, user_path)
    # Windows cannot fork, and the frameworks of macOS do not work in a forked process.
    request = line.receive()
    warden.post_watcher(requests, answers)
    work(request, line, user_path)
    # On Windows the parent ends us by our id, which must not pass to another process first.
    line.requests.read()
    os._exit(0)


class Line:
    """Our two pipes to the parent. All that we send starts with the request's marker."""

    def __init__(self, requests: int, answers: int) -> None:
        self.requests = os.fdopen(requests, "rb")
        self.answers = os.fdopen(answers, "wb")
        self.marker = ""

    def receive(self) -> dict[str, Any]:
        request: dict[str, Any] = json.loads(self.requests.readline() or os._exit(0))
        self.marker = request["marker"]
        # What was printed before this belongs to another request.
        os.write(2, self.marker.encode("ascii"))
        return request

    def send(self, text: str) -> None:
        self.answers.write(f"\n{self.marker}{text}\n".encode("ascii"))
        self.answers.flush()

    def ask_for_more(self) -> None:
        self.send("")


def serve_by_forking(line: Line, user_path: list[str]) -> NoReturn:
    """Each worker is a copy of this process, so the interpreter and the probe start only once."""
    warden.adopt_orphans()
    while True:
        request = line.receive()
        # Every worker that imports a module starts with the same modules loaded.
        if request["kind"] != "find":
            handler_of("describe")
        worker = os.fork()
        if not worker:
            work(request, line, user_path)
            os._exit(warden.ANSWERED)
        warden.outlive(worker, line.requests.fileno())
        if request.get("batch"):
            os._exit(warden.ANSWERED)
        line.ask_for_more()
        # After `find` this comes next, so it loads while the parent prepares its request.
        handler_of("describe")


def work(request: dict[str, Any], line: Line, user_path: list[str]) -> None:
    """Answers a request. One of a `batch` is followed by the rest of that batch."""
    faulthandler.enable(all_threads=False)
    handler = handler_of(request["kind"])
    root = request.get("importRoot")
    first = [root] if root and root not in user_path else []
    enter_user_path(first + request["searchPaths"], user_path)
    line.send(answer(request, handler))
    while request.get("batch"):
        line.ask_for_more()
        request = line.receive()
        line.send(answer(request, handler))


def answer(request: dict[str, Any], handler: ModuleType) -> str:
    own_id = os.getpid()
    try:
        result = {"result": handler.answer(request)}
        text = json.dumps(result, separators=(",", ":"), check_circular=False)
    except BaseException as error:  # `SystemExit` and `KeyboardInterrupt` are failures too.
        text = json.dumps({"error": describe_error(error)})
    # A module that forks comes back here twice.
    if os.getpid() != own_id:
        os._exit(0)
    return text


def handler_of(kind: str) -> ModuleType:
    return importlib.import_module(f".{kind}", __package__)


def enter_user_path(search_paths: list[str], user_path: list[str]) -> None:
    """Makes imports work as in the user's own program, whatever the probe has loaded."""
    ahead = search_paths + [entry for entry in user_path if entry not in sys.path]
    sys.path[:] = search_paths + user_path
    sys.argv[:] = [""]
    for top in {name.partition(".")[0] for name in sys.modules}:
        own = getattr(sys.modules.get(top), "__spec__", None)
        theirs = PathFinder.find_spec(top, ahead) if own and own.has_location else None
        if own and theirs and theirs.origin not in (None, own.origin):
            for name in [name for name in sys.modules if name.partition(".")[0] == top]:
                del sys.modules[name]


def describe_error(error: BaseException) -> dict[str, Any]:
    try:
        message = str(error)
    except BaseException:
        message = ""
    facts: dict[str, Any] = {"type": type(error).__name__, "message": message}
    if isinstance(error, ModuleNotFoundError) and isinstance(error.name, str):
        facts["missing"] = error.name
    trace = error.__traceback__
    while trace:
        file = trace.tb_frame.f_code.co_filename
        if not file.startswith(("<", os.path.dirname(__file__), *importlib.__path__)):
            facts["place"] = f"{file}:{trace.tb_lineno}"
        trace = trace.tb_next
    return facts
