from .basics import (
    FINISHED,
    HELD,
    IN_HAND,
    FollowUp,
    Fulfilment,
    Location,
    Request,
    Status,
    Subcontractor,
    Vehicle,
)
from .events import Details, EventCounter, EventKind, Failure, RequestEvent, Setback
from .legs import Distance
from .movements import Leg, Movement, MovementKey, Voyage
from .record import Record, amount
from .schedules import InstantOrClock, PastLeg, PastLoad, Scheduled, Service, Trip
from .uploads import Habit, Upload

__all__ = [
    "FINISHED",
    "HELD",
    "IN_HAND",
    "Details",
    "Distance",
    "EventCounter",
    "EventKind",
    "Failure",
    "FollowUp",
    "Fulfilment",
    "Habit",
    "InstantOrClock",
    "Leg",
    "Location",
    "Movement",
    "MovementKey",
    "PastLeg",
    "PastLoad",
    "Record",
    "Request",
    "RequestEvent",
    "Scheduled",
    "Service",
    "Setback",
    "Status",
    "Subcontractor",
    "Trip",
    "Upload",
    "Vehicle",
    "Voyage",
    "amount",
]
