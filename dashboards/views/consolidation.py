from calendar import day_abbr
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any
from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from dashboards.figures import consolidation as figures
from dashboards.figures.style import as_data
from planning.carriers.access import MemberRequest, requires
from planning.carriers.models import Role
from planning.consolidation import load_lists, policies, sailings, yard
from planning.consolidation.forms import DayForm, FitForm, TrainingForm
from planning.consolidation.inputs import LOAD_LIST_KEY, TRAINING_KEY
from planning.consolidation.models import Corridor, Sailing
from planning.consolidation.results import Costs, Way
from planning.consolidation.sheets import lateness
from planning.network.models import Location
from planning.runs import clock
from planning.runs.models import Run
from planning.scheduled.voyages import End

SAILINGS_SHOWN = 60
MOVES = {Way.LOAD: "Load", Way.HOLD: "Hold", Way.TRUCK: "Truck"}


@requires(Role.VIEWER)
def corridor(request: MemberRequest, id: UUID) -> HttpResponse:
    found = get_object_or_404(Corridor, pk=id)
    terms, training = found.terms(), policies.in_force(found)
    day, arrivals = yard.next_day_to_plan(terms), terms.problem.arrivals
    containers = yard.containers(terms, day)
    waiting = Counter(container.request.destination for container in containers)
    days = list(
        Sailing.objects.filter(corridor=found).select_related("corridor__origin")[:SAILINGS_SHOWN]
    )
    room, moved = sum(s.capacity for s in days), sum(s.loaded + s.trucked for s in days)
    drawn = {
        "map": figures.terminal_map(
            terms, {"Open containers": {code: waiting[code] for code in terms.problem.names}}
        ),
        "per_day": figures.shares(arrivals.freights_per_day, "Containers booked a day"),
        "release": figures.shares(arrivals.release_days, "Days until ready"),
        "window": figures.shares(arrivals.window_days, "Days it can wait"),
    }
    if days:
        drawn |= {"fill": figures.fill(days), "costs": figures.costs(days, terms.currency)}
    latest = found.runs().filter(planner_key=TRAINING_KEY).first()
    context = {
        "corridor": found,
        "terms": terms,
        "terminals": [(t, waiting[t.location.code]) for t in found.terminals()],
        "sailing_days": _weekdays(terms.problem.sailing_days),
        "booking_days": _weekdays(arrivals.weekdays),
        "day": day,
        "day_form": DayForm(initial={"day": day}),
        "training_form": TrainingForm(),
        "fit_form": FitForm(),
        "training": training,
        "status": policies.status(training, terms),
        "pending": latest if latest and (latest.is_active or latest.state == "proposal") else None,
        "waiting": len(containers),
        "urgent": sum(not container.can_wait for container in containers),
        "overdue": sum(clock.has_left(container.request.due) for container in containers),
        "days_shown": len(days),
        "mean_fill": sum(s.loaded for s in days) / room if room else None,
        "unit_cost": sum(s.trip_cost + s.truck_cost for s in days) / moved if moved else None,
        "runs": found.runs()[:5],
        "afloat": [s for s in days if s.run_id and s.loaded and not s.arrived_at][:10],
        **{name: as_data(figure) for name, figure in drawn.items()},
    }
    return render(request, "dashboards/corridor.html", context)


@requires(Role.VIEWER)
def policy(request: MemberRequest, id: UUID) -> HttpResponse:
    run = Run.with_result(id, TRAINING_KEY)
    result, terms = run.typed_result, run.typed_input.corridor
    found = Corridor.objects.filter(pk=terms.id).first()
    context = {
        "run": run,
        "policy": result,
        "records": [result.record, *result.rivals],
        "currency": terms.currency,
        "corridor": found,
        "is_stale": found and policies.is_stale(run, found.terms()),
        "is_in_force": found and policies.in_force(found) == run,
        "comparison": as_data(figures.comparison(result, terms.currency)),
        "convergence": result.curve and as_data(figures.convergence(result, terms.currency)),
    }
    return render(request, "dashboards/policy.html", context)


@requires(Role.VIEWER)
def load_list(request: MemberRequest, id: UUID) -> HttpResponse:
    run = Run.with_result(id, LOAD_LIST_KEY)
    given, plan, terms = run.typed_input, run.typed_result, run.typed_input.corridor
    loaded, held = (Counter(e.terminal for e in plan.going(way)) for way in (Way.LOAD, Way.HOLD))
    passed = {code: held[code] for code in terms.problem.names if code not in loaded}
    groups = {"Stops (loaded)": loaded, "No stop (held)": passed}
    rows, sailing = list(_rows(run)), Sailing.objects.filter(run_id=run.pk).first()
    context = {
        "run": run,
        "plan": plan,
        "terms": terms,
        "sails": terms.sails_on(given.day),
        "corridor": Corridor.objects.filter(pk=terms.id).first(),
        "rows": {way.value: [row for row in rows if row["entry"].way == way] for way in Way},
        "has_sailed": given.has_sailed,
        "sailing": sailing,
        "costs": Costs(float(sailing.trip_cost), float(sailing.truck_cost), 0)
        if sailing
        else plan.costs,
        "stops": len(
            {r["place"] for r in rows if r["entry"].way == Way.LOAD and not r["is_cancelled"]}
        ),
        "overdue": [row["entry"].reference for row in rows if row["lateness"] == "overdue"],
        "extra": plan.costs.in_all - plan.advised_costs.in_all,
        "can_move": request.membership.can_plan and run.is_undecided,
        "map": as_data(figures.terminal_map(terms, groups)),
    }
    if sailing and sailing.loaded:
        zone, waiting = sailing.corridor.origin.zone, sailings.aboard(sailing)
        context["ends"] = [
            (End.DEPARTURE, sailing.departed_at, sailing.departs, zone),
            (End.ARRIVAL, sailing.arrived_at, sailing.arrives, zone),
        ]
        context["terminals"] = Location.objects.filter(pk__in=waiting.values("destination"))
    return render(request, "dashboards/load_list.html", context)


def _weekdays(days: Sequence[int]) -> str:
    return "every day" if len(days) == len(day_abbr) else ", ".join(day_abbr[day] for day in days)


def _rows(run: Run) -> Iterator[dict[str, Any]]:
    given, gone = run.typed_input, sailings.dropped_from(run)
    places, order = given.corridor.places, given.corridor.problem.names
    pairs = zip(run.typed_result.entries, given.containers, strict=True)
    for entry, container in sorted(pairs, key=lambda pair: order.index(pair[0].terminal)):
        obstacles = {way: load_lists.obstacle_to(way, container, given) for way in MOVES}
        yield {
            "entry": entry,
            "container": container,
            "place": places[entry.terminal],
            "obstacle": obstacles[Way.LOAD],
            "lateness": lateness(run, container),
            "is_cancelled": entry.reference in gone,
            "moves": [(w.value, MOVES[w]) for w in MOVES if w != entry.way and not obstacles[w]],
        }
