"""One request's life: set up the user's import path, do the work, answer, and wait to be ended."""

from __future__ import annotations

import faulthandler
import importlib
import json
import os
import sys
from importlib.machinery import PathFinder
from typing import Any, NoReturn

from .warden import post_warden


def serve(requests: int, answers: int, user_path: list[str]) -> NoReturn:
    reader = os.fdopen(requests, "rb")
    request = json.loads(reader.readline())
    post_warden(requests, answers)
    faulthandler.enable(all_threads=False)
    handler = importlib.import_module(f".{request['kind']}", __package__)
    root = request.get("importRoot")
    first = [root] if root and root not in user_path else []
    enter_user_path(first + request["searchPaths"], user_path)

    own_id = os.getpid()
    try:
        text = json.dumps({"result": handler.answer(request)}, separators=(",", ":"))
    except BaseException as error:  # `SystemExit` and `KeyboardInterrupt` are failures too.
        text = json.dumps({"error": describe_error(error)})
    # A module that forks comes back here twice.
    if os.getpid() == own_id:
        with os.fdopen(answers, "wb") as writer:
            writer.write(f"{request['marker']}{text}\n".encode("ascii"))
        # On Windows the parent can find our child processes only while we live.
        reader.read()
    os._exit(0)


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
