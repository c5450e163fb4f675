"""These connect only to a receiver of their own. Other addresses are judged, and never called."""

import threading
from ipaddress import ip_address, ip_network

import pytest
from django.utils import timezone

from planning.webhooks import calling, sending, services, tasks
from planning.webhooks.models import Delivery, Endpoint
from tests.dispatch.support import add, done, stock
from tests.receiver import receiving
from tests.server import until


@pytest.fixture
def receiver(settings):
    settings.WEBHOOK_PRIVATE_NETWORKS = [ip_network("127.0.0.1/32")]
    with receiving() as receiver:
        yield receiver


@pytest.fixture
def hook(firm, receiver):
    reply = firm.api().post("/api/v1/webhooks/", {"url": receiver.url}, format="json").json()
    return Endpoint.objects.get(pk=reply["id"], secret=reply["secret"])


def send():
    for endpoint in sending.with_work(timezone.now()):
        sending.serve(endpoint.pk)


def test_each_new_event_arrives_once_signed_and_as_the_api_has_it(hook, receiver, firm):
    done("x")
    done("x", "delivery")
    send()
    send()
    messages = receiver.messages(hook.secret)
    assert [message["type"] for message in messages] == ["request.picked_up", "request.delivered"]
    events = firm.api().get(f"/api/v1/events/?after={hook.after_number}").json()["results"]
    assert [message["data"] for message in messages] == events

    pages = "/api/v1/webhooks/", f"/api/v1/webhooks/{hook.pk}/deliveries/"
    shown = [firm.api().get(page).text for page in pages]
    shown += [firm.browser().get(hook.get_absolute_url()).text]
    assert not any(hook.secret in text for text in shown)
    assert shown[1].count('"state":"delivered"') == 2


def test_only_the_chosen_kinds_of_the_own_carrier_are_sent(firm, outsider, receiver):
    with outsider.scope:
        services.add(receiver.url, [], outsider.user)
    own = services.add(receiver.url, ["delivered"], firm.user)
    done("x")
    done("x", "delivery")
    send()
    with outsider.scope:
        send()
    assert [message["type"] for message in receiver.messages(own.secret)] == ["request.delivered"]


def test_a_failure_is_tried_again_for_a_day_and_holds_up_no_later_event(hook, receiver, clock):
    receiver.statuses = [500, 204, 302, *[500] * 7]
    done("x")
    done("y")
    for hours in range(0, 120, 11):
        clock(7 + hours)
        send()
    first, second = Delivery.objects.order_by("number")
    assert (first.state, first.attempts, second.state, second.attempts) == (
        "failed",
        9,
        "delivered",
        1,
    )
    repeats = {
        (h["webhook-id"], body) for h, body in receiver.calls if h["webhook-id"] == str(first)
    }
    assert (len(receiver.calls), len(repeats)) == (10, 1)

    assert services.send_again(hook) == 1
    send()
    assert {delivery.state for delivery in Delivery.objects.all()} == {"delivered"}


def test_a_receiver_that_is_gone_is_paused_and_misses_nothing(hook, receiver, clock):
    receiver.statuses = [410]
    done("x")
    send()
    done("y")
    clock(8)
    send()
    assert (Endpoint.objects.get().is_paused, len(receiver.calls)) == (True, 1)
    services.pause(hook, False)
    send()
    assert [delivery.state for delivery in Delivery.objects.all()] == ["delivered"] * 2


def test_the_test_button_shows_what_the_receiver_answered(hook, receiver, firm):
    receiver.statuses = [418]
    firm.browser().post(f"{hook.get_absolute_url()}change/", {"do": "test"})
    send()
    assert receiver.messages(hook.secret)[0]["type"] == "test"
    assert ">418<" in firm.browser().get(hook.get_absolute_url()).text


def test_a_private_address_is_refused_when_it_is_added_and_at_each_call(
    hook, receiver, firm, settings
):
    settings.WEBHOOK_PRIVATE_NETWORKS = []
    reply = firm.api().post("/api/v1/webhooks/", {"url": receiver.url}, format="json")
    assert (reply.status_code, "private address" in reply.text) == (400, True)
    for host in ("127.0.0.1", "localhost", "2130706433", "[::ffff:127.0.0.1]"):
        assert calling.call(receiver.url.replace("127.0.0.1", host), {}, b"{}") == "private"
    done("x")
    send()
    assert (Delivery.objects.get().trouble, receiver.calls) == ("private", [])


def test_a_name_is_called_at_the_address_that_was_checked(receiver):
    assert calling.call(receiver.url.replace("127.0.0.1", "localhost"), {}, b"{}") == 204
    assert receiver.calls[0][0]["host"] == f"localhost:{receiver.server_port}"


def test_which_addresses_count_as_public():
    private = "10.0.0.1 172.16.0.1 192.168.1.1 169.254.0.1 100.64.0.1 0.0.0.0 224.0.0.1 ::1 fd00::1"
    private += " fe80::1 fec0::1 ::ffff:10.0.0.1 64:ff9b::a00:1 2002:a00:1:: ::10.0.0.1"
    assert [text for text in private.split() if calling.is_allowed(ip_address(text))] == []
    assert all(calling.is_allowed(ip_address(text)) for text in ("93.0.0.1", "2a00::1"))


@pytest.mark.parametrize(
    "url", ["ftp://a.invalid/", "a.invalid", "http://u:p@a.invalid/", "http://["]
)
def test_an_address_that_is_unfit_is_named(url):
    assert calling.why_unfit(url)


def test_a_slow_receiver_holds_up_neither_the_office_nor_another(transactional_db, owner, receiver):
    with receiving() as slow, owner.scope:
        slow.may_answer.clear()
        for each in (slow, receiver):
            services.add(each.url, [], owner.user)
        stock()
        for count, reference in enumerate("ab", 1):
            cancel = {"status": "cancelled"}
            owner.api().post(f"/api/v1/requests/{add(reference, 'A', 'B').pk}/status/", cancel)
            until(
                lambda n=count: (
                    tasks.send_webhooks() or (len(receiver.calls), len(slow.calls)) == (n, 1)
                )
            )
        slow.may_answer.set()
        until(lambda: tasks.send_webhooks() or Delivery.objects.filter(answer=204).count() == 4)
        until(lambda: not any(thread.name == "aside" for thread in threading.enumerate()))
