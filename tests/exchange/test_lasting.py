"""Rules, the standing round, statements, trials and single jobs."""

from datetime import UTC, datetime, time, timedelta
from decimal import Decimal

import pytest
import time_machine

from exchange import coalitions, standing_rounds, tasks
from exchange.models import Round
from planning.carriers.models import Disclosure
from planning.fleet.models import Booking
from planning.network.models import Holiday, Request, RequestEvent
from tests.accounts.support import account, get
from tests.exchange.support import (
    awarded,
    confirm,
    offer,
    partners,
    run_errands,
    started,
    statuses,
    stock,
)
from tests.lifecycle import ledger
from tests.lifecycle.support import named, post
from tests.support import DAY, NEXT_DAY, member

EVE = datetime.combine(DAY, time(12), UTC)


@pytest.fixture
def trio(owner):
    members = owner, member("Eastern Example", "east"), member("Third Example", "third")
    for who, home in zip(members, ("west", "east", "east"), strict=True):
        stock(who, home)
    with time_machine.travel(EVE):
        yield partners(*members), *members


def rule(who, coalition, **rules):
    reply = who.api().patch(f"/api/v1/coalitions/{coalition.pk}/rules/", rules, "json")
    assert reply.status_code == 200, reply.text
    return reply.json()


def test_nobody_wins_the_requests_of_a_partner_that_refuses_it(trio):
    coalition, west, east, third = trio
    assert rule(west, coalition, refuses=["Eastern Example"])["refuses"] == ["Eastern Example"]
    round = confirm(awarded(*trio), west, east, third)
    pairs = {frozenset((each.owner.name, each.winner.name)) for each in round.handovers.all()}
    assert round.phase == "settled" and {"Example Freight", "Eastern Example"} not in pairs
    assert [e["is_open"] for e in get(east, f"rounds/{round.pk}/pool")].count(False) == 2


@pytest.mark.parametrize("rules", [{"keeps_customers": ["CLIENT"]}, {"offers": "vehicles"}])
def test_the_suggested_offer_follows_the_rules(trio, rules):
    coalition, west, *_ = trio
    rule(west, coalition, **rules)
    offer(west, round := started(coalition, west))
    assert get(west, f"rounds/{round.pk}/offer")["references"] == []


def test_a_standing_round_starts_once_a_working_day_for_the_next(trio):
    coalition, west, *_ = trio
    times = dict(zip(standing_rounds.TIMES, ("14:00", "15:00", "15:30", "16:00"), strict=True))
    path = f"/api/v1/coalitions/{coalition.pk}/standing-round/"
    assert west.api().put(path, times | {"starts": "17:00"}, "json").status_code == 409
    assert west.api().put(path, times | {"weekdays": "1234567"}, "json").status_code == 200
    with west.scope:
        Holiday.objects.create(day=NEXT_DAY)
    opens = datetime.combine(DAY, time(14), west.carrier.zone)
    for minutes in (-1, 1, 2, 24 * 60 + 1):
        with time_machine.travel(opens + timedelta(minutes=minutes)):
            standing_rounds.start_those_due()
        assert Round.objects.count() == (minutes > 0)
    round = Round.objects.get()
    assert (round.day, round.bidding_ends) == (DAY + timedelta(2), opens + timedelta(minutes=90))


def offered_job(who, coalition, most=300):
    with who.scope:
        job = {"coalition": coalition.pk, "request": named("far").pk, "most": most}
    return f"jobs/{post(who, 'jobs', 201, **job, until=EVE + timedelta(hours=1))['id']}"


