from functools import lru_cache
from typing import Any

from planning.carriers.scoping import current_carrier
from planning.network.bulk import rows_of
from planning.network.models import PastLeg, PastLoad
from planning.scheduled.timetables import version
from planning.tables.places import Places

from .engine.history import History, learn


def own_history(places: Places) -> History:
    versions = version(PastLeg), version(PastLoad)
    return _learned(current_carrier().pk, versions, tuple(places.by_code.values()))


@lru_cache(maxsize=16)
def _learned(carrier_id: Any, versions: Any, locations: tuple[Any, ...]) -> History:
    """Learning takes seconds with a long history. The arguments say when it must be done again."""
    return learn(rows_of(PastLeg.objects.all()), rows_of(PastLoad.objects.all()), Places(locations))
