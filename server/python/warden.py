"""Sees to it that nothing a module starts outlives its request, however that ends.

The lifeline is our standard input. It closes when the parent has no more to ask, gives up, or dies.
"""

from __future__ import annotations

import contextlib
import os
import select
import signal
import sys
from typing import NoReturn

from .windows_job import end_descendants_with_us

# How a worker exits once it has answered. project/python/child.ts knows it too.
ANSWERED = 113
PR_SET_CHILD_SUBREAPER = 36


def post_watcher(lifeline: int, answers: int) -> None:
    """For a process that does the work itself. On Windows the parent ends us, by this id."""
    if sys.platform == "win32":
        end_descendants_with_us()
        os.write(answers, b"\n<process>%d\n" % os.getpid())
    elif os.fork() == 0:
        os.close(answers)
        os.read(lifeline, 1)
        os.killpg(0, signal.SIGKILL)


def forbid_core_dumps() -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def adopt_orphans() -> None:
    """Makes every descendant ours to find, even one that leaves our process group."""
    with contextlib.suppress(ImportError, OSError, AttributeError):
        import ctypes

        ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def outlive(worker: int, lifeline: int) -> None:
    """Waits for the worker and ends what it left. Returns only if the worker has answered."""
    status = wait_for(worker, lifeline)
    # Ending a child hands its own children to us.
    while orphans := children():
        for orphan in orphans:
            os.kill(orphan, signal.SIGKILL)
            os.waitpid(orphan, 0)
    if not os.WIFEXITED(status) or os.WEXITSTATUS(status) != ANSWERED:
        end_with(status)


def wait_for(worker: int, lifeline: int) -> int:
    """Its status. No thread watches the lifeline, since that would make forking unsafe."""
    woken, waker = os.pipe2(os.O_NONBLOCK)
    handler = signal.signal(signal.SIGCHLD, lambda *_: None)
    signal.set_wakeup_fd(waker)
    events = select.poll()
    events.register(woken, select.POLLIN)
    events.register(lifeline, select.POLLRDHUP)
    while not (ended := os.waitpid(worker, os.WNOHANG))[0]:
        if lifeline in dict(events.poll()):
            os.kill(worker, signal.SIGKILL)
            ended = os.waitpid(worker, 0)
            break
        os.read(woken, 4096)
    signal.set_wakeup_fd(-1)
    signal.signal(signal.SIGCHLD, handler)
    os.close(woken)
    os.close(waker)
    return ended[1]


def end_with(status: int) -> NoReturn:
    """Ends as the worker did, which tells the parent the cause."""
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
