"""The kinds of record. Each gets the same pages and the same API."""

from dataclasses import dataclass

from django_filters import FilterSet
from django_tables2 import Table as Listing

from planning.network.models import (
    Customer,
    Distance,
    Driver,
    Holiday,
    Hub,
    Location,
    PastLeg,
    PastLoad,
    Rate,
    Record,
    Request,
    Service,
    StandingOrder,
    Subcontractor,
    Surcharge,
    Trip,
    Vehicle,
)

from . import filters, listings
from .forms import TimetableUploadForm, UploadForm


@dataclass(frozen=True, slots=True)
class Kind:
    model: type[Record]
    listing: type[Listing]
    filter: type[FilterSet]
    icon: str
    purpose: str
    upload_form: type[UploadForm] = UploadForm
    clearer_name: str = ""  # For headings, where the table's name alone says too little.

    @property
    def plural(self) -> str:
        return self.model.table.name

    @property
    def heading(self) -> str:
        return self.clearer_name or self.plural

    @property
    def singular(self) -> str:
        return str(self.model._meta.verbose_name)

    @property
    def article(self) -> str:
        return "an" if self.singular[0] in "aeiou" else "a"


BASICS = (
    Kind(
        Location,
        listings.LocationListing,
        filters.LocationFilter,
        "map-pin",
        "Your depots and the places where you load and unload. A town's name is enough.",
    ),
    Kind(
        Vehicle,
        listings.VehicleListing,
        filters.VehicleFilter,
        "truck",
        "Each type of vehicle that you run, with its depot, shift, capacity and costs.",
    ),
    Kind(
        Request,
        listings.RequestListing,
        filters.RequestFilter,
        "package",
        "Each load to move: from where, to where and by when.",
        clearer_name="orders",
    ),
)
KINDS = (
    *BASICS,
    Kind(
        StandingOrder,
        listings.StandingOrderListing,
        filters.StandingOrderFilter,
        "repeat",
        "Loads that come round every week. Their orders are made a week ahead.",
        clearer_name="standing orders",
    ),
    Kind(
        Holiday,
        listings.HolidayListing,
        filters.HolidayFilter,
        "calendar-off",
        "Your days off, besides the public holidays in your settings. Standing orders keep both.",
    ),
    Kind(
        Driver,
        listings.DriverListing,
        filters.DriverFilter,
        "id-card",
        "Who drives for you, with what they may drive and when they work.",
    ),
    Kind(
        Customer,
        listings.CustomerListing,
        filters.CustomerFilter,
        "building-2",
        "Whom you invoice, each with an account number and a rate card.",
    ),
    Kind(
        Rate,
        listings.RateListing,
        filters.RateFilter,
        "tag",
        "Your prices by zone and by band of weight, pallets or loading metres: a list or a grid.",
    ),
    Kind(
        Surcharge,
        listings.SurchargeListing,
        filters.SurchargeFilter,
        "badge-percent",
        "What you add for fuel, a tail lift, a timed delivery, waiting or a failed attempt.",
    ),
    Kind(
        Subcontractor,
        listings.SubcontractorListing,
        filters.SubcontractorFilter,
        "contact",
        "The firms that take orders off your hands during the day, with their tariffs.",
    ),
    Kind(
        Hub,
        listings.HubListing,
        filters.HubFilter,
        "warehouse",
        "The locations at which freight changes vehicle, with the time that this takes.",
    ),
    Kind(
        Distance,
        listings.DistanceListing,
        filters.DistanceFilter,
        "ruler",
        "Your own distances and driving times. They come before those of roads or the estimate.",
    ),
    Kind(
        Service,
        listings.ServiceListing,
        filters.ServiceFilter,
        "calendar-clock",
        "Your scheduled services by air, road, rail or water: dated, or as weekly patterns.",
        TimetableUploadForm,
    ),
    Kind(
        Trip,
        listings.TripListing,
        filters.TripFilter,
        "clock",
        "Past trips with their planned and actual times, from which Groupage learns delays.",
        clearer_name="past trips",
    ),
    Kind(
        PastLeg,
        listings.PastLegListing,
        filters.PastLegFilter,
        "history",
        "The legs that past orders travelled, for processing times and usual paths.",
        clearer_name="past legs",
    ),
    Kind(
        PastLoad,
        listings.PastLoadListing,
        filters.TripFilter,
        "history",
        "What past departures carried, to tell how much of their space is yours.",
        clearer_name="past loads",
    ),
)


def kind_named(plural: str) -> Kind:
    return next(kind for kind in KINDS if kind.plural == plural)
