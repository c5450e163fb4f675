from datetime import timedelta
from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from exchange import jobs, services
from exchange.forms import JobBidForm, JobForm
from exchange.models import Round
from planning.carriers.access import MemberRequest, requires
from planning.carriers.errors import Refused
from planning.carriers.forms import submitted
from planning.carriers.models import Role
from planning.network.models import Request
from planning.records.report_forms import cleaned
from planning.runs import clock


@requires(Role.DISPATCHER)
def offer(request: MemberRequest, id: UUID) -> HttpResponse:
    record = get_object_or_404(Request, pk=id)
    form = JobForm(submitted(request), initial={"until": clock.now() + timedelta(minutes=30)})
    if form.is_valid():
        try:
            return redirect(jobs.offer(request=record, **form.cleaned_data, by=request.user))
        except Refused as refusal:
            form.add_error(None, str(refusal))
    return render(request, "exchange/offer_job.html", {"record": record, "form": form})


@requires(Role.VIEWER)
def detail(request: MemberRequest, id: UUID) -> HttpResponse:
    job = get_object_or_404(Round.visible(is_job=True), pk=id)
    context = {"view": jobs.View.of(job), "job": job, "form": JobBidForm()}
    return render(request, "exchange/job.html", context | {"awaits": job.awaits(job.own_seat())})


@requires(Role.DISPATCHER)
@require_POST
def answer(request: MemberRequest, id: UUID) -> HttpResponse:
    job = get_object_or_404(Round.visible(is_job=True), pk=id)
    if "award" in request.POST:
        jobs.award_now(job, request.user)
    elif "cancel" in request.POST:
        services.cancel(job, request.user)
    else:
        price = None if "pass" in request.POST else cleaned(JobBidForm(request.POST))["price"]
        jobs.bid(job, price, request.user)
    return redirect(job)
