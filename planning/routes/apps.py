from django.apps import AppConfig
from django.conf import settings
from django.core.cache import cache

from planning.travel import matrices
from planning.travel.osrm import Osrm


class RoutesConfig(AppConfig):
    name = "planning.routes"

    def ready(self) -> None:
        from planning.fleet.outlook import follow_requests
        from planning.network.signals import events_recorded
        from planning.runs.planners import register

        from .planner import PLANNER
        from .vroom.planner import VROOM

        register(PLANNER)
        register(VROOM)
        events_recorded.connect(follow_requests)
        if settings.OSRM_URL:
            osrm = Osrm(settings.OSRM_URL, settings.OSRM_RADIUS_METRES)
            matrices.configure(matrices.RoadNetwork(osrm, cache))
