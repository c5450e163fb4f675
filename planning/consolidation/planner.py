"""Training a policy and making a load list, as kinds of run."""

from planning.carriers.errors import Refused
from planning.formats import gain
from planning.runs.planners import Job, Planner
from planning.solvers.consolidation.problem import TooLarge

from . import acceptance, load_lists, policies, sheets
from .inputs import LOAD_LIST_KEY, TRAINING_KEY, Day, Training
from .results import LoadList, Policy


def warm_up() -> None:
    from planning.solvers.consolidation import training

    training.warm_up()


def train(given: Training, job: Job) -> Policy:
    from .engine.comparing import train_and_compare

    def announce(phase: str) -> None:
        job.phase = phase

    try:
        return train_and_compare(given, job.seed, job.interrupt, job.report, announce)
    except TooLarge as error:
        raise Refused(f"{error} Train by simulation instead, which suits any size.") from error


def summarise_policy(policy: Policy) -> str:
    if not policy.is_recommended:
        return "No better than the simple rule, which is recommended"
    return f"{gain(policy.saved_share).capitalize()} cheaper than the simple rule"


def decide(given: Day, job: Job) -> LoadList:
    job.phase = "Choosing the load"
    return load_lists.desk(given).advise()


TRAINING = Planner(
    key=TRAINING_KEY,
    label="Consolidation policy",
    input_type=Training,
    result_type=Policy,
    solve=train,
    summarise=summarise_policy,
    warm_up=warm_up,
    start_page="consolidation:home",
    result_page="dashboards:policy",
    accept=policies.accept,
    withdraw=lambda run: None,  # Being accepted is all that puts a policy in force.
    sheets=sheets.of_policy,
    is_in_use=lambda run: run.accepted_at is not None,
)

LOAD_LIST = Planner(
    key=LOAD_LIST_KEY,
    label="Consolidation",
    input_type=Day,
    result_type=LoadList,
    solve=decide,
    summarise=load_lists.summarise,
    warm_up=warm_up,
    start_page="consolidation:home",
    result_page="dashboards:load_list",
    accept=acceptance.accept,
    withdraw=acceptance.withdraw,
    accept_by=load_lists.accept_by,
    sheets=sheets.of_load_list,
    is_quick=lambda day: True,
)
