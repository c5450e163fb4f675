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
from planning.consolidation import acceptance, load_lists, policies, yard
from planning.consolidation.forms import DayForm, FitForm, TrainingForm
from planning.consolidation.inputs import LOAD_LIST_KEY, TRAINING_KEY
from planning.consolidation.models import Corridor, Sailing
from planning.consolidation.results import Way
from planning.runs.models import Run

SAILINGS_SHOWN = 60
MOVES = {Way.LOAD: "Load", Way.HOLD: "Hold", Way.TRUCK: "Truck"}


@requires(Role.VIEWER)
def corridor(request: MemberRequest, id: UUID) -> HttpResponse:
    found = get_object_or_404(Corridor, pk=id)
    terms, training = found.terms(), policies.in_force(found)
    day, arrivals = yard.next_day_to_plan(terms), terms.problem.arrivals
    containers = yard.containers(terms, day)
    waiting = Counter(container.request.destination for container in containers)
    sailings = list(Sailing.objects.filter(corridor=found)[:SAILINGS_SHOWN])
    room, moved = sum(s.capacity for s in sailings), sum(s.loaded + s.trucked for s in sailings)
    drawn = {
        "map": figures.terminal_map(
            terms, {"Open containers": {code: waiting[code] for code in terms.problem.names}}
        ),
        "per_day": figures.shares(arrivals.freights_per_day, "Containers booked a day"),
        "release": figures.shares(arrivals.release_days, "Days until ready"),
        "window": figures.shares(arrivals.window_days, "Days it can wait"),
    }
    if sailings:
        drawn |= {"fill": figures.fill(sailings), "costs": figures.costs(sailings, terms.currency)}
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
        "overdue": sum(container.is_overdue for container in containers),
        "days_shown": len(sailings),
        "mean_fill": sum(s.loaded for s in sailings) / room if room else None,
        "unit_cost": sum(s.trip_cost + s.truck_cost for s in sailings) / moved if moved else None,
        "runs": found.runs()[:5],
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
    rows = list(_rows(run))
    context = {
        "run": run,
        "plan": plan,
        "terms": terms,
        "sails": terms.sails_on(given.day),
        "corridor": Corridor.objects.filter(pk=terms.id).first(),
        "rows": {way.value: [row for row in rows if row["entry"].way == way] for way in Way},
        "overdue": [entry.reference for entry in plan.entries if entry.is_overdue],
        "extra": plan.costs.in_all - plan.advised_costs.in_all,
        "can_move": request.membership.can_plan and not run.accepted_at,
        "map": as_data(figures.terminal_map(terms, groups)),
    }
    return render(request, "dashboards/load_list.html", context)


def _weekdays(days: Sequence[int]) -> str:
    return "every day" if len(days) == len(day_abbr) else ", ".join(day_abbr[day] for day in days)


def _rows(run: Run) -> Iterator[dict[str, Any]]:
    given, gone = run.typed_input, acceptance.cancelled_since(run)
    places, order = given.corridor.places, given.corridor.problem.names
    pairs = zip(run.typed_result.entries, given.containers, strict=True)
    for entry, container in sorted(pairs, key=lambda pair: order.index(pair[0].terminal)):
        obstacles = {way: load_lists.obstacle_to(way, container, given) for way in MOVES}
        yield {
            "entry": entry,
            "container": container,
            "place": places[entry.terminal],
            "obstacle": obstacles[Way.LOAD],
            "is_cancelled": entry.reference in gone,
            "moves": [(w.value, MOVES[w]) for w in MOVES if w != entry.way and not obstacles[w]],
        }
