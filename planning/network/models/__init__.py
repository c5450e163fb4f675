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
from .drivers import Driver
from .events import CUT_OFF, Details, EventCounter, EventKind, Failure, RequestEvent, Setback
from .hubs import Hub
from .legs import Distance
from .movements import Leg, Movement, MovementKey, Voyage
from .prices import Account, Customer, Rate, Surcharge
from .record import Record, amount
from .schedules import InstantOrClock, PastLeg, PastLoad, Scheduled, Service, Trip
from .standing import Holiday, Occurrence, StandingOrder
from .uploads import Habit, Import, Upload

__all__ = [
    "CUT_OFF",
    "FINISHED",
    "HELD",
    "IN_HAND",
    "Account",
    "Customer",
    "Details",
    "Distance",
    "Driver",
    "EventCounter",
    "EventKind",
    "Failure",
    "FollowUp",
    "Fulfilment",
    "Habit",
    "Holiday",
    "Hub",
    "Import",
    "InstantOrClock",
    "Leg",
    "Location",
    "Movement",
    "MovementKey",
    "Occurrence",
    "PastLeg",
    "PastLoad",
    "Rate",
    "Record",
    "Request",
    "RequestEvent",
    "Scheduled",
    "Service",
    "Setback",
    "StandingOrder",
    "Status",
    "Subcontractor",
    "Surcharge",
    "Trip",
    "Upload",
    "Vehicle",
    "Voyage",
    "amount",
]
