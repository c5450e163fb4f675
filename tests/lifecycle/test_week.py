"""A week on a moving clock. WEEK_SEEDS=1,2,3 plays other weeks."""

import os
import random
from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from tests.lifecycle import invariants, world
from tests.lifecycle.desk import WEIGHTS, Desk

SEEDS = [int(seed) for seed in os.environ.get("WEEK_SEEDS", "0").split(",")]
MINUTES_BETWEEN = (1, 10, 25, 45, 70)


def check(who):
    with who.scope:
        invariants.check_all()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_week_of_everything_keeps_every_invariant(db, seed, settings):
    settings.API_CALLS_A_MINUTE = 10_000
    chance = random.Random(seed)
    with time_machine.travel(world.START, tick=False) as clock:
        west, east = world.build()
        desks = [Desk(who, chance, check) for who in (west, east)]
        desks[1].log, browsers = desks[0].log, [west.browser(), east.browser()]
        try:
            while timezone.now() < world.END:
                [turn] = chance.choices((0, 1), (4, 1))
                desks[turn].act()
                is_night = timezone.now().hour >= 21
                clock.shift(timedelta(minutes=480 if is_night else chance.choice(MINUTES_BETWEEN)))
                desks[1 - turn].catch_up()
                check(desks[1 - turn].who)
                with desks[turn].who.scope:
                    invariants.overview_counts_equal_the_lists(browsers[turn])
        except Exception:
            print(*desks[0].log[-40:], sep="\n")
            raise
    done = desks[0].done + desks[1].done
    assert len(done) >= len(WEIGHTS) - 3, "Too much was refused for this week to prove anything."
