from typing import Any

from django.contrib.auth.models import User

from planning.carriers.scoping import exclusive
from planning.carriers.services import audit
from planning.network.models import Location

from .models import Preference


@exclusive()
def set_preference(by: User | None, location: Location | None = None, **values: Any) -> Preference:
    preference, _ = Preference.objects.update_or_create(location=location, defaults=values)
    audit(by, f"Set what lateness costs: {preference}.")
    return preference


def rescue_price(code: str | None) -> float:
    """By the preference of that place, or else the general one."""
    found = Preference.objects.filter(location__code=code) or Preference.objects.filter(
        location=None
    )
    return float((found.first() or Preference()).recovery_cost)
