"""Spreading the automatic bidders of an award over the workers.

An award asks each bidder hundreds of times, which is too often for a task each. So one task has
another worker host some bidders for the whole award, and the calls go by queues of the broker.
"""

import logging
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from queue import Empty
from threading import Semaphore
from typing import Any, Protocol, TypeVar
from uuid import uuid4

import msgspec
from celery import current_app
from django.conf import settings
from kombu import Exchange, Queue

from planning.carriers.scoping import carrier_scope
from planning.runs.models import Worker
from planning.runs.slots import slots
from planning.solvers.control import StoppingRule
from planning.solvers.cores import available_cores
from planning.solvers.routing.plan import Route

from .carrier.desk import Desk
from .mechanism.messages import Answer, Bid, Bidder, Call, Cut
from .models import Round, Seat

TASK = "exchange.host"
# In seconds: for a host to come, for its answer, and for the agent's next call.
START_WITHIN, ANSWER_WITHIN, CALL_WITHIN = 5, 30, 300
OFFERS = 30  # The broker may hand the task to a worker that has its share already.

T = TypeVar("T")
logger = logging.getLogger(__name__)
_awards_here: set[str] = set()


class HostLost(Exception):
    """With it go the routes behind its bids."""


class Seated(Bidder, Protocol):
    def routes_for(self, won: Sequence[Bid]) -> list[Route]: ...


class _Line:
    """One end of a pair of queues."""

    def __init__(self, channel: str, is_host: bool, stack: ExitStack) -> None:
        self._connection, self._is_host = current_app.connection_for_write(), is_host
        stack.callback(self._hang_up)
        names = f"{channel}.calls", f"{channel}.answers"
        queues = (Queue(name, Exchange(""), name, expires=2 * CALL_WITHIN) for name in names)
        ends = [self._connection.SimpleQueue(each, no_ack=True) for each in queues]
        self._in, self._out = ends if is_host else ends[::-1]

    def send(self, message: object) -> None:
        self._out.put(msgspec.json.encode(message), content_type="application/octet-stream")

    def receive(self, seconds: float, shape: Any = Any) -> Any:
        return msgspec.json.decode(self._in.get(timeout=seconds).body, type=shape)

    def _hang_up(self) -> None:
        with suppress(Exception), self._connection:  # A broker that is gone has no queues left.
            if not self._is_host:
                self.send(None)
            self._in.close()
            self._in.queue.delete()


class _Hosted:
    def __init__(self, line: _Line) -> None:
        self._line, self.is_lost = line, False

    def answer(self, call: Call, stop: StoppingRule) -> Answer:
        return self._ask(Answer, "answer", (call, stop.seconds, stop.iterations), stop.seconds)

    def reprice(self, cuts: tuple[Cut, ...]) -> tuple[Bid | None, ...]:
        return self._ask(tuple[Bid | None, ...], "reprice", cuts)

    def routes_for(self, won: Sequence[Bid]) -> list[Route]:
        return self._ask(list[Route], "routes_for", won)

    def _ask(self, shape: type[T], what: str, given: object, seconds: float | None = None) -> T:
        if self.is_lost:
            raise HostLost
        try:
            self._line.send((what, given))
            answer: T = self._line.receive(ANSWER_WITHIN + (seconds or 0), shape)
        except Exception as error:  # Each broker has errors of its own.
            self.is_lost = True
            raise HostLost from error
        return answer


class _Local:
    """While other threads only wait for hosts, ours must not take more cores than there are."""

    def __init__(self, bidder: Seated, cores: Semaphore) -> None:
        self._bidder, self._cores = bidder, cores

    def answer(self, call: Call, stop: StoppingRule) -> Answer:
        with self._cores:
            return self._bidder.answer(call, stop)

    def reprice(self, cuts: tuple[Cut, ...]) -> tuple[Bid | None, ...]:
        return self._bidder.reprice(cuts)

    def routes_for(self, won: Sequence[Bid]) -> list[Route]:
        return self._bidder.routes_for(won)


