"""Answers requests: a line of JSON on standard input, and one back on a private channel.

A request's `kind` names the file beside this one whose `answer(request)` serves it.
"""

import os
import sys

PACKAGE = "_stubwright_probe"


def main() -> None:
    # Keep both pipes to ourselves, so that user code can neither read nor write them.
    requests, answers = os.dup(0), os.dup(1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)

    # While the probe loads, only the standard library is in sight.
    here = os.path.dirname(os.path.abspath(__file__))
    user_path = [entry for entry in sys.path if not is_among(entry, [here])]
    added = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    library = os.path.dirname(os.__file__)
    sys.path[:] = [entry for entry in user_path if entry == library or not is_among(entry, added)]

    package = type(sys)(PACKAGE)
    package.__path__ = [here]
    sys.modules[PACKAGE] = package
    __import__(f"{PACKAGE}.session")
    package.session.serve(requests, answers, user_path)


def is_among(entry: str, folders: "list[str]") -> bool:
    return os.path.realpath(entry) in map(os.path.realpath, folders)


if __name__ == "__main__":
    main()
