"""The search for a roster, against every roster that there is."""

import random
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from itertools import pairwise, product

import pytest

from benchmarks.roster import MONDAY, week
from planning.drivers.engine.rostering import roster
from planning.drivers.engine.rules import Work
from planning.solvers.control import StoppingRule
from planning.tables.drivers import DriverRow


def work(day, hour=6, hours=8, vehicle="Van #1", **more):
    day = MONDAY + timedelta(days=day)
    start = datetime(day.year, day.month, day.day, hour, tzinfo=UTC)
    return Work(vehicle, day, day, start, start + timedelta(hours=hours), 60 * hours, "D", **more)


def names(drivers, works, iterations=60):
    return [w.driver for w in roster(MONDAY, drivers, works, StoppingRule(iterations=iterations))]


def is_lawful(driver, own):
    """Written apart from the product's rules."""
    own = sorted(own, key=lambda w: w.start)
    ends = [
        (date.fromisoformat(p[:10]), date.fromisoformat(p[-10:])) for p in [driver.absences] if p
    ]
    return (
        all(b.start - a.end >= timedelta(hours=11) for a, b in pairwise(own))
        and sum(w.minutes for w in own) <= 60 * (driver.weekly_hours or 48)
        and len({w.day for w in own}) < 7
        and all(
            set(w.needs) <= set(driver.qualifications)
            and driver.depot in (None, w.depot)
            and str(w.day.isoweekday()) in (driver.weekdays or "1234567")
            and not any(first <= w.day <= last for first, last in ends)
            for w in own
        )
    )


def is_lawful_roster(drivers, works, chosen):
    pairs = list(zip(works, chosen, strict=True))
    return all(is_lawful(d, [w for w, name in pairs if name == d.name]) for d in drivers)


@pytest.mark.parametrize("seed", range(15))
def test_a_small_week_covers_the_most_routes_with_the_fewest_changes(seed):
    chance = random.Random(seed)
    drivers = [
        DriverRow(
            name=name,
            qualifications=("adr",) * (chance.random() < 0.5),
            weekly_hours=Decimal(chance.choice((10, 18, 30))),
            weekdays=chance.choice(("", "12", "23")),
        )
        for name in "abc"
    ]
    works = [
        work(
            *(chance.randrange(3), chance.choice((4, 9, 16)), chance.randint(4, 10), f"Van #{n}"),
            needs=("adr",) * (chance.random() < 0.3),
            driver=chance.choice(("", *"abc")),
        )
        for n in range(6)
    ]

    def worth(chosen):
        kept = (name and name == w.driver for w, name in zip(works, chosen, strict=True))
        return sum(map(bool, chosen)), sum(map(bool, kept))

    lawful = [c for c in product(("", *"abc"), repeat=6) if is_lawful_roster(drivers, works, c)]
    found = tuple(names(drivers, works))
    assert found in lawful
    assert worth(found) == max(map(worth, lawful))


def test_drivers_get_their_usual_vehicles_and_an_even_load():
    drivers = [DriverRow(name="a", usual_vehicle="van #2"), DriverRow(name="b")]
    pairs = [work(day, vehicle=f"Van #{n}") for day in range(2) for n in (1, 2)]
    assert names(drivers, pairs) == ["b", "a", "b", "a"]
    assert sorted(names(drivers, [work(day) for day in range(4)])) == ["a", "a", "b", "b"]


def test_nobody_works_all_seven_days_or_too_soon_after_last_week():
    drivers = [DriverRow(name="a")]
    assert names(drivers, [work(day, hours=2) for day in range(7)]).count("a") == 6
    sunday_night = work(-1, 18, driver="a", is_settled=True)
    assert names(drivers, [sunday_night, work(0), work(1)]) == ["a", "", "a"]


def test_a_fixed_choice_stays_even_against_a_rule_but_not_against_an_absence():
    drivers = [DriverRow(name="a", weekdays="6", absences=str(MONDAY)), DriverRow(name="b")]
    works = [work(day, driver="a", is_fixed=True) for day in range(2)] + [work(2, is_fixed=True)]
    assert names(drivers, works) == ["b", "a", ""]


def test_a_large_week_is_lawful_and_an_absence_moves_only_that_drivers_routes():
    drivers, works = week(drivers=30, routes=16, seed=1)
    works = [replace(w, needs=w.needs[-1:]) for w in works]  # Or some would have no driver.
    first = names(drivers, works)
    assert all(first)
    assert is_lawful_roster(drivers, works, first)
    assert first == names(drivers, works)

    at = next(at for at, w in enumerate(works) if not w.needs)
    drivers = [
        replace(d, absences=str(works[at].day)) if d.name == first[at] else d for d in drivers
    ]
    second = names(drivers, [replace(w, driver=n) for w, n in zip(works, first, strict=True)])
    assert is_lawful_roster(drivers, works, second)
    assert second[at]
    assert [n for n in range(len(works)) if first[n] != second[n]] == [at]
