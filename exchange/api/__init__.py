from rest_framework.routers import SimpleRouter

from . import arrangements
from .coalitions import CoalitionViewSet
from .jobs import JobViewSet
from .rounds import RoundViewSet

router = SimpleRouter(use_regex_path=False)
router.register("coalitions", CoalitionViewSet, basename="coalitions")
router.register("rounds", RoundViewSet, basename="rounds")
router.register("jobs", JobViewSet, basename="jobs")
urlpatterns = [*router.urls, *arrangements.urlpatterns]
