import math
from collections import Counter
from statistics import fmean
from typing import Any
from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render

from dashboards.figures import express as figures
from dashboards.figures.networks import flow_map
from dashboards.figures.style import as_data
from planning.carriers.access import MemberRequest, requires
from planning.carriers.models import Role
from planning.express.batch import Aim
from planning.express.current_plan import standing
from planning.express.inputs import PLANNER_KEY
from planning.express.learning import own_history
from planning.express.results import Cause, ExpressPlan, Verdict
from planning.network.editing import places_of
from planning.network.models import PastLeg, PastLoad
from planning.runs.models import Run
from planning.tables.folding import fold
from planning.tables.places import Places

MAX_BOTTLENECKS = 10
CAUSES = {
    Cause.NO_PATH: "no path",
    Cause.NO_DEPARTURE: "no departure in time",
    Cause.NO_SPACE: "no space",
    Cause.LOST: "its route lost since",
}


@requires(Role.VIEWER)
def plan(request: MemberRequest, id: UUID) -> HttpResponse:
    run = Run.with_result(id, PLANNER_KEY)
    planned, changed = standing(run)
    given, plan, places = run.typed_input, planned.plan, Places(planned.locations)
    scarce = sorted(
        (m for m in plan.movements if m.worth_of_100_kg > 0.005), key=lambda m: -m.worth_of_100_kg
    )
    drawn = {
        "map": flow_map(((m.origin, m.destination, m.load_kg) for m in plan.movements), places),
        "loads": figures.load_factors(plan),
        "lengths": figures.path_lengths(plan) if plan.routed else None,
        "familiarity": figures.familiarity_curve(plan.familiarity_curve)
        if plan.familiarity_curve
        else None,
        "risk": figures.risk_curve(plan.risk_curve) if plan.risk_curve else None,
    }
    context = {
        "run": run,
        "plan": plan,
        "changed": len(changed),
        "total": len(given.shipments),
        "unit": "h" if given.options.settings.aim == Aim.HOURS else given.currency,
        "bottlenecks": [
            (m, places[m.origin], places[m.destination]) for m in scarce[:MAX_BOTTLENECKS]
        ],
        **_indicators(plan),
        **{name: as_data(figure) for name, figure in drawn.items() if figure is not None},
    }
    return render(request, "dashboards/express.html", context)


def _indicators(plan: ExpressPlan) -> dict[str, Any]:
    known = [entry.is_on_usual_path for entry in plan.routed if entry.is_on_usual_path is not None]
    verdicts = []
    for verdict in (Verdict.BETTER, Verdict.EQUAL, Verdict.WORSE):
        reasons = Counter(entry.why for entry in plan.routed if entry.verdict == verdict)
        verdicts.append(
            (
                verdict,
                reasons.total(),
                [(why, count) for why, count in reasons.most_common() if why],
            )
        )
    return {
        "late": sum(entry.is_late for entry in plan.routed),
        "mean_hours": fmean(entry.hours for entry in plan.routed) if plan.routed else None,
        "usual_share": fmean(known) if known else None,
        # Rounded up, since the page promises "no more than".
        "gap": math.ceil(1000 * max(0, 1 - plan.lower_bound / plan.objective) - 1e-6) / 1000
        if plan.objective
        else 0,
        "causes": Counter(CAUSES[entry.cause] for entry in plan.unserved).most_common(),
        "verdicts": verdicts if any(count for _, count, _ in verdicts) else (),
    }


@requires(Role.VIEWER)
def shipments(request: MemberRequest, id: UUID) -> HttpResponse:
    run = Run.with_result(id, PLANNER_KEY)
    planned, changed = standing(run)
    plan, places = planned.plan, Places(planned.locations)
    given = {shipment.reference: shipment for shipment in run.typed_input.shipments}
    wanted = fold(request.GET.get("search", "").strip())
    groups: dict[str, Any] = {
        "unserved": plan.unserved,
        "late": [entry for entry in plan.routed if entry.is_late],
    }
    everything: list[Any] = [*plan.unserved, *plan.routed]
    groups["changed"] = [entry for entry in everything if entry.reference in changed]
    entries = groups.get(request.GET.get("show", ""), everything)

    def words(entry: Any) -> str:
        ends = (
            places[given[entry.reference].origin].label,
            places[given[entry.reference].destination].label,
        )
        services = (plan.movements[index].service for index in getattr(entry, "legs", ()))
        return fold(" ".join((entry.reference, *ends, *services)))

    found = [entry for entry in entries if wanted in words(entry)] if wanted else entries
    page = Paginator(found, 50).get_page(request.GET.get("page"))
    rows = [
        {
            "entry": entry,
            "is_changed": entry.reference in changed,
            "shipment": (shipment := given[entry.reference]),
            "origin": places[shipment.origin],
            "destination": places[shipment.destination],
            "legs": [
                (leg := plan.movements[index], places[leg.origin])
                for index in getattr(entry, "legs", ())
            ],
        }
        for entry in page
    ]
    return render(
        request, "dashboards/express_shipments.html", {"run": run, "page": page, "rows": rows}
    )


@requires(Role.VIEWER)
def history(request: MemberRequest) -> HttpResponse:
    places = places_of()
    learned = own_history(places)
    facilities = [places[code] for code in sorted(learned.facilities)]
    chosen = next(
        (f for f in facilities if f.code == request.GET.get("facility")),
        next(iter(facilities), None),
    )
    minutes = learned.processing_minutes(chosen.code) if chosen else None
    context = {
        "facilities": facilities,
        "chosen": chosen,
        "heatmap": None if minutes is None else as_data(figures.processing_times(minutes)),
        "leg_count": PastLeg.objects.count(),
        "load_count": PastLoad.objects.count(),
    }
    return render(request, "dashboards/express_history.html", context)
