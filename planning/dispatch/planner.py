"""A replanning and a replay as kinds of run."""

from planning.carriers.errors import Refused
from planning.formats import counted, money, percent
from planning.routes.sheets import sheets as route_sheets
from planning.runs.planners import Job, Planner
from planning.solvers.control import StoppingRule

from . import acceptance, sheets
from .engine.proposing import propose
from .engine.replaying import Replayed, WhatIf, play
from .engine.snapshot import Proposal, Snapshot

REPLANNING_SECONDS = 1.0
REPLANNING_ITERATIONS = 20_000


def warm_up() -> None:
    from planning.solvers.dispatch import replanning

    replanning.warm_up()


def _replan(snapshot: Snapshot, job: Job) -> Proposal:
    job.phase = "Replanning"
    stop = StoppingRule(REPLANNING_SECONDS, REPLANNING_ITERATIONS, job.interrupt)
    return propose(snapshot, stop, seed=job.seed, on_progress=job.report)


def _summarise_proposal(proposal: Proposal) -> str:
    parts = [counted(len(proposal.changes), "change")]
    if proposal.plan.subcontracted:
        parts.append(f"{len(proposal.plan.subcontracted)} subcontracted")
    if proposal.plan.unserved:
        parts.append(f"{len(proposal.plan.unserved)} left waiting")
    return ", ".join(parts)


def _replay(what_if: WhatIf, job: Job) -> Replayed:
    job.phase = "Replaying the day"
    stop = StoppingRule(iterations=what_if.iterations, interrupt=job.interrupt)
    replayed = play(what_if, stop, job.seed, on_progress=job.report)
    if job.interrupt.is_set():
        raise Refused("The replay was stopped, and half a replay would not compare with others.")
    return replayed


REPLAN = Planner(
    key="dispatch",
    label="Live dispatch",
    input_type=Snapshot,
    result_type=Proposal,
    solve=_replan,
    summarise=_summarise_proposal,
    warm_up=warm_up,
    start_page="dashboards:board",
    result_page="dashboards:proposal",
    accept=acceptance.accept,
    accept_by=lambda snapshot, proposal: snapshot.expires_at,
    is_quick=lambda snapshot: True,
    sheets=lambda run: route_sheets(run.typed_input.workload, run.typed_result.plan),
)
REPLAY = Planner(
    key="replay",
    label="What if",
    input_type=WhatIf,
    result_type=Replayed,
    solve=_replay,
    summarise=lambda r: f"{percent(r.punctuality)} on time, cost {money(r.costs.total)}",
    warm_up=warm_up,
    start_page="dispatch:what_if",
    result_page="dashboards:replay",
    sheets=lambda run: sheets.of_replay(run.typed_result, run.carrier.zone),
)
