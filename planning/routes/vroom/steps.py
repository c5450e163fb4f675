"""A checked route as VROOM's steps."""

from typing import Any

from planning.solvers.routing.checker import Pause, TimedRoute, TimedVisit

from .model import NOWHERE, Site, VroomModel
from .schema import Task, Vehicle

Json = dict[str, Any]


def identify(kind: str, task: Task) -> Json:
    site = Site(task.location, task.location_index)
    return {"type": kind, "id": task.id, **described(task.description), **_located(site)}


def described(description: str) -> Json:
    return {"description": description} if description else {}


def _located(site: Site) -> Json:
    location = site.location and list(site.location[:2])
    fields = {"location": location, "location_index": site.location_index}
    return {name: value for name, value in fields.items() if value is not None}


class Logbook:
    """Writes the steps down one by one. As in VROOM, a step's travel time is what the rounded
    times leave between it and the step before, so that all figures add up."""

    def __init__(self, model: VroomModel, vehicle: Vehicle, timed: TimedRoute) -> None:
        self._model, self._vehicle, self._timed = model, vehicle, timed
        self.steps: list[Json] = []
        self._clock, self._driving, self._load = timed.departure, 0.0, timed.start_load
        self._duration, self._free_at = 0, model.second(timed.departure)
        self._metres, self._lengths = 0.0, model.geography.tables[vehicle.profile].metres

        tasks = [model.task(visit.visit)[1] for visit in timed.visits]
        sites = [Site(task.location, task.location_index) for task in tasks]
        start, end = Site(vehicle.start, vehicle.start_index), Site(vehicle.end, vehicle.end_index)
        shown = [site for site in (start, *sites, end) if site != NOWHERE]
        self._write({"type": "start", **_located(shown[0])}, timed.departure, timed.departure)
        for at, visit in enumerate(timed.visits):
            self._drive(at, sites[at - 1] if at else start, sites[at], visit.driving)
            self._serve(visit)
        self._drive(len(sites), sites[-1], end, timed.driving)
        self._write({"type": "end", **_located(shown[-1])}, timed.end, timed.end)

    def _drive(self, leg: int, origin: Site, destination: Site, driving_after: float) -> None:
        """Breaks on the way get their share of the leg's distance."""
        places, duration = self._model.geography, driving_after - self._driving
        ends = places.place(origin), places.place(destination)
        length = 0.0 if self._lengths is None else float(self._lengths[ends])
        metres_after = self._metres + length
        for pause in (pause for pause in self._timed.pauses if pause.before == leg):
            part = min(pause.start - self._clock, driving_after - self._driving)
            self._metres += length * part / (duration or 1)
            self._driving += part
            self._take_break(pause, self._clock + part)
        self._metres, self._driving = metres_after, driving_after

    def _take_break(self, pause: Pause, arrival: float) -> None:
        given = self._vehicle.ordered_breaks[pause.index or 0]
        step = {"type": "break", "id": given.id, **described(given.description)}
        self._write(step, arrival, pause.start, service=given.service)
        self._clock = pause.end

    def _serve(self, visit: TimedVisit) -> None:
        kind, task = self._model.task(visit.visit)
        service, _ = task.times_for(self._vehicle.type)
        setup = round(visit.departure - visit.start) - service
        self._clock, self._load = visit.departure, visit.load
        step = {**identify(kind, task), "job": task.id}
        self._write(step, visit.arrival, visit.start, setup, service)

    def _write(
        self, step: Json, arrival: float, start: float, setup: int = 0, service: int = 0
    ) -> None:
        arrives, starts = self._model.second(arrival), self._model.second(start)
        self._duration += arrives - self._free_at
        self._free_at = starts + setup + service
        step |= {"setup": setup, "service": service, "waiting_time": starts - arrives}
        step |= {"load": list(self._load)} if self._load else {}
        step |= {"arrival": arrives, "duration": self._duration, "violations": []}
        if self._lengths is not None:
            step["distance"] = round(self._metres)
        self.steps.append(step)
