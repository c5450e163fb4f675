from rest_framework.routers import SimpleRouter

from .coalitions import CoalitionViewSet
from .rounds import RoundViewSet

router = SimpleRouter(use_regex_path=False)
router.register("coalitions", CoalitionViewSet, basename="coalitions")
router.register("rounds", RoundViewSet, basename="rounds")
urlpatterns = router.urls
