"""The dispatcher's pages: the roster, drivers' links, and reports to look at."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from planning.carriers.access import MemberRequest, requires
from planning.carriers.downloads import download
from planning.carriers.errors import Refused
from planning.carriers.models import Role
from planning.dispatch.forms import asked_day
from planning.network.models import Driver
from planning.records.report_forms import cleaned
from planning.runs.models import Run

from . import planner, reports, roster, services, wording
from .engine import rules
from .models import Report
from .roster import WEEK, Week


def _week_url(day: date) -> str:
    return reverse("roster:week", query={"day": day})


@requires(Role.VIEWER)
def week(request: MemberRequest) -> HttpResponse:
    shown = Week(asked_day(request.GET))
    context = {
        "week": shown,
        "rows": list(_rows(shown)),
        "vacancies": [entry for entry in shown.entries if not entry.work.driver],
        "faulty": [entry for entry in shown.entries if entry.faults],
        "around": [shown.monday - WEEK, shown.monday + WEEK],
    }
    return render(request, "drivers/roster.html", context)


def _rows(shown: Week) -> Iterator[dict[str, Any]]:
    for name, driver in shown.drivers.items():
        own = [entry for entry in shown.entries if entry.work.driver == name]
        cells = [
            {
                "entries": [entry for entry in own if entry.work.day == day],
                "is_out": any(day in entry.work.days[1:] for entry in own),
                "is_absent": driver.is_absent(day),
                "is_off": not driver.works_on(day),
            }
            for day in shown.days
        ]
        yield {
            "driver": shown.records[name],
            "cells": cells,
            "worked": timedelta(minutes=sum(entry.work.minutes for entry in own)),
            "most": rules.most_minutes(driver) / 60,
        }


@requires(Role.VIEWER)
def export(request: MemberRequest, extension: str) -> HttpResponse:
    shown = Week(asked_day(request.GET))
    sheets = planner.sheets(entry.work for entry in shown.entries)
    return download(f"roster-{shown.monday}", extension, sheets)


@requires(Role.DISPATCHER)
@require_POST
def fill(request: MemberRequest) -> HttpResponse:
    return redirect(planner.start(request.user, asked_day(request.POST)))


@requires(Role.VIEWER)
def proposal(request: MemberRequest, id: UUID) -> HttpResponse:
    run = Run.with_result(id, planner.PLANNER.key)
    context = {"run": run, "roster": run.typed_result, "back": _week_url(run.typed_input.monday)}
    return render(request, "drivers/proposal.html", context)


@requires(Role.DISPATCHER)
def choose(request: MemberRequest) -> HttpResponse:
    day, vehicle = asked_day(request.GET), request.GET.get("vehicle", "")
    if request.method == "POST":
        choice = {"fixed": "fixed" in request.POST, "confirmed": "confirmed" in request.POST}
        roster.choose(day, vehicle, request.POST.get("driver", ""), request.user, **choice)
        return redirect(_week_url(day))
    shown = Week(day)
    work, own = shown.work_named(vehicle, day), rules.by_driver(shown.works)
    options = [
        (name, [wording.of_fault(o, row, work) for o in rules.obstacles(row, work, own[name])])
        for name, row in shown.drivers.items()
    ]
    options.sort(key=lambda option: len(option[1]))
    context = {"work": work, "options": options, "back": _week_url(day)}
    return render(request, "drivers/choose.html", context)


class LinkForm(forms.Form):
    days = forms.IntegerField(label="Days", min_value=1, max_value=366)


@requires(Role.DISPATCHER)
@require_POST
def link(request: MemberRequest, id: UUID) -> HttpResponse:
    driver = get_object_or_404(Driver, pk=id)
    if "revoke" in request.POST:
        services.revoke_link(driver, request.user)
        messages.success(request, f"The link of {driver} no longer works.")
    else:
        services.give_link(driver, cleaned(LinkForm(request.POST))["days"], request.user)
    return redirect(driver)


@requires(Role.VIEWER)
def report_list(request: MemberRequest) -> HttpResponse:
    shows_all = "all" in request.GET
    found = Report.objects.order_by("-created_at") if shows_all else reports.to_see()
    page = Paginator(found.select_related("request", "proof"), 50).get_page(request.GET.get("page"))
    return render(request, "drivers/reports.html", {"page": page, "shows_all": shows_all})


@requires(Role.DISPATCHER)
@require_POST
def settle(request: MemberRequest, id: UUID) -> HttpResponse:
    report = get_object_or_404(Report, pk=id)
    if "record" in request.POST:
        reports.record_anyway(report)
        messages.success(request, f"The report on {report.reference} is recorded.")
    elif "seen" in request.POST:
        reports.mark_seen(Report.objects.filter(pk=id))
    else:
        raise Refused("Choose what to do with the report.")
    return redirect("roster:reports")
