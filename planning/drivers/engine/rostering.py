"""Putting drivers on a week's routes, by having CP-SAT plan one part of the week after another.

A part is one day with all drivers, or a few drivers with all their days. Given a large week whole,
CP-SAT leaves routes without a driver that this way finds one for in the same time.
"""

import random
import time
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import count, islice
from typing import Any

from ortools.sat.python import cp_model

from planning.fleet.driving_hours import DAILY_REST
from planning.solvers.control import StoppingRule
from planning.tables.drivers import DriverRow

from . import rules
from .rules import Work

# What a roster is worth, in quarter-hours by which drivers work beyond their share of the week.
QUARTER = 15
STEPS = (0, 8, 16, 32)  # Those beyond each of these count once more.
USUAL = 48  # A route on its driver's usual vehicle.
UNCHANGED = 10**5  # A route that keeps its driver.
COVERED = 10**8  # A route that has a driver.

GROUP = 6  # Drivers in a part.
EFFORT = 0.03  # For a part, in CP-SAT's repeatable unit of work.
PATIENCE = 150  # Parts with no gain, after which the search ends.
Part = tuple[Collection[int], Collection[str]]  # Routes by their index, and drivers.


def roster(
    monday: date,
    drivers: Sequence[DriverRow],
    works: Sequence[Work],
    stop: StoppingRule,
    seed: int = 0,
) -> list[Work]:
    """The same routes, with their drivers. An iteration is a part."""
    ends = time.monotonic() + (float("inf") if stop.seconds is None else stop.seconds)
    week, idle = _Week(monday, drivers, works), 0
    if len(drivers) <= GROUP:
        week.improve(week.able, week.drivers, 30 * EFFORT)
    else:
        for part in islice(week.parts(random.Random(seed)), stop.iterations):
            idle = 0 if week.improve(*part, EFFORT) else idle + 1
            if idle > PATIENCE or stop.interrupt.is_set() or time.monotonic() > ends:
                break
    if any(week.is_barred(at, name) for at, name in week.chosen.items()):
        raise AssertionError("the roster breaks a rule")
    return [
        replace(work, driver=week.chosen.get(at, ""), is_fixed=False) if at in week.able else work
        for at, work in enumerate(works)
    ]


