from planning.fleet.models import Booking, DrivenStint

__all__ = ["Booking", "DrivenStint"]
