"""Hears of calls: from `sys.monitoring`, or before Python 3.12 from a profile hook.

These callbacks run at every call, so each gets out as early as it can. coverage.py and debuggers
use a trace hook or another tool's number, and are not disturbed.
"""

from __future__ import annotations

import atexit
import gc
import os
import sys
from _thread import get_ident
from opcode import opmap
from sys import _getframe, getprofile, setprofile

from .sampling import Sampler
from .spool import Spool
from .targets import Targets

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType, FrameType
    from typing import Any

# The others are for debuggers, coverage and profilers.
FREE_TOOLS = (4, 3, 5)


def start(folder: str) -> None:
    spool = Spool(folder)
    request = spool.request()
    if request is None:
        return
    root, modules, packages = request
    sampler = Sampler(Targets(modules.split(), packages.split(), root), spool)
    spool.add("process")
    atexit.register(sampler.report_counts)
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=sampler.forget_counts)
    monitoring = getattr(sys, "monitoring", None)
    if monitoring is None:
        profile(sampler)
        return
    tools = [each for each in FREE_TOOLS if monitoring.get_tool(each) is None]
    if len(tools) < 2:
        spool.add("interrupted")
    else:
        monitor(sampler, monitoring, *tools[:2])


def monitor(sampler: Sampler, monitoring: Any, scout: int, tool: int) -> None:
    """The scout hears of all code once. A tool that heard of all could not switch one function."""
    events, find = monitoring.events, sampler.functions.get
    watched = events.PY_START | events.PY_RETURN | events.PY_YIELD
    # Until 3.13 `f_locals` is a copy, which would keep the arguments alive.
    is_copy = sys.version_info < (3, 13)

    def on_new_code(code: CodeType, offset: int) -> object:
        try:
            sampler.meet_new_code()
            if code.co_name == "<module>":
                sampler.enter_module(_getframe(1))
        except RecursionError:
            pass
        return monitoring.DISABLE

    def on_start(code: CodeType, offset: int) -> None:
        function = find(id(code))
        try:
            if function is None:
                return
            if function.rest > 0:
                function.rest -= 1
                if function.is_entry:
                    sampler.tick()
                if function.running:
                    function.running.pop(id(_getframe(1)), None)
                return
            frame = _getframe(1)
            values = frame.f_locals
            sampler.start(function, frame, values)
            if is_copy:
                values.clear()
        except RecursionError:
            pass

    def on_return(code: CodeType, offset: int, value: object) -> None:
        function = find(id(code))
        if function and function.running:
            try:
                call = function.running.pop(id(_getframe(1)), None)
                if call:
                    sampler.finish(function, call, value)
            except RecursionError:
                pass

    def on_yield(code: CodeType, offset: int, value: object) -> None:
        function = find(id(code))
        if function and function.running:
            try:
                call = function.running.get(id(_getframe(1)))
                if call:
                    sampler.suspend(function, call, value)
            except RecursionError:
                pass

    def on_unwind(code: CodeType, offset: int, error: BaseException) -> None:
        function = find(id(code))
        if function and function.running:
            function.running.pop(id(_getframe(1)), None)

    sampler.watch = lambda code, is_on: monitoring.set_local_events(tool, code, watched * is_on)
    monitoring.use_tool_id(scout, "stubwright")
    monitoring.register_callback(scout, events.PY_START, on_new_code)
    monitoring.set_events(scout, events.PY_START)
    monitoring.use_tool_id(tool, "stubwright")
    monitoring.register_callback(tool, events.PY_START, on_start)
    monitoring.register_callback(tool, events.PY_RETURN, on_return)
    monitoring.register_callback(tool, events.PY_YIELD, on_yield)
    monitoring.register_callback(tool, events.PY_UNWIND, on_unwind)
    monitoring.set_events(tool, events.PY_UNWIND)


def profile(sampler: Sampler) -> None:
    import threading

    find = sampler.functions.get
    met: set[int] = set()
    returning, resuming = opmap["RETURN_VALUE"], opmap.get("RESUME")
    # Before 3.10 the interpreter aborts if the stack goes on growing after one that was caught.
    overflow = (RecursionError,) if sys.version_info >= (3, 10) else ()

    def on_event(frame: FrameType, event: str, value: object) -> None:
        if event == "call":
            code = frame.f_code
            function = find(id(code))
            try:
                if function is None:
                    if id(code) not in met:
                        met.add(id(code))
                        sampler.meet_new_code()
                    if code.co_name == "<module>":
                        sampler.enter_module(frame)
                elif function.kind and is_resumed(frame):
                    call = function.running.get(id(frame))
                    if call and call.paused:
                        call.paused = False
                        sampler.suspend(function, call, None)
                elif function.rest > 0:
                    function.rest -= 1
                    if function.running:
                        function.running.pop(id(frame), None)
                else:
                    sampler.start(function, frame, frame.f_locals)
            except overflow:
                pass
        elif event == "return":
            function = find(id(frame.f_code))
            if function and function.running and id(frame) in function.running:
                try:
                    on_leave(function, frame, value)
                except overflow:
                    function.running.pop(id(frame), None)

    def is_resumed(frame: FrameType) -> bool:
        if resuming is None:
            return frame.f_lasti >= 0
        return frame.f_lasti > 2 * frame.f_code.co_code[::2].index(resuming)

    def on_leave(function: Any, frame: FrameType, value: object) -> None:
        """The hook gets the same event for a return, a yield and an exception."""
        has_returned = frame.f_code.co_code[frame.f_lasti] == returning
        if has_returned or not function.kind:
            call = function.running.pop(id(frame), None)
            if call and has_returned:
                sampler.finish(function, call, value)
        elif call := function.running.get(id(frame)):
            # An exception comes as `None` too. It was a yield if the generator goes on.
            call.paused = value is None
            if value is not None:
                sampler.suspend(function, call, value)

    def restore(phase: str, info: object) -> None:
        """Python drops the hook when the stack overflows, and so does a profiler that has ended."""
        if getprofile() is None and get_ident() == main:
            sampler.spool.add("interrupted")
            setprofile(on_event)

    def check() -> None:
        gc.callbacks[:] = [each for each in gc.callbacks if each is not restore]
        if getprofile() is not on_event:
            sampler.spool.add("interrupted")
        else:
            # While the interpreter shuts down, the hook's own globals may go.
            setprofile(None)

    main = get_ident()
    gc.callbacks.append(restore)
    atexit.register(check)
    threading.setprofile(on_event)
    setprofile(on_event)
