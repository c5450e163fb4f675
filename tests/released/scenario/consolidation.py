"""A barge operator with a policy in force, and a day's containers sent off."""

from planning.consolidation import load_lists
from planning.consolidation.results import Way
from tests.consolidation.support import corridor, trained
from tests.support import member

from .support import accepted, add, at, day, finished, report, withdrawn


def play(clock):
    clock.move_to(at(-8))
    who = member("Example Barges", "barges")
    with who.scope:
        barge = corridor()
        withdrawn(trained(barge), who)
        accepted(trained(barge), who)

        def load_list(later):
            return finished(load_lists.start(barge, who.user, day(later)))

        for name in ("loaded", "under-way"):
            add(f"C-{name}", "INL", "TB", 6, 30, 20_000)
        add("C-trucked", "INL", "TA", 6, 30, 20_000)
        add("C-held", "INL", "TB", 30, 54, 20_000)
        accepted(load_lists.move(load_list(0), "C-trucked", Way.TRUCK), who)
        clock.move_to(at(11))
        report("C-under-way", "under_way")
        withdrawn(load_list(1), who)
        return {"load list": load_list(1), "policy": trained(barge)}