class _Week:
    def __init__(self, monday: date, drivers: Sequence[DriverRow], works: Sequence[Work]) -> None:
        self.monday, self.works, self.drivers = monday, works, {d.name: d for d in drivers}
        self.own = rules.by_driver([work for work in works if self._stays(work)])
        free = (at for at, work in enumerate(works) if not self._stays(work))
        # For each route that may change: who could drive it, and what that is worth.
        self.able = {
            at: {
                name: self._worth(at, name) for name in self.drivers if not self.is_barred(at, name)
            }
            for at in sorted(free, key=lambda at: works[at].start)
        }
        self.shares, self.chosen = self._shares(), dict[int, str]()
        self._begin()

    def _stays(self, work: Work) -> bool:
        """An absence overrules a dispatcher's choice."""
        driver = self.drivers.get(work.driver)
        is_absent = driver and any(map(driver.is_absent, work.days))
        return work.is_settled or (work.is_fixed and not is_absent)

    def is_barred(self, at: int, name: str) -> bool:
        return any(rules.obstacles(self.drivers[name], self.works[at], self.own[name]))

    def _worth(self, at: int, name: str) -> int:
        work = self.works[at]
        is_usual = rules.is_usual(self.drivers[name], work)
        return COVERED + UNCHANGED * (work.driver == name) + USUAL * is_usual

    def _shares(self) -> dict[str, int]:
        """Of the week's work, by each driver's hours and the working days that absences leave."""
        days, offered = [self.monday + timedelta(days=n) for n in range(7)], {}
        useful = set(filter(self.own.get, self.own)).union(*self.able.values())
        for name, driver in self.drivers.items():
            working = list(filter(driver.works_on, days))
            present = sum(not driver.is_absent(day) for day in working) / len(working)
            offered[name] = rules.most_minutes(driver) * present * (name in useful)
        each = rules.minutes_in(self.monday, self.works) / (sum(offered.values()) or 1)
        return {name: round(minutes * each / QUARTER) for name, minutes in offered.items()}

    def _begin(self) -> None:
        """With what stands, and then with usual drivers, as far as the rules allow."""
        for least in (COVERED + UNCHANGED, COVERED + USUAL):
            for at, worths in self.able.items():
                for name in (name for name, worth in worths.items() if worth >= least):
                    if at not in self.chosen and not self.is_barred(at, name):
                        self._give(at, name)

    def _give(self, at: int, name: str) -> None:
        self.chosen[at] = name
        self.own[name].append(self.works[at])

    def _quarters(self, name: str) -> int:
        own = (work for work in self.own[name] if rules.monday_of(work.day) == self.monday)
        return sum(work.minutes // QUARTER for work in own)

    def _value(self, routes: Iterable[int], names: Iterable[str]) -> int:
        beyond = [self._quarters(name) - self.shares[name] for name in names]
        worth = sum(self.able[at][self.chosen[at]] for at in routes if at in self.chosen)
        return worth - sum(max(0, quarters - step) for quarters in beyond for step in STEPS)

    def parts(self, chance: random.Random) -> Iterator[Part]:
        days = defaultdict(list)
        for at in self.able:
            days[self.works[at].day].append(at)
        for turn in count() if any(self.able.values()) else ():
            if turn < 2 or turn % 4 == 0:
                yield from ((routes, self.drivers) for routes in days.values())
            yield from (self._around(chance) for _ in range(10 * bool(turn)))

    def _around(self, chance: random.Random) -> Part:
        """Drivers who could take a route that is badly off, and then one another's."""
        lack = {
            at: max(worths.values()) - worths.get(self.chosen.get(at, ""), 0)
            for at, worths in self.able.items()
            if worths
        }
        names: dict[str, None] = {}
        weights = [1 + 30 * (gap >= UNCHANGED / 2) + 3 * (gap > 0) for gap in lack.values()]
        at = chance.choices(list(lack), weights)[0]
        routes = [at]
        for _ in range(3 * GROUP):
            best = max(self.able[at], key=lambda name: self.able[at][name] + chance.random())
            drawn = self.chosen.get(at), best, chance.choice(list(self.able[at]))
            names |= dict.fromkeys(filter(None, drawn))
            if len(names) >= GROUP:
                break
            at = chance.choice(routes + [k for k, name in self.chosen.items() if name in names])
        return [at for at in self.able if self.chosen.get(at, best) in names], names

    def improve(self, routes: Collection[int], names: Collection[str], effort: float) -> bool:
        """Whether the roster is better now. An equal one is taken too, to get further."""
        value = self._value(routes, names)
        before = self._take_off(routes)
        for at, name in self._solve(routes, names, before, effort).items():
            self._give(at, name)
        if (gain := self._value(routes, names) - value) < 0:
            self._take_off(routes)
            for at, name in before.items():
                self._give(at, name)
        return gain > 0

    def _take_off(self, routes: Iterable[int]) -> dict[int, str]:
        had = {at: self.chosen.pop(at) for at in routes if at in self.chosen}
        for at, name in had.items():
            self.own[name].remove(self.works[at])
        return had

    def _solve(
        self, routes: Collection[int], names: Collection[str], hint: dict[int, str], effort: float
    ) -> dict[int, str]:
        model, takes, terms = cp_model.CpModel(), dict[tuple[int, str], Any](), []
        by_route = defaultdict(list)
        for name in names:
            own = [at for at in routes if name in self.able[at] and not self.is_barred(at, name)]
            for at in own:
                takes[at, name] = flag = model.new_bool_var("")
                model.add_hint(flag, hint.get(at) == name)
                by_route[at].append(flag)
                terms.append((flag, self.able[at][name]))
            if own:
                terms += self._limit(model, name, [(self.works[at], takes[at, name]) for at in own])
        if not takes:
            return {}
        for flags in by_route.values():
            model.add_at_most_one(flags)
        model.maximize(cp_model.LinearExpr.weighted_sum(*zip(*terms, strict=True)))
        solver = cp_model.CpSolver()
        options = solver.parameters
        options.num_workers, options.max_deterministic_time = 1, effort
        options.catch_sigint_signal = False  # It would take Ctrl-C from the worker.
        # Preparing a part would take longer than solving it.
        options.cp_model_presolve, options.cp_model_probing_level = False, 0
        options.symmetry_level, options.linearization_level = 0, 2
        options.add_lp_constraints_lazily, options.cut_level = False, 0
        if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return hint
        return {at: name for (at, name), flag in takes.items() if solver.boolean_value(flag)}

    def _limit(self, model: Any, name: str, own: list[tuple[Work, Any]]) -> list[tuple[Any, int]]:
        """Adds a driver's rules to the model, and gives what an uneven load costs."""
        works, flags = zip(*own, strict=True)
        clashes = list(_clashes(works))
        for clash in clashes:
            model.add_at_most_one(flags[at] for at in clash)
        beyond, quarters = (
            self._quarters(name) - self.shares[name],
            [w.minutes // QUARTER for w in works],
        )
        if len(clashes) == 1:  # The driver takes one at most, and each is allowed by itself.
            costs = (
                sum(max(0, beyond + more - step) - max(0, beyond - step) for step in STEPS)
                for more in quarters
            )
            return [(flag, -cost) for flag, cost in zip(flags, costs, strict=True)]
        summed = cp_model.LinearExpr.weighted_sum
        had = rules.minutes_in(self.monday, self.own[name])
        left = rules.most_minutes(self.drivers[name]) - had
        model.add(summed(flags, [work.minutes for work in works]) <= left)
        worked = rules.days_in(self.monday, self.own[name])
        further = sorted(rules.days_in(self.monday, works) - worked)
        if len(worked) + len(further) > rules.MOST_DAYS:
            is_off = {day: model.new_bool_var("") for day in further}
            model.add_bool_or(is_off.values())
            for work, flag in own:
                for day in (day for day in work.days if day in is_off):
                    model.add_implication(flag, ~is_off[day])
        excesses = [model.new_int_var(0, max(0, beyond + sum(quarters)), "") for _ in STEPS]
        for excess, step in zip(excesses, STEPS, strict=True):
            model.add(excess >= beyond + summed(flags, quarters) - step)
        return [(excess, -1) for excess in excesses]


def _clashes(works: Sequence[Work]) -> Iterator[list[int]]:
    """The largest groups in which no two leave a rest between them. `works` are by start."""
    group: list[int] = []
    for at, work in enumerate(works):
        still = [other for other in group if works[other].end + DAILY_REST > work.start]
        if len(still) < len(group):
            yield group
        group = [*still, at]
    yield group
