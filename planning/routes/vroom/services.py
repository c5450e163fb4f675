import time
from contextlib import suppress
from dataclasses import replace
from threading import Semaphore

from django.contrib.auth.models import User

from planning.fleet.days import travel_between
from planning.formats import counted
from planning.routes.services import DEFAULT_SECONDS, MAX_SECONDS
from planning.runs import services as runs
from planning.runs.models import ACTIVE, Run
from planning.travel.osrm import RoadsUnavailable

from .model import VroomModel
from .planner import VROOM, VroomInput
from .reading import BadVroomInput, read_input
from .solving import first_plan

MAX_BYTES, MAX_TASKS, MAX_VEHICLES = 20_000_000, 5000, 500
POLL_SECONDS = 0.1

# Each caller who waits holds one of the web server's threads.
_waiting_room = Semaphore(8)


def start_solving(
    by: User,
    content: bytes,
    seconds: float | None,
    iterations: int | None = None,
    seed: int = 0,
    use_estimate: bool = False,
) -> Run:
    """With no `seconds`, the input's own limit holds, or else the usual one."""
    if len(content) > MAX_BYTES:
        raise BadVroomInput("", f"The input is larger than {MAX_BYTES // 10**6} MB")
    given = read_input(content)
    if (tasks := len(given.tasks)) > MAX_TASKS:
        raise BadVroomInput("", f"One run plans up to {MAX_TASKS:,} tasks, not {tasks:,}")
    if len(given.vehicles) > MAX_VEHICLES:
        raise BadVroomInput("vehicles", f"One run plans up to {MAX_VEHICLES:,} vehicles")
    if seconds is None:
        asked = given.options and given.options.seconds
        seconds = min(max(asked, 0.1), MAX_SECONDS) if asked else DEFAULT_SECONDS
    travel = travel_between(())
    travel = replace(travel, by_road=False) if use_estimate else travel
    if any(vehicle.steps for vehicle in given.vehicles):
        with suppress(RoadsUnavailable):  # The run reports that.
            first_plan(VroomModel(given, travel))
    title = f"{counted(tasks, 'task')} in VROOM's format"
    return runs.start(VROOM.key, title, VroomInput(given, travel, seconds, iterations), seed, by)


def wait_for(run: Run, seconds: float) -> Run:
    """The run as it is once it has ended, or time is up, or at once if too many are waiting."""
    if _waiting_room.acquire(blocking=False):
        try:
            deadline = time.monotonic() + seconds
            active = Run.objects.filter(pk=run.pk, status__in=ACTIVE)
            while time.monotonic() < deadline and active.exists():
                time.sleep(POLL_SECONDS)
        finally:
            _waiting_room.release()
    return Run.objects.defer("input").get(pk=run.pk)
