import pytest
from django.utils import timezone

from planning.carriers.errors import Refused
from planning.carriers.models import Disclosure
from planning.door_to_door import inquiries, services, tasks
from planning.door_to_door.models import Step
from planning.door_to_door.preferences import set_preference
from planning.network.models import Request, Service
from planning.runs.models import Run
from planning.tracking import proofs
from tests.door_to_door.support import (
    agree,
    ask,
    book,
    figures,
    latest_run,
    record,
    settle,
    shipment,
    stock,
    stock_trucker,
)
from tests.drivers.support import tracking_page
from tests.markers import leaks
from tests.support import member

# The trucker has both ends, and the airline the middle.
TRUCKS = (
    ("T1", "WORKS", "AIR", 6, 8, 100, 0.8, 11),
    ("T2", "WORKS", "AIR", 9, 11, 60),
    ("T3", "FAR", "SHOP", 14, 15, 50),
    ("T4", "FAR", "SHOP", 17, 18, 30, 0.5, 19),
)
FLIGHTS = (("F1", "AIR", "FAR", 9, 13, 777.31, 0.9, 16), ("F2", "AIR", "FAR", 12, 16, 611.17))


@pytest.fixture
def airline(owner):
    airline = member("Example Air", "air")
    with owner.scope:
        stock_trucker(TRUCKS)
    with airline.scope:
        stock(["AIR", "FAR"], FLIGHTS, mark="ZZ")
    for code in ("AIR", "FAR"):
        agree(owner, code, airline, f"{code}ZZ")
    return airline


def test_the_partners_steps_give_what_one_carrier_with_all_the_services_would_find(
    owner, airline, outsider
):
    with outsider.scope:
        stock_trucker(TRUCKS + FLIGHTS)
    apart, central = ask(owner), ask(outsider)
    assert figures(apart) == figures(central)
    curves = [
        [(p.deadline, round(p.on_time_probability, 6)) for p in run.typed_result.advice.promises]
        for run in (apart, central)
    ]
    assert curves[0] == curves[1]
    assert len({chance for _, chance in curves[0]}) > 2
    assert figures(ask(owner))["T1"][1] == pytest.approx(0.8 * 0.95 + 0.2 * 0.5)


def test_a_partner_chooses_by_its_own_preference(owner, airline):
    with airline.scope:
        set_preference(airline.user, late_cost=0)
    assert figures(ask(owner))["T1"][1] == 0.5


def test_freight_changes_hands_comes_back_and_everyone_hears_of_its_delivery(owner, airline):
    book(owner, ask(owner), "T1")
    record(owner, "departed", 6)
    record(owner, "arrived", 8)
    book(owner, latest_run(owner), "Example Air")
    assert record(owner, "departed", 8).request.status == "handed_over"

    assert (shipment(airline).stage, shipment(airline).request.owner_name) == (
        "waiting",
        "Example Freight",
    )
    book(airline, latest_run(airline), "F1ZZ")
    record(airline, "departed", 9)
    record(airline, "arrived", 16)
    assert (shipment(owner).chance, shipment(owner).has_dropped) == (0.5, True)
    book(airline, latest_run(airline), "Example Freight")
    record(airline, "departed", 16)

    assert (shipment(owner).place.code, shipment(owner).request.status) == ("FAR", "under_way")
    book(owner, latest_run(owner), "T4")
    for event, hour in (("departed", 17), ("arrived", 18), ("delivered", 18)):
        record(owner, event, hour)
    assert [shipment(who).request.status for who in (owner, airline)] == ["delivered"] * 2

    with owner.scope:
        proofs.add(shipment(owner).request, proofs.Evidence("Example Clerk"))
    for who, partner in ((owner, airline), (airline, owner)):
        with who.scope:
            page = tracking_page(shipment(who).request.reference).text
        assert (page.count("Example Clerk"), page.count("Transferred")) == (1, 2)
        assert (partner.carrier.name in page, "F1ZZ" in page) == (False, False)

    assert leaks(airline, ["ClientYY", "WORKS", "T4,", "F1ZZ"]) == ["F1ZZ"]


def test_no_service_rate_or_preference_crosses(owner, airline):
    with airline.scope:
        set_preference(airline.user, late_cost="4321.87", recovery_cost="8765.43")
    book(owner, ask(owner))
    assert leaks(owner, ["F1ZZ", "F2ZZ", "AIRZZ", "777.31", "611.17", "4321.87", "4,321.87"]) == []
    with airline.scope:
        sent = list(Disclosure.objects.values_list("kind", "content"))
    assert ({kind for kind, _ in sent}, "ZZ" in str(sent)) == ({"profiles"}, False)


def test_a_partner_who_does_not_answer_is_left_out_and_the_page_says_so(owner, airline):
    with owner.scope:
        Service.objects.filter(service="T3").update(
            origin=Service.objects.get(service="T1").destination
        )
        run = services.options_for(Request.objects.get(), owner.user)
    tasks.take_step(Step.objects.get().pk)
    late = inquiries.claim(Step.objects.get(carrier=airline.carrier).pk)
    Step.objects.update(deadline=timezone.now())
    tasks.leave_out_the_silent()
    inquiries.finish(late, None, {owner.carrier: None})
    settle()
    with owner.scope:
        run = Run.objects.get(pk=run.pk)
    assert figures(run) == {"T1": (150, 1), "T2": (110, 1)}
    assert "Example Air did not answer" in owner.browser().get(run.get_absolute_url()).text


def test_a_run_waits_for_its_inquiry(owner, airline):
    with owner.scope:
        run = services.options_for(Request.objects.get(), owner.user)
        assert Run.objects.get(pk=run.pk).deadline is None
    assert "Asking your partners" in owner.browser().get(run.get_absolute_url()).text


def test_an_agreement_needs_the_same_site_at_both_ends(owner, airline):
    with pytest.raises(Refused, match="111 km"):
        agree(owner, "WORKS", airline, "AIRZZ")
    with pytest.raises(Refused, match="already"):
        agree(owner, "AIR", airline, "AIRZZ")
