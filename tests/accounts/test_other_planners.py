from decimal import Decimal

import pytest

from exchange.models import Statement
from planning.network.models import Account, Service
from planning.runs.services import accept, withdraw
from tests.accounts.support import account, charges, costs
from tests.consolidation import support as barge
from tests.exchange.support import awarded, confirm, neighbours
from tests.lifecycle import ledger
from tests.lifecycle.conftest import clock, lines  # noqa: F401
from tests.lifecycle.support import (
    book,
    by_express,
    door_to_door,
    fresh_options,
    movement,
    post,
    report,
)


def test_express_posts_each_fare_and_a_stranded_shipment_has_no_known_cost(lines):  # noqa: F811
    Service.objects.update(mode="road")
    run = by_express(lines, "E", due=12)
    assert charges("E") == [("departure", 50), ("departure", 50)]
    # 90 kg over six degrees, 1.3 times the straight line, at 0.12522 kg a tonne-km.
    assert float(account("E").co2e_kg) == pytest.approx(0.09 * 667.2 * 1.3 * 0.12522, rel=1e-3)
    withdraw(run, lines.user)
    assert (charges("E"), costs("E")) == ([], [None])
    by_express(lines, "F", due=12, kg=5)
    post(lines, f"movements/{movement('N1').pk}/disrupt", cancelled=True)
    assert costs("F") == [None]


def test_door_to_door_expects_the_rest_of_the_way_until_it_is_booked(lines, clock):  # noqa: F811
    door_to_door(lines, "X")
    assert (account("X").cost, account("X").is_expected) == (100, True)
    clock(8)
    report(lines, "T1", "departed", 6)
    report(lines, "T1", "arrived", 8)
    book(lines, fresh_options("X"), "N3")
    assert charges("X") == [("departure", 50), ("departure", 70)]
    assert (account("X").cost, account("X").is_expected, account("X").co2e_kg) == (120, False, None)


def test_a_sailing_is_shared_by_container_to_the_cent(owner):
    with owner.scope:
        corridor = barge.corridor()
        barge.book(a=("TA", 0, 0), b=("TB", 0, 0), c=("TB", 0, 0), d=("TA", 0, 0))
        accept(run := barge.listed(corridor), None)
        loaded = [reference for reference, way in barge.ways(run).items() if way == "load"]
        assert sorted(costs(*loaded)) == [Decimal("250.00")] * 3
        assert sum(costs(*"abcd")) == Decimal(f"{run.typed_result.costs.today:.2f}") == 1250
        post(owner, f"requests/{account(loaded[0]).request_id}/status", status="cancelled")
        ledger.equals_the_accepted_plans()
        withdraw(run, None)
        assert costs(*"abcd") == [None] * 4


def test_a_settlement_leaves_each_carrier_with_its_cost_together(owner):
    coalition, *members = neighbours(owner)
    confirm(awarded(coalition, *members), *members)
    for who in members:
        with who.scope:
            ledger.equals_the_accepted_plans()
            [taken] = Account.objects.exclude(request__owner_name="")
            spent = sum(each.cost for each in Account.objects.all())
            assert spent - taken.charged == Statement.objects.get().cost_together
            assert [kind for kind, _ in charges("far")] == ["handed_over"]