def other_workers() -> int:
    """The embedded broker looks for messages only once a second."""
    if settings.CELERY_BROKER_URL.startswith("sqla"):
        return 0
    return max(0, Worker.alive().filter(is_compiling=False).count() - 1)


def _local(round: Round, seat: Seat, cores: Semaphore) -> Seated:
    from .carrier import automatic

    with carrier_scope(seat.carrier):
        return _Local(automatic.bidder_of(Desk.of(round)), cores)


@contextmanager
def bidders_of(round: Round, others: int) -> Iterator[tuple[dict[Seat, Seated], int]]:
    """With the number of threads to call them from. Those that find no host bid here."""
    seats, channel = list(round.participants()), f"award.{uuid4().hex}"
    automatic = [seat for seat in seats if seat.bids_automatically]
    # The agent's worker comes last, since it has the LP to solve besides.
    away = (
        [own for n in range(others) if (own := automatic[n :: others + 1])] if automatic[1:] else []
    )
    with ExitStack() as stack:
        _awards_here.add(channel)
        stack.callback(_awards_here.discard, channel)
        try:
            hosted = _with_hosts(round, channel, away, stack)
        except Exception as error:  # Each broker has errors of its own.
            raise HostLost from error
        cores = Semaphore(available_cores())
        bidders = {seat: hosted.get(seat) or _local(round, seat, cores) for seat in seats}
        if hosted:
            logger.info("%d of %d bidders search on other workers", len(hosted), len(automatic))
        yield bidders, len(seats) + 1 if hosted else available_cores()
        if any(bidder.is_lost for bidder in hosted.values()):
            raise HostLost


def _with_hosts(
    round: Round, channel: str, away: list[list[Seat]], stack: ExitStack
) -> dict[Seat, _Hosted]:
    lines = {seat: _Line(f"{channel}.{seat.pk}", False, stack) for own in away for seat in own}
    for own in away:
        _offer(str(round.pk), channel, [str(seat.pk) for seat in own], OFFERS)
    hosted: dict[Seat, _Hosted] = {}
    for own in away:
        with suppress(Empty):
            hosted |= {s: _Hosted(lines[s]) for s in own if lines[s].receive(START_WITHIN)}
    return hosted


def _offer(round_id: str, channel: str, seats: list[str], offers_left: int) -> None:
    if offers_left:
        arguments = [round_id, channel, seats, offers_left - 1]
        current_app.send_task(TASK, arguments, ignore_result=True, expires=START_WITHIN)


def host(round_id: str, channel: str, seats: list[str], offers_left: int) -> None:
    with slots.taken(channel) as has_room, ExitStack() as stack:
        if channel in _awards_here or not has_room:
            _offer(round_id, channel, seats, offers_left)
            return
        _awards_here.add(channel)
        stack.callback(_awards_here.discard, channel)
        round, cores = Round.objects.get(pk=round_id), Semaphore(available_cores())
        own = round.participants().filter(pk__in=seats)
        bidders = {f"{channel}.{seat.pk}": _local(round, seat, cores) for seat in own}
        with ThreadPoolExecutor(len(seats)) as threads:
            list(threads.map(_serve, bidders, bidders.values()))


def _serve(channel: str, bidder: Seated) -> None:
    def answer(given: tuple[Call, float | None, int | None]) -> Answer:
        return bidder.answer(given[0], StoppingRule(*given[1:]))

    services: dict[str, tuple[Callable[[Any], object], Any]] = {
        "answer": (answer, tuple[Call, float | None, int | None]),
        "reprice": (bidder.reprice, tuple[Cut, ...]),
        "routes_for": (bidder.routes_for, list[Bid]),
    }
    with ExitStack() as stack, suppress(Empty):
        line = _Line(channel, True, stack)
        line.send(True)
        while call := line.receive(CALL_WITHIN):
            service, shape = services[call[0]]
            line.send(service(msgspec.convert(call[1], shape)))
