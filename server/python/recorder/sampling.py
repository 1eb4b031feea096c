"""Turns the start and the end of a call into a sample, and decides how often to take one."""

from __future__ import annotations

from _weakref import ref
from gc import get_referents

from .functions import Function, functions_in
from .instances import attributes_of, stored_by
from .values import Describer, mro_of, place_of, some_of, weak_offset_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType, FrameType
    from typing import Any, Callable

    from .spool import Spool
    from .targets import Targets

# After this many samples with nothing new, each further one is followed by a longer rest.
SETTLED = 12
# After this many, a function that only recorded code calls is not watched at all for a while.
DROWSY = 24
# Past so many, a new combination of known types is no news.
MOST_SAMPLES = 48
MOST_PARTS = 400
# Generators that are dropped half way never tell us that they have ended.
MOST_RUNNING = 2000


class Call:
    __slots__ = ("arguments", "is_counted", "paused", "receiver", "yields")

    def __init__(self, arguments: list[str], receiver: Any) -> None:
        self.arguments = arguments
        self.receiver = receiver
        self.is_counted = False
        self.yields = 0
        self.paused = False


class Sampler:
    def __init__(self, targets: Targets, spool: Spool) -> None:
        self.targets = targets
        self.spool = spool
        self.describer = Describer(targets)
        # By the identity of their code, which is quicker to hash, and which they keep alive.
        self.functions: dict[int, Function] = {}
        self.namespaces: set[int] = set()
        self.resting: set[Function] = set()
        # Time is counted in calls from outside and in new code, so that a run can be repeated.
        self.now = 0
        self.alarms: dict[int, list[Function]] = {}
        # Turns a function's events on or off, where that can be done.
        self.watch: Callable[[CodeType, bool], None] | None = None
        # The methods of each class, and the attributes that those assign.
        self.methods: dict[tuple[str, str], list[CodeType]] = {}
        self.stored: dict[tuple[str, str], set[str]] = {}
        self.watched: dict[tuple[int, str], dict[str, list[tuple[str, str]]]] = {}
        self.attributes: dict[tuple[str, str], set[str]] = {}

    def enter_module(self, frame: FrameType) -> None:
        code, names = frame.f_code, frame.f_globals
        module = self.targets.admit(names, code.co_filename) if type(names) is dict else None
        if module is None:
            return
        self.spool.add("module", module, self.targets.absolute(names["__file__"]))
        self.namespaces.add(id(names))
        for function in functions_in(code, module):
            self.functions.setdefault(id(function.code), function)
            if self.watch:
                self.watch(function.code, True)
            owner = (module, function.path.rpartition(".")[0])
            self.methods.setdefault(owner, []).append(function.code)

    def meet_new_code(self) -> None:
        """Code that has not run before, such as the next test, may bring other types."""
        resting, self.resting = self.resting, set()
        for function in list(resting):
            function.rest = 0
        self.tick()

    def tick(self) -> None:
        self.now += 1
        if self.watch:
            for function in self.alarms.pop(self.now, ()):
                self.watch(function.code, True)

    def start(self, function: Function, frame: FrameType, values: dict[str, Any]) -> None:
        if not function.label:
            function.prepare(frame.f_globals)
        if function.is_left_out:
            return
        describe = self.describer.describe
        arguments = []
        for name, stars, default in function.parameters:
            value = values.get(name)
            if stars:
                items = some_of(dict.values(value) if stars == 2 else value)  # type: ignore[arg-type]
                arguments.append(self.describer.union(items, 0) or "Never")
            else:
                arguments.append(f"={describe(value)}" if id(value) == default else describe(value))
        receiver = values.get(function.receiver) if function.receiver else None
        if function.kind and receiver is not None:
            # Holding it would keep a generator that it refers to from being collected.
            receiver = ref(receiver) if weak_offset_of(type(receiver)) else None
        if len(function.running) > MOST_RUNNING:
            function.running.clear()
        function.running[id(frame)] = Call(arguments, receiver)
        caller = frame.f_back
        if caller is None or id(caller.f_globals) not in self.namespaces:
            function.is_entry = True
            self.tick()
        function.quiet += 1
        if function.quiet > SETTLED:
            function.rest = function.quiet - SETTLED
            if function.is_entry or function.quiet < DROWSY:
                self.resting.add(function)

    def suspend(self, function: Function, call: Call, value: object) -> None:
        """A generator yields, or a coroutine awaits."""
        if function.kind == "async generator":
            if place_of(type(value)) != ("builtins", "async_generator_wrapped_value"):
                return
            value = get_referents(value)[0]
        elif function.kind != "generator":
            return
        call.yields += 1
        if call.yields <= SETTLED or call.yields & (call.yields - 1) == 0:
            self.note(function, call, self.describer.describe(value))

    def finish(self, function: Function, call: Call, value: object) -> None:
        if not function.kind.endswith("generator"):
            self.note(function, call, self.describer.describe(value))
        elif not call.yields:
            self.note(function, call, "Never")
        receiver = call.receiver() if function.kind and call.receiver else call.receiver
        if receiver is not None:
            self.note_attributes(function, receiver)
        if self.watch and function.quiet > DROWSY and not (function.is_entry or function.running):
            self.watch(function.code, False)
            self.alarms.setdefault(self.now + function.quiet - DROWSY, []).append(function)

    def note(self, function: Function, call: Call, result: str) -> None:
        if not call.is_counted:
            call.is_counted = True
            function.calls += 1
            function.unreported += 1
        sample = f"({', '.join(call.arguments)}) -> {result}"
        if sample not in function.samples:
            parts = set(enumerate([*call.arguments, result])) - function.parts
            has_room = len(function.samples) < MOST_SAMPLES
            if has_room or (parts and len(function.parts) < MOST_PARTS):
                function.samples.add(sample)
                function.parts |= parts
                function.quiet = function.rest = 0
                self.report(function, sample)
        # A process may end with no warning, and the count should not be far off.
        if function.unreported > max(function.calls // 2, 1):
            self.report(function)

    def note_attributes(self, function: Function, instance: object) -> None:
        kind = type(instance)
        key = (id(function), self.describer.names.get(id(kind)) or self.describer.name_of(kind))
        owners = self.watched.get(key)
        if owners is None:
            owners = self.watched[key] = self.owners_of(function.code.co_names, kind)
        for name, value in attributes_of(instance, owners) if owners else ():
            seen = self.describer.describe(value)
            for owner in owners[name]:
                known = self.attributes.setdefault(owner, set())
                if seen not in known and len(known) < MOST_SAMPLES:
                    known.add(seen)
                    function.quiet = function.rest = 0
                    self.spool.add("attribute", *owner, seen)

    def owners_of(self, names: tuple[str, ...], kind: type) -> dict[str, list[tuple[str, str]]]:
        """The module and the path of each attribute among `names` that an ancestor assigns."""
        owners: dict[str, list[tuple[str, str]]] = {}
        for own, path in map(place_of, mro_of(kind)):
            owner = (self.targets.recorded.get(own, ""), path)
            if owner not in self.stored:
                codes = self.methods.get(owner, ())
                self.stored[owner] = {name for code in codes for name in stored_by(code)}
            for name in self.stored[owner].intersection(names):
                owners.setdefault(name, []).append((owner[0], f"{path}.{name}"))
        return owners

    def report(self, function: Function, sample: str = "") -> None:
        count, function.unreported = function.unreported, 0
        line = str(function.code.co_firstlineno)
        fields = (function.label, line, function.kind, function.wrapper, str(count), sample)
        self.spool.add("call", function.module, *fields)

    def report_counts(self) -> None:
        for function in list(self.functions.values()):
            if function.unreported:
                self.report(function)

    def forget_counts(self) -> None:
        """After a fork, since the parent reports them."""
        for function in self.functions.values():
            function.unreported = 0
