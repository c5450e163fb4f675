"""A driver's work and halts, as the checker's `driver_log` has them."""

import math
from typing import NamedTuple

from planning.solvers.compiled.compiling import inlined
from planning.solvers.compiled.records import Record, Records

from ..problem.basics import MOMENT, TIME_TOLERANCE
from .windows import FORWARD, window


class Books(NamedTuple):
    vehicle: Record
    terms: Records
    windows: Records
    spans: Records
    log: Record


@inlined
def open_log(books: Books, time: float) -> None:
    vehicle, log = books.vehicle, books.log
    log.time, log.departure = time, time if vehicle.is_out else math.inf
    log.free_from = time if vehicle.is_out else -math.inf
    log.driving = log.unpaid = log.halted = log.this_week = log.last_week = 0.0
    log.further_days = log.breaks = 0
    log.unrested, log.today, log.is_lawful = vehicle.driven, vehicle.driven_today, True
    log.idle_since = vehicle.idle_since if vehicle.has_duty else time
    log.day_began, log.week_began = vehicle.day_began, vehicle.week_began
    log.night, log.slowdown, log.week = vehicle.nights, vehicle.slowdowns, vehicle.weeks
    _turn_pages(books)
    log.has_slept = False


@inlined
def _turn_pages(books: Books) -> None:
    """To the night, the slowdown and the week that are not over."""
    log, spans = books.log, books.spans
    while log.time >= spans[log.night].ends:
        log.night, log.has_slept = log.night + 1, True
    while log.time >= spans[log.slowdown].ends:
        log.slowdown += 1
    while log.time >= spans[log.week].ends:
        log.week, log.last_week, log.this_week = log.week + 1, log.this_week, 0.0


@inlined
def _week_left(books: Books) -> float:
    log, week = books.log, books.spans[books.log.week]
    return min(week.driving, week.with_last_week - log.last_week) - log.this_week


@inlined
def _next_break(books: Books) -> Record:
    return books.terms[books.vehicle.first_terms + 2 + books.log.breaks]


@inlined
def _rest_until(books: Books, duration: float, is_driving: bool) -> float:
    vehicle, log = books.vehicle, books.log
    until, done = log.time, log.time + duration - TIME_TOLERANCE
    if done > books.spans[log.night].begins:
        until = books.spans[log.night].ends
    if is_driving and log.unrested + MOMENT > vehicle.stint:
        until = max(until, log.idle_since + vehicle.rest)
    if not vehicle.has_duty:
        return until
    if done > log.week_began + vehicle.week_length:
        until = max(until, log.idle_since + vehicle.weekly_rest)
    is_tired = is_driving and log.today + MOMENT > vehicle.daily_driving
    if is_tired or done > log.day_began + vehicle.day_length:
        until = max(until, log.idle_since + vehicle.daily_rest)
    if is_driving and _week_left(books) < MOMENT:
        until = max(until, books.spans[log.week].ends)
    return until


@inlined
def _break_until(books: Books, duration: float) -> float:
    log = books.log
    while log.breaks < books.vehicle.breaks:
        pause = _next_break(books)
        opens, closes = window(books.windows, pause, 0, FORWARD)
        start = max(opens, log.free_from)
        end = start + pause.duration
        is_due = log.time + duration - TIME_TOLERANCE > closes
        if not (end <= log.time or is_due or (log.is_eager and log.time >= opens)):
            break
        log.is_lawful &= start <= closes + TIME_TOLERANCE
        log.breaks, log.free_from = log.breaks + 1, end
        if end > log.time:
            return end
    return log.time


@inlined
def _halts(books: Books, duration: float, is_driving: bool) -> bool:
    _turn_pages(books)
    log, until = books.log, _rest_until(books, duration, is_driving)
    if until <= log.time:
        until = _break_until(books, duration)
    if until <= log.time:
        return False
    log.time = until
    return True


@inlined
def _resume(books: Books) -> None:
    vehicle, log, now = books.vehicle, books.log, books.log.time
    since, is_off_duty = max(log.idle_since, log.departure), log.has_slept
    if vehicle.has_duty and now >= log.idle_since + vehicle.daily_rest:
        is_off_duty, log.day_began, log.today = True, now, 0.0
        if now >= log.idle_since + vehicle.weekly_rest:
            log.week_began = now
    if since < now:
        log.halted += now - since
        if is_off_duty:
            log.unpaid += now - since
            log.further_days += 1
    if now >= log.idle_since + vehicle.rest:
        log.unrested = 0.0
    log.departure, log.has_slept = min(log.departure, now), False


@inlined
def _next_halt(books: Books) -> float:
    vehicle, log, now = books.vehicle, books.log, books.log.time
    halt = min(books.spans[log.night].begins, now + (vehicle.stint - log.unrested))
    if log.breaks < vehicle.breaks:
        halt = min(halt, window(books.windows, _next_break(books), 0, FORWARD)[1])
    if vehicle.has_duty:
        halt = min(halt, now + (vehicle.daily_driving - log.today), now + _week_left(books))
        halt = min(halt, books.spans[log.week].ends, log.day_began + vehicle.day_length)
        halt = min(halt, log.week_began + vehicle.week_length)
    return halt


@inlined
def _work(log: Record, duration: float) -> None:
    log.time = log.idle_since = log.free_from = log.time + duration


@inlined
def drive(books: Books, duration: float) -> None:
    log = books.log
    while duration > TIME_TOLERANCE:
        while _halts(books, MOMENT, True):
            pass
        _resume(books)
        slowdown, share = books.spans[log.slowdown], 1.0
        holds_until = slowdown.begins
        if log.time >= slowdown.begins:
            share, holds_until = slowdown.share, slowdown.ends
        part = min(duration / share, min(holds_until, _next_halt(books)) - log.time)
        duration -= part * share
        log.driving += part
        log.unrested += part
        log.today += part
        log.this_week += part
        _work(log, part)


@inlined
def first_opening(windows: Records, call: Record, time: float) -> float:
    """Whatever its deadline."""
    index = call.first_window
    while index < call.last_opening and time > windows[index].closes + TIME_TOLERANCE:
        index += 1
    return max(time, windows[index].opens)


@inlined
def serve(books: Books, call: Record, not_before: float) -> float:
    log = books.log
    log.time = first_opening(books.windows, call, max(log.time, not_before))
    while _halts(books, call.duration, False):
        log.time = first_opening(books.windows, call, log.time)
    _resume(books)
    start = log.time
    log.is_lawful &= call.duration <= books.vehicle.day_length
    _work(log, call.duration)
    return start
