"""What makes a coalition last: each partner's rules, the standing round, trials and months."""

from datetime import timedelta
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from exchange import coalitions, payments, standing_rounds, statements, trials
from exchange.forms import MonthForm, RulesForm, StandingForm, TrialForm
from exchange.models import Coalition, StandingRound
from planning.carriers.access import MemberRequest, requires
from planning.carriers.errors import Refused
from planning.carriers.forms import submitted
from planning.carriers.models import Role
from planning.fleet import days
from planning.records.report_forms import cleaned


def _joined(id: UUID) -> Coalition:
    return get_object_or_404(Coalition.joined(), pk=id)


@requires(Role.OWNER)
def rules(request: MemberRequest, id: UUID) -> HttpResponse:
    coalition = _joined(id)
    form = RulesForm(submitted(request), coalition.partners.get(carrier=request.carrier))
    if form.is_valid():
        coalitions.set_rules(coalition, request.user, **form.cleaned_data)
        messages.success(request, "Your rules are saved.")
        return redirect(coalition)
    return render(request, "exchange/rules.html", {"coalition": coalition, "form": form})


@requires(Role.OWNER)
def standing_round(request: MemberRequest, id: UUID) -> HttpResponse:
    coalition = _joined(id)
    if "end" in request.POST:
        standing_rounds.end(coalition, request.user)
        return redirect(coalition)
    present = StandingRound.objects.filter(coalition=coalition).first()
    form = StandingForm(submitted(request), present or StandingRound())
    if form.is_valid():
        try:
            standing_rounds.arrange(coalition, request.user, **form.cleaned_data)
            return redirect(coalition)
        except Refused as refusal:
            form.add_error(None, str(refusal))
    context = {"coalition": coalition, "form": form, "present": present}
    return render(request, "exchange/standing.html", context)


@requires(Role.DISPATCHER)
def trial(request: MemberRequest, id: UUID) -> HttpResponse:
    coalition, yesterday = _joined(id), days.today() - timedelta(days=1)
    form = TrialForm(
        submitted(request), initial={"since": yesterday - timedelta(days=6), "until": yesterday}
    )
    if form.is_valid():
        try:
            trials.start(coalition, **form.cleaned_data, by=request.user)
            return redirect("exchange:trial", id)
        except Refused as refusal:
            form.add_error(None, str(refusal))
    context = {"coalition": coalition, "form": form, "results": trials.results(coalition)}
    return render(request, "exchange/trial.html", context)


@requires(Role.VIEWER)
def month(request: MemberRequest, id: UUID, extension: str = "") -> HttpResponse:
    day = cleaned(MonthForm(request.GET))["month"] or days.today()
    shown = payments.Month.of(get_object_or_404(Coalition.ever_joined(), pk=id), day)
    if extension:
        return statements.export_month(shown, extension)
    return render(request, "exchange/month.html", {"month": shown})
