"""Training a corridor's policy, and which one is in force."""

from enum import StrEnum

from django.contrib.auth.models import User

from planning.carriers.errors import Refused
from planning.runs import services as runs
from planning.runs.models import Run

from .inputs import TRAINING_KEY, Terms, Training
from .models import Corridor

MAX_ITERATIONS = 10_000


class Status(StrEnum):
    UNTRAINED = "untrained"
    STALE = "stale"
    SIMPLE = "simple"
    TRAINED = "trained"


WHY_SIMPLE = {
    Status.UNTRAINED: "No policy has been trained and accepted for this corridor.",
    Status.STALE: "The policy is stale: the corridor has changed since it was trained.",
    Status.SIMPLE: "Training found nothing better than the simple rule for this corridor.",
}


def start_training(training: Training, by: User | None, seed: int = 0) -> Run:
    return runs.start(TRAINING_KEY, f"Policy for {training.corridor.name}", training, seed, by)


def in_force(corridor: Corridor) -> Run | None:
    """The training that was accepted last."""
    accepted = corridor.runs().filter(planner_key=TRAINING_KEY).exclude(accepted_at=None)
    return accepted.order_by("-accepted_at").first()


def is_stale(training: Run, corridor: Terms) -> bool:
    """A new name or departure time changes nothing that a policy has learned."""
    return bool(training.typed_input.corridor.problem != corridor.problem)


def status(training: Run | None, corridor: Terms) -> Status:
    if training is None:
        return Status.UNTRAINED
    if is_stale(training, corridor):
        return Status.STALE
    return Status.TRAINED if training.typed_result.is_recommended else Status.SIMPLE


def accept(run: Run) -> None:
    if is_stale(run, corridor_of(run).terms()):
        raise Refused("The corridor has changed since this policy was trained. Train again.")


def corridor_of(run: Run) -> Corridor:
    terms: Terms = run.typed_input.corridor
    if corridor := Corridor.objects.filter(pk=terms.id).first():
        return corridor
    raise Refused(f"The corridor {terms.name} has been deleted.")
