"""The fields of VROOM's input that we honour. Any other is refused when the input is decoded."""

from typing import Annotated, Literal

from msgspec import Meta, Struct, field

LAST_SECOND = 2**32 - 1
MAX_WINDOWS, MAX_BREAKS, MAX_DIMENSIONS = 100, 10, 50

Text = Annotated[str, Meta(pattern=r"^[^\x00]*$")]  # PostgreSQL cannot store a null.
Id = Annotated[int, Meta(ge=0)]
Whole = Annotated[int, Meta(ge=0, le=LAST_SECOND)]
Amounts = Annotated[
    tuple[Annotated[int, Meta(ge=0, le=10**14)], ...], Meta(max_length=MAX_DIMENSIONS)
]
Priority = Annotated[int, Meta(ge=0, le=100)]
Window = tuple[Whole, Whole]
Windows = Annotated[tuple[Window, ...], Meta(min_length=1, max_length=MAX_WINDOWS)]
Coordinates = Annotated[tuple[float, ...], Meta(min_length=2, max_length=3)]  # With an elevation.
Matrix = list[list[Whole]]

ALWAYS: Window = (0, LAST_SECOND)


class Strict(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    pass


class Task(Strict, frozen=True):
    id: Id
    description: Text = ""
    location: Coordinates | None = None
    location_index: Whole | None = None
    setup: Whole = 0
    service: Whole = 0
    time_windows: Windows = (ALWAYS,)
    setup_per_type: dict[Text, Whole] = field(default_factory=dict)
    service_per_type: dict[Text, Whole] = field(default_factory=dict)

    def times_for(self, vehicle_type: str) -> tuple[int, int]:
        """The service and the setup."""
        service = self.service_per_type.get(vehicle_type, self.service)
        return service, self.setup_per_type.get(vehicle_type, self.setup)


class Job(Task, frozen=True):
    delivery: Amounts | None = None
    pickup: Amounts | None = None
    amount: Amounts | None = None  # The older name of `delivery`.
    skills: tuple[Whole, ...] = ()
    priority: Priority = 0


class Shipment(Strict, frozen=True):
    pickup: Task
    delivery: Task
    amount: Amounts | None = None
    skills: tuple[Whole, ...] = ()
    priority: Priority = 0


class Break(Strict, frozen=True):
    id: Id
    description: Text = ""
    service: Whole = 0
    time_windows: Windows = (ALWAYS,)
    max_load: Amounts | None = None


class Step(Strict, frozen=True):
    """The times are for VROOM's plan mode, and it too passes over them when it solves."""

    type: Literal["start", "job", "pickup", "delivery", "break", "end"]
    id: Id | None = None
    service_at: Whole | None = None
    service_after: Whole | None = None
    service_before: Whole | None = None


class Costs(Strict, frozen=True):
    fixed: Whole = 0
    per_hour: Whole = 3600
    per_task_hour: Whole = 0
    per_km: Whole = 0


class Vehicle(Strict, frozen=True):
    id: Id
    description: Text = ""
    profile: Text = "car"
    start: Coordinates | None = None
    start_index: Whole | None = None
    end: Coordinates | None = None
    end_index: Whole | None = None
    capacity: Amounts = ()
    costs: Costs = Costs()
    skills: tuple[Whole, ...] = ()
    time_window: Window = ALWAYS
    breaks: Annotated[tuple[Break, ...], Meta(max_length=MAX_BREAKS)] = ()
    speed_factor: Annotated[float, Meta(ge=0.01, le=5)] = 1.0
    max_tasks: Whole | None = None
    max_travel_time: Whole | None = None
    max_distance: Whole | None = None
    type: Text = ""
    steps: tuple[Step, ...] = ()

    @property
    def ordered_breaks(self) -> list[Break]:
        """VROOM takes them in the order of their first windows, however they are listed."""
        return sorted(self.breaks, key=lambda pause: min(pause.time_windows))


class Matrices(Strict, frozen=True):
    durations: Matrix | None = None
    distances: Matrix | None = None
    costs: Matrix | None = None


class Options(Struct, frozen=True, omit_defaults=True):
    """Of vroom-express, which also passes over those that it does not know."""

    seconds: float | None = field(default=None, name="l")
    checks_a_plan: bool = field(default=False, name="c")


class Input(Strict, frozen=True):
    vehicles: Annotated[tuple[Vehicle, ...], Meta(min_length=1)]
    jobs: tuple[Job, ...] = ()
    shipments: tuple[Shipment, ...] = ()
    matrices: dict[Text, Matrices] = field(default_factory=dict)
    matrix: Matrix | None = None  # The older form of `matrices.car.durations`.
    options: Options | None = None

    @property
    def own_matrices(self) -> dict[str, Matrices]:
        """By the profiles in use."""
        profiles = (vehicle.profile for vehicle in self.vehicles)
        return {name: self.matrices.get(name) or Matrices(self.matrix) for name in profiles}

    @property
    def tasks(self) -> dict[str, Task]:
        """By their paths."""
        return {f"jobs[{at}]": job for at, job in enumerate(self.jobs)} | {
            f"shipments[{at}].{name}": task
            for at, shipment in enumerate(self.shipments)
            for name, task in (("pickup", shipment.pickup), ("delivery", shipment.delivery))
        }
