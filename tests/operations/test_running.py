import io
import zipfile
from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from config.operations.housekeeping import keep_house, prune_runs
from exchange.reminders import announce_deadlines
from planning.fleet.models import Booking
from planning.network.models import Request
from planning.routes.services import start_planning
from planning.runs.models import Run
from planning.runs.services import accept
from planning.runs.tasks import show_life
from tests.exchange.support import neighbours, offer, started
from tests.support import DAY, load, planned


def test_users_are_told_when_no_worker_is_alive(stocked):
    url, browser = start_planning(stocked.user, DAY).get_absolute_url(), stocked.browser()
    assert "No worker is running" in browser.get(url).text
    show_life()
    assert "No worker is running" not in browser.get(url).text
    assert Client().get("/healthz").json() == {"status": "ok", "workers": 1}


def test_the_status_page_has_the_queue_and_failures_but_no_titles(stocked, outsider):
    failed, _ = start_planning(stocked.user, DAY), start_planning(stocked.user, DAY)
    Run.objects.filter(pk=failed.pk).update(status="failed")
    outsider.user.is_superuser = True
    outsider.user.save()
    page = outsider.browser().get("/operator/status/")

    assert [(row["waiting"], row["running"]) for row in page.context["queue"]] == [(1, 0)]
    assert (str(failed.pk) in page.text, failed.title in page.text) == (True, False)


def test_a_carrier_exports_all_its_data_and_nobody_elses(owner):
    coalition, west, east = neighbours(owner, mark="ZZ")
    offer(west, started(coalition, west))

    def export(who):
        archive = zipfile.ZipFile(io.BytesIO(who.api().get("/api/v1/everything/").getvalue()))
        return {name: archive.read(name).decode() for name in archive.namelist()}

    ours, theirs = export(west), export(east)
    assert all("ZZ" in ours[name] for name in ("requests.csv", "rows/exchange.ownoffer.jsonl"))
    assert "secret" not in ours["rows/carriers.apitoken.jsonl"]
    assert "ZZ" not in "".join(theirs.values())
    with west.scope:
        assert load(Request, ours["requests.csv"]).unchanged == 2


def test_old_runs_are_pruned_unless_work_rests_on_them(stocked, settings):
    accepted, _, recent = planned(stocked), planned(stocked), planned(stocked)
    accept(accepted, stocked.user)
    Run.objects.exclude(pk=recent.pk).update(created_at=timezone.now() - timedelta(days=31))
    settings.KEEP_RUNS_DAYS = 30
    keep_house()
    assert set(Run.objects.all()) == {accepted, recent}

    Request.objects.filter(commitment=accepted.pk).update(status="delivered")
    Booking.objects.update(end=timezone.now())
    prune_runs()
    assert set(Run.objects.all()) == {recent}
    assert (
        "no longer kept" in stocked.browser().get(f"/commitments/{accepted.pk}/", follow=True).text
    )


@pytest.mark.parametrize("sends_email", [True, False])
def test_an_invitation_is_mailed_where_it_can_be_and_always_shown(
    owner, settings, mailoutbox, sends_email
):
    settings.SENDS_EMAIL = sends_email
    page = owner.browser().post(
        "/settings/members/", {"email": "new@example.org", "role": "viewer"}
    )

    assert [page.context["link"] in mail.body for mail in mailoutbox] == [True] * sends_email


def test_a_mail_server_that_is_down_costs_no_invitation(owner, settings, unused_port):
    settings.SENDS_EMAIL, settings.EMAIL_BACKEND = (
        True,
        "django.core.mail.backends.smtp.EmailBackend",
    )
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", unused_port
    page = owner.browser().post(
        "/settings/members/", {"email": "new@example.org", "role": "viewer"}
    )

    assert (bool(page.context["link"]), "on its way" in page.text) == (True, False)


def test_a_deadline_is_announced_once_to_those_whom_the_round_awaits(
    owner, viewer, settings, mailoutbox
):
    settings.SENDS_EMAIL, settings.PUBLIC_URL = True, "https://freight.example"
    coalition, west, east = neighbours(owner)
    round = started(coalition, west)
    offer(east, round)
    announce_deadlines(), announce_deadlines()

    [mail] = mailoutbox
    assert (mail.to, "make your offer" in mail.subject) == (["owner@example.org"], True)
    assert f"https://freight.example{round.get_absolute_url()}" in mail.body
