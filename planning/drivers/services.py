"""A driver's link, for pages and the API alike."""

from django.contrib.auth.models import User

from planning.carriers.services import audit
from planning.network.models import Driver
from planning.tracking import links
from planning.tracking.models import Link


def give_link(driver: Driver, days: int, by: User | None) -> Link:
    audit(by, f"Made a link for the driver {driver}.")
    return links.for_driver(driver, days)


def revoke_link(driver: Driver, by: User | None) -> None:
    audit(by, f"Revoked the link of the driver {driver}.")
    links.revoke(driver=driver)