def test_the_lowest_bid_wins_a_job_and_the_owner_follows_it(trio):
    coalition, west, east, third = trio
    job = offered_job(west, coalition, "777.77")
    assert "777.77" not in str(get(east, job)) + east.browser().get(f"/exchange/{job}/").text
    assert "Job for" in east.browser().get("/").text and get(east, "rounds")["results"] == []
    post(east, f"{job}/bid", price=90)
    post(east, f"{job}/bid", price=120)
    assert post(third, f"{job}/bid", price=100)["price"] == "100.00"
    assert (get(east, job)["price"], get(west, job)["winner"]) == (None, "Third Example")
    assert "has ended" in post(east, f"{job}/bid", 409, price=1)
    for who in (west, east, third):
        assert who.browser().get(f"/exchange/{job}/").status_code == 200
        with who.scope:
            ledger.equals_the_accepted_plans()
    with third.scope, time_machine.travel(EVE + timedelta(hours=24)):
        copy = Request.objects.get(owner_name="Example Freight")
        post(third, f"requests/{copy.pk}/status", status="delivered", confirmed=True)
        assert account(copy.reference).charged == 100
    with west.scope:
        assert (named("far").status, account("far").cost) == ("delivered", 100)


def test_a_job_with_no_bid_within_its_limit_comes_back_at_the_deadline(trio):
    coalition, west, east, third = trio
    rule(third, coalition, refuses=["Example Freight"])
    job = offered_job(west, coalition)
    assert third.api().get(f"/api/v1/{job}/").status_code == 404
    assert post(east, f"{job}/bid", price=301)["state"] == "closed"
    job = offered_job(west, coalition)
    with time_machine.travel(EVE + timedelta(hours=2)):
        tasks.keep_deadlines()
    assert "Nobody bid" in get(west, job)["outcome"] and statuses(west)["far"] == "open"


def test_statements_say_whom_to_pay_and_the_month_nets_them(trio):
    coalition, *members = trio
    west, east, _ = members
    job = offered_job(west, coalition)
    post(east, f"{job}/bid", price=80)
    post(west, f"{job}/award")
    round, owed = confirm(awarded(*trio), *members), {}
    for who, of_job in zip(members, (-80, 80, 0), strict=True):
        statement = get(who, f"rounds/{round.pk}/statement")
        assert sum(Decimal(p["amount"]) for p in statement["payments"]) == Decimal(
            statement["net_payment"]
        )
        month = get(who, f"coalitions/{coalition.pk}/month", month=f"{NEXT_DAY:%Y-%m}")
        own = {(who.carrier.name, p["partner"]): Decimal(p["amount"]) for p in month["payments"]}
        assert sum(own.values()) == Decimal(statement["net_payment"]) + of_job
        owed |= own
    assert owed and all(owed[other, one] == -amount for (one, other), amount in owed.items())
    assert "Whom to pay" in west.browser().get(f"/exchange/coalitions/{coalition.pk}/month/").text


def test_a_trial_shows_each_its_own_gain_and_moves_nothing(trio):
    coalition, west, east, third = trio
    path, asked = (
        f"coalitions/{coalition.pk}/trials",
        {"since": DAY, "until": NEXT_DAY, "iterations": 60},
    )
    with time_machine.travel(EVE + timedelta(days=3)):
        assert "consent" in post(west, path, 409, **asked)
        for who in (west, east):
            with who.scope:
                coalitions.set_rules(coalition, who.user, allows_trials=True)
        post(west, path, 201, **asked)
        run_errands()
        for who in (west, east):
            [result] = get(who, path)
            assert result["is_done"] and 0 < Decimal(result["gain"]) < Decimal(result["cost_alone"])
            assert [day["requests"] for day in result["days"]] == [0, 2]
            assert (
                "a gain of" in who.browser().get(f"/exchange/coalitions/{coalition.pk}/trial/").text
            )
            with who.scope:
                assert not (RequestEvent.objects.exists() or Booking.objects.exists())
        assert get(third, path) == get(west, "rounds")["results"] == []
        for day in Round.objects.all():
            assert east.api().get(f"/api/v1/rounds/{day.pk}/pool/").status_code == 404
        with third.scope:
            assert not Disclosure.objects.exists()
