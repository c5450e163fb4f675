"""A worker deletes an overtaken proposal whenever it likes, also halfway through a page."""

from itertools import count

from django.db import connection, transaction

from planning.dispatch import amending
from planning.runs.models import Run
from tests.dispatch.support import add, add_for_tomorrow, proposal
from tests.support import NEXT_DAY, work


def statuses_with_deletion(run, call):
    """Of the call, made again and again with the run deleted before each of its queries in turn."""
    statuses = set()

    def delete_in_time(execute, *query):
        if next(queries) == turn:
            Run.objects.filter(pk=run.pk).delete()
        return execute(*query)

    for turn in count():
        queries = count()
        with transaction.atomic():
            with connection.execute_wrapper(delete_in_time):
                statuses.add(call().status_code)
            transaction.set_rollback(True)
        if next(queries) <= turn:
            return statuses


def test_pages_and_the_api_do_without_the_replanning(courier):
    add("x", "A", "B")
    run, browser, api = proposal(), courier.browser(), courier.api()
    assert statuses_with_deletion(run, lambda: browser.get("/dispatch/")) == {200}
    assert statuses_with_deletion(run, lambda: browser.get("/")) == {200}
    assert statuses_with_deletion(run, lambda: api.get("/api/v1/board/")) == {200}


def test_the_desk_does_without_the_amendment_and_the_api_says_that_it_is_gone(haulier):
    add_for_tomorrow("late", "A", "B")
    run = amending.start(haulier.user, NEXT_DAY, iterations=300)
    work()
    browser, api, address = haulier.browser(), haulier.api(), f"/api/v1/runs/{run.pk}/stop/"
    assert statuses_with_deletion(run, lambda: browser.get(f"/dispatch/?day={NEXT_DAY}")) == {200}
    assert statuses_with_deletion(run, lambda: api.post(address)) == {200, 404, 409}
