from .basics import Location, Request, Status, Vehicle
from .record import Record, Upload, amount
from .schedules import InstantOrClock, PastLeg, PastLoad, Scheduled, Service, Trip

__all__ = [
    "InstantOrClock",
    "Location",
    "PastLeg",
    "PastLoad",
    "Record",
    "Request",
    "Scheduled",
    "Service",
    "Status",
    "Trip",
    "Upload",
    "Vehicle",
    "amount",
]
