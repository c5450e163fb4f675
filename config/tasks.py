from uuid import UUID

from celery import shared_task

from planning.carriers.models import Carrier
from planning.carriers.scoping import carrier_scope
from planning.runs.tasks import tick

from .demo import BRING_TO_LIFE, dispatch
from .operations.housekeeping import keep_house
from .operations.maps import build_for_fleet


@shared_task(name=BRING_TO_LIFE)
def bring_courier_to_life(carrier_id: str) -> None:
    with carrier_scope(Carrier.objects.get(pk=UUID(carrier_id))):
        dispatch.bring_to_life()


tick.connect(keep_house)
tick.connect(build_for_fleet)
