"""Reports from drivers' phones. Each counts once, and one that cannot be recorded is kept."""

from datetime import datetime, timedelta
from uuid import UUID

from django.db.models import Q, QuerySet
from django.utils import timezone

from planning.carriers.actors import Source, acting_as
from planning.carriers.errors import Refused
from planning.carriers.scoping import exclusive
from planning.dispatch import stop_reports, tours, upkeep
from planning.dispatch.fleet import date_of
from planning.dispatch.models import Board, Call
from planning.dispatch.stop_reports import AtStop
from planning.network.models import Driver, EventKind, Request, RequestEvent, Status
from planning.orders import reports, wording
from planning.orders.timeline import Entry, Timeline
from planning.solvers.routing.plan import Action
from planning.tracking import proofs
from planning.tracking.proofs import Evidence

from .duties import OVERRUN
from .models import Duty, Report

MOST_A_DAY = 2000  # So that a link in the wrong hands cannot fill the database.
What, Conflict = Report.What, Report.Conflict


@exclusive()
def receive(
    driver: Driver,
    given: Evidence,
    *,
    key: str,
    request: UUID,
    reference: str,
    action: str,
    what: str,
    at: datetime,
    reason: str = "",
) -> Report:
    now, own = timezone.now(), Report.objects.filter(driver=driver)
    if earlier := own.filter(key=key).first():
        return earlier
    if own.filter(created_at__gt=now - timedelta(days=1)).count() >= MOST_A_DAY:
        raise Refused(f"A driver can send {MOST_A_DAY:,} reports a day.")
    record = Request.with_places().filter(pk=request).first()
    report = Report(key=key, driver=driver, driver_name=driver.name, request=record)
    report.reference = record.reference if record else reference
    report.action, report.what, report.at = action, what, min(at, now)
    report.reason = reason if what == What.FAILED else ""
    report.proof = proofs.keep(given) if given else None
    with acting_as(Source.DRIVER, driver.name):
        report.conflict = _record_if_possible(report, driver, now)
    report.is_recorded = not report.conflict
    report.needs_a_look = bool(report.conflict or given.findings)
    report.save()
    if report.needs_a_look:
        Board.mark_changed()
    return report


def _record_if_possible(report: Report, driver: Driver, now: datetime) -> str:
    """The conflict, if there is one."""
    if (request := report.request) is None:
        return Conflict.MOVED
    call = _call_of(request, report.action, now)
    is_theirs = call is not None and _drives(driver, call, report.at, now)
    if (call is None or call.arrived_at) and _is_recorded(report, request):
        if is_theirs:
            _attach_proof(report, request)
        return Conflict.RECORDED
    if not is_theirs:
        return Conflict.MOVED
    try:
        _record_on_board(report, request)
    except Refused:
        return Conflict.UNFIT
    _attach_proof(report, request)
    return ""


@exclusive()
def record_anyway(report: Report) -> None:
    """With the driver's time and proof, wherever the stop is now."""
    report.refresh_from_db()
    if report.is_recorded:
        raise Refused("That report is recorded already.")
    if (request := report.request) is None:
        raise Refused(f"Order {report.reference} has been deleted.")
    if _is_recorded(report, request):
        if report.what != What.ARRIVED and not _event_of(report, request):
            raise Refused(
                f"Order {request} {wording.state_of(request)}, which is not what the driver "
                "says. Undo that report on its page first."
            )
    elif _call_of(request, report.action, timezone.now()):
        _record_on_board(report, request)
    elif report.what == What.FAILED:
        reports.fail(request, report.action, report.reason, report.at, _note(report))
    elif report.what == What.DONE:
        status = Status.UNDER_WAY if report.action == Action.PICKUP else Status.DELIVERED
        reports.advance(request, status, report.at)
    else:
        raise Refused(f"{request} is on no route, so an arrival cannot be recorded.")
    _attach_proof(report, request)
    this = Report.objects.filter(pk=report.pk)
    this.update(is_recorded=True)
    mark_seen(this)


def to_see() -> QuerySet[Report]:
    return Report.objects.filter(needs_a_look=True)


def mark_seen(seen: QuerySet[Report]) -> None:
    seen.update(needs_a_look=False)
    Board.mark_changed()


def _call_of(request: Request, action: str, now: datetime) -> Call | None:
    calls = Call.objects.filter(request=request, action=action, is_of_past_attempt=False)
    calls = calls.filter(tour__day=None).select_related("tour")
    if (call := calls.first()) is None:
        upkeep.catch_up(now)
    return call or calls.first()


def _drives(driver: Driver, call: Call, at: datetime, now: datetime) -> bool:
    """Today, or when the report was made, which may have waited for days for a signal."""
    then = Q(start__lte=at + OVERRUN, end__gte=at - OVERRUN)
    unit = {"vehicle": call.tour.vehicle_id, "number": call.tour.number}
    return Duty.objects.filter(Q(day=date_of(now)) | then, driver=driver, **unit).exists()


def _record_on_board(report: Report, request: Request) -> None:
    stop = request.reference, report.action
    if report.what == What.FAILED:
        stop_reports.record_failure(*stop, report.reason, report.at, _note(report))
    else:
        event = AtStop.ARRIVED if report.what == What.ARRIVED else AtStop.COMPLETED
        stop_reports.record_at_stop(*stop, event, report.at)


def _note(report: Report) -> str:
    return report.proof.remarks[:200] if report.proof else ""


def _reports_of(report: Report, request: Request) -> tuple[Entry | None, Entry | None]:
    return tours.reports_of(Call(action=report.action), Timeline.of(request))


def _is_recorded(report: Report, request: Request) -> bool:
    arrived, ended = _reports_of(report, request)
    return bool(ended or (arrived and report.what == What.ARRIVED))


def _event_of(report: Report, request: Request) -> RequestEvent | None:
    """The one that says what the report does."""
    kinds: tuple[str, ...] = (EventKind.ATTEMPT_FAILED,)
    if report.what != What.FAILED:
        kinds = (EventKind.PICKED_UP,) if report.action == Action.PICKUP else proofs.ENDINGS
    alike = (
        entry.event
        for entry in reversed(Timeline.of(request).present_attempt)
        if entry.kind in kinds and entry.details.action in ("", report.action)
    )
    return next(alike, None)


def _attach_proof(report: Report, request: Request) -> None:
    proof = report.proof if report.what != What.ARRIVED else None
    if proof and not proof.event_id and (event := _event_of(report, request)):
        proofs.attach(proof, event)
