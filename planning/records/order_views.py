"""An order's own page, and what is reported on it."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from planning.carriers.access import MemberRequest, requires
from planning.carriers.errors import Refused
from planning.carriers.models import Role
from planning.network.models import Hub, Request, Status
from planning.orders import assignment, corrections, follow_ups, reports, splitting, wording
from planning.orders.timeline import Timeline
from planning.orders.whereabouts import whereabouts
from planning.solvers.routing.plan import Action

from .details import details
from .kinds import Kind
from .report_forms import FailureForm, FollowUpForm, SplitForm, TimeForm, cleaned


@requires(Role.VIEWER)
def detail(request: MemberRequest, kind: Kind, id: UUID) -> HttpResponse:
    record = get_object_or_404(Request.with_places(), pk=id)
    timeline, legs = Timeline.of(record), record.legs
    failing = next(filter(follow_ups.awaits_decision, legs), record)
    place = follow_ups.resting_place(failing)
    context = {
        "kind": kind,
        "record": record,
        "details": details(record),
        "whereabouts": whereabouts(record, timeline),
        "lines": timeline_lines(record, timeline, legs),
        "legs": [(leg, wording.of_setback(leg)) for leg in legs],
        "can_join": legs and all(leg.status in (Status.OPEN, Status.CANCELLED) for leg in legs),
        "setback": wording.of_setback(record),
        "failed": failing.failed,
        "planner": assignment.planner_of(record).replace("_", " "),
        "steps": reports.next_statuses(record),
        "may_fail": reports.may_fail(record),
        "time_form": TimeForm(),
        "failure_form": FailureForm(auto_id="failure_%s"),
    }
    if not splitting.why_whole(record) and Hub.objects.exists():
        context["split_form"] = SplitForm()
    if follow_ups.awaits_decision(failing):
        context["can_return"] = follow_ups.can_return(failing)
        context["follow_up_form"] = form = FollowUpForm(initial={"place": place})
        field: Any = form.fields["place"]
        field.empty_label = None if place else "With whoever tried"
    return render(request, "network/requests_detail.html", context)


def timeline_lines(
    record: Request, timeline: Timeline, legs: Sequence[Request] = ()
) -> list[dict[str, Any]]:
    """By time. What was undone stays, and so does the time that a correction replaced."""
    timelines = {record: timeline} | {leg: Timeline.of(leg) for leg in legs}
    lines: list[dict[str, Any]] = []
    for owner, own in timelines.items():
        for entry in (entry for entry in own.entries if not entry.details.is_summary):
            is_open = not corrections.why_fixed(entry)
            report = corrections.report_of(own, entry.event.number) if is_open else []
            lines.append(
                {
                    "entry": entry,
                    "owner": owner,
                    "sentence": wording.of_leg(entry, owner, list(legs))
                    if owner in legs
                    else wording.sentence(entry),
                    "can_correct": is_open and entry is report[-1],
                    "can_undo": is_open and not corrections.in_the_way_of_undoing(own, report),
                }
            )
    lines.sort(key=lambda line: (line["entry"].at, line["entry"].event.number))
    # Work may be entered after it was done. Reports are given to the minute.
    entered = record.created_at.replace(second=0, microsecond=0)
    lines.insert(sum(line["entry"].at < entered for line in lines), {"entry": None})
    return lines


@requires(Role.DISPATCHER)
@require_POST
def record_status(request: MemberRequest, id: UUID) -> HttpResponse:
    record, form = get_object_or_404(Request, pk=id), TimeForm(request.POST)
    if not (status := request.POST.get("status")):
        raise Refused("Choose the new status.")
    action = reports.ACTION_OF.get(status) if status in reports.next_statuses(record) else None
    at = form.time(*reports.planned_for(record, action))
    reports.advance(record, status, at)
    if status == Status.CANCELLED:
        messages.success(request, f"{record} is cancelled.")
    return redirect(record)


@requires(Role.DISPATCHER)
@require_POST
def record_failure(request: MemberRequest, id: UUID) -> HttpResponse:
    record, form = get_object_or_404(Request, pk=id), FailureForm(request.POST)
    if (action := request.POST.get("action", "")) not in list(Action):
        raise Refused("Say whether the pickup or the delivery failed.")
    at = form.time(*reports.planned_for(record, action))
    reports.fail(record, action, form.cleaned_data["reason"], at, form.cleaned_data["note"])
    return redirect(record)


@requires(Role.DISPATCHER)
@require_POST
def follow_up(request: MemberRequest, id: UUID) -> HttpResponse:
    record = get_object_or_404(Request, pk=id)
    decide = follow_ups.send_back if "return" in request.POST else follow_ups.try_again
    decide(record, **cleaned(FollowUpForm(request.POST)))
    return redirect(record)


@requires(Role.DISPATCHER)
@require_POST
def correct(request: MemberRequest, id: UUID) -> HttpResponse:
    record, form = get_object_or_404(Request, pk=id), TimeForm(request.POST)
    text = request.POST.get("number", "")
    number = int(text[:18]) if text.isdecimal() else 0
    [entry, *_] = corrections.report_of(Timeline.of(record), number)
    if "undo" in request.POST:
        at = None
    elif form.checked()["at"]:
        at = form.time(entry.place or record.origin, corrections.planned_for(record, entry))
    else:
        raise Refused("Give the right time.")
    corrections.correct(record, number, at)
    messages.success(request, "The time is corrected." if at else "The report is undone.")
    return redirect(record.parent or record)


@requires(Role.DISPATCHER)
@require_POST
def split(request: MemberRequest, id: UUID) -> HttpResponse:
    splitting.split(record := get_object_or_404(Request, pk=id), *SplitForm(request.POST).wish())
    return redirect(record)


@requires(Role.DISPATCHER)
@require_POST
def join(request: MemberRequest, id: UUID) -> HttpResponse:
    splitting.join(reports.only(record := get_object_or_404(Request, pk=id)))
    return redirect(record)


@requires(Role.DISPATCHER)
@require_POST
def unplan(request: MemberRequest, id: UUID) -> HttpResponse:
    splitting.take_off_plan(leg := get_object_or_404(Request, pk=id))
    return redirect(leg.parent or leg)
