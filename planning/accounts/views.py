"""Invoicing, and the reports that need no chart."""

from itertools import groupby
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from planning.carriers.access import MemberRequest, requires
from planning.carriers.models import Role
from planning.network.models import Request
from planning.records.report_forms import cleaned
from planning.tables.cents import from_cents

from . import following, invoicing, promises, reports, wording
from .forms import CustomerForm, GroupForm, PeriodForm
from .invoicing import Choice
from .models import Export
from .reports import Period

ROWS = 100


def page_of(request: MemberRequest, rows: Any) -> Page[Any]:
    return Paginator(rows, ROWS).get_page(request.GET.get("page"))


@requires(Role.VIEWER, prices=True)
def to_invoice(request: MemberRequest) -> HttpResponse:
    choice = Choice(**cleaned(CustomerForm(request.GET)))
    lines, customers = invoicing.lines_due(choice), []
    for name, group in groupby(lines, lambda line: line.customer):
        own = list(group)
        customers.append(
            {
                "name": name,
                "account": own[0].account,
                "lines": len(own),
                "corrections": sum(line.is_correction for line in own),
                "unproved": sum(not line.has_proof and not line.is_correction for line in own),
                "amount": from_cents(sum(line.cents for line in own)),
            }
        )
    context = {
        "period": choice,
        "customer": choice.customer,
        "customers": customers,
        "page": page_of(request, lines),
        "amount": from_cents(sum(line.cents for line in lines)),
        "is_cut_short": len(lines) >= invoicing.MOST_LINES,
        "seen": invoicing.fingerprint(lines),
        "unpriced": invoicing.unpriced().filter(account__ended_on__isnull=False).count(),
    }
    return render(request, "accounts/to_invoice.html", context)


@requires(Role.DISPATCHER, prices=True)
@require_POST
def export(request: MemberRequest) -> HttpResponse:
    choice = Choice(**cleaned(CustomerForm(request.GET)))
    done = invoicing.export(choice, request.user, request.POST.get("seen", ""))
    messages.success(request, f"{done} is ready to download. Its lines will not come again.")
    return redirect("invoicing:exports")


@requires(Role.VIEWER, prices=True)
def exports(request: MemberRequest) -> HttpResponse:
    return render(
        request, "accounts/exports.html", {"page": page_of(request, Export.objects.all())}
    )


@requires(Role.VIEWER, prices=True)
def export_file(request: MemberRequest, id: UUID, extension: str) -> HttpResponse:
    return invoicing.file_of(get_object_or_404(Export, pk=id), extension, request)


@requires(Role.VIEWER, prices=True)
def unpriced(request: MemberRequest) -> HttpResponse:
    page = page_of(request, invoicing.unpriced())
    rows = [(order, wording.why_unpriced(order)) for order in page]
    return render(request, "accounts/unpriced.html", {"page": page, "rows": rows})


@requires(Role.DISPATCHER, prices=True)
@require_POST
def price_again(request: MemberRequest, id: UUID) -> HttpResponse:
    order = get_object_or_404(Request, pk=id).whole
    following.price_anew(Request.objects.filter(pk=order.pk))
    messages.success(request, f"{order} is priced by the rates as they now stand.")
    return redirect(order)


@requires(Role.VIEWER, prices=True)
def orders(request: MemberRequest) -> HttpResponse:
    asked = cleaned(GroupForm(request.GET))
    period = Period.of(**asked)
    page = page_of(request, reports.orders(asked["by"], asked["name"], period))
    return render(request, "accounts/orders.html", {**asked, "period": period, "page": page})


@requires(Role.VIEWER)
def fleet(request: MemberRequest) -> HttpResponse:
    period = Period.of(**cleaned(PeriodForm(request.GET)))
    return render(
        request, "accounts/fleet.html", {"period": period, "fleet": reports.fleet(period)}
    )


@requires(Role.VIEWER)
def emissions(request: MemberRequest) -> HttpResponse:
    asked = cleaned(CustomerForm(request.GET))
    period, customer = Period.of(**asked), asked["customer"]
    rows = reports.emissions(period, customer)
    context = {"period": period, "customer": customer, "method": wording.EMISSIONS_METHOD}
    if customer is None:
        context["page"] = page_of(request, rows)
    else:
        found = reports.ended(period, customer).select_related("request").order_by("day", "pk")
        context |= {"page": page_of(request, found), "total": next(iter(rows), None)}
    return render(request, "accounts/emissions.html", context)


@requires(Role.VIEWER)
def emissions_file(request: MemberRequest, extension: str) -> HttpResponse:
    asked = cleaned(CustomerForm(request.GET))
    return reports.emissions_file(Period.of(**asked), asked["customer"], extension)


@requires(Role.VIEWER)
def promised(request: MemberRequest) -> HttpResponse:
    period = Period.of(**cleaned(PeriodForm(request.GET)))
    context = {"period": period, "promises": promises.of(period)}
    return render(request, "accounts/promises.html", context)
