"""Sees to it that nothing a module starts outlives the request, however that ends.

The lifeline is our standard input. It closes when the parent has its answer, gives up, or dies.
"""

from __future__ import annotations

import _thread
import contextlib
import os
import signal
import sys

PR_SET_CHILD_SUBREAPER = 36


def post_warden(lifeline: int, answers: int) -> None:
    """Returns in the process that is to do the work. On Windows the parent ends the tree itself."""
    if sys.platform == "win32":
        return
    import resource

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if sys.platform == "linux":
        adopt_orphans()
        worker = os.fork()
        if worker:
            os.close(answers)
            outlive(worker, lifeline)
    elif os.fork() == 0:
        # The frameworks of macOS do not work in a forked process, so there the warden is the child.
        os.close(answers)
        os.read(lifeline, 1)
        os.killpg(0, signal.SIGKILL)


def adopt_orphans() -> None:
    """Makes every descendant ours to find, even one that leaves our process group."""
    with contextlib.suppress(ImportError, OSError, AttributeError):
        import ctypes

        ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def outlive(worker: int, lifeline: int) -> None:
    """Waits for the worker, ends what it left, and then ends in the same way."""

    def end_worker_with_lifeline() -> None:
        os.read(lifeline, 1)
        os.kill(worker, signal.SIGKILL)

    _thread.start_new_thread(end_worker_with_lifeline, ())
    _, status = os.waitpid(worker, 0)
    # Ending a child hands its own children to us.
    while orphans := children():
        for orphan in orphans:
            os.kill(orphan, signal.SIGKILL)
            os.waitpid(orphan, 0)
    if os.WIFSIGNALED(status):
        with contextlib.suppress(OSError):
            signal.signal(os.WTERMSIG(status), signal.SIG_DFL)
        os.kill(os.getpid(), os.WTERMSIG(status))
    os._exit(os.WEXITSTATUS(status))


def children() -> list[int]:
    try:
        with open(f"/proc/self/task/{os.getpid()}/children", "rb") as listing:
            return [int(each) for each in listing.read().split()]
    except OSError:
        return []
