from django.http import HttpResponse
from django.shortcuts import redirect, render

from dashboards.figures import margins as charts
from dashboards.figures.style import as_data
from planning.accounts import reports
from planning.accounts.forms import GroupForm
from planning.accounts.reports import By, Period
from planning.accounts.views import page_of
from planning.carriers.access import MemberRequest, requires
from planning.carriers.models import Role
from planning.records.report_forms import cleaned


@requires(Role.VIEWER)
def margins(request: MemberRequest) -> HttpResponse:
    if not request.membership.sees_prices:
        return redirect("reports:fleet")
    asked = cleaned(GroupForm(request.GET))
    by, period = asked["by"], Period.of(**asked)
    rows = reports.margins(by, period)
    chart = charts.by_week if by == By.WEEK else charts.extremes
    known = [row for row in rows if row.known]
    context = {
        "by": by,
        "groupings": By.choices,
        "period": period,
        "total": reports.total(rows),
        "page": page_of(request, rows),
        "chart": known and as_data(chart(known, request.carrier.currency)),
    }
    return render(request, "dashboards/margins.html", context)
