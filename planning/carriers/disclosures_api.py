import django_filters
from django.db.models import QuerySet
from rest_framework import mixins, serializers
from rest_framework.routers import SimpleRouter

from .api import CarrierViewSet
from .models import Disclosure


class DisclosureSerializer(serializers.ModelSerializer[Disclosure]):
    class Meta:
        model = Disclosure
        fields = (
            "id",
            "created_at",
            "topic",
            "kind",
            "recipient",
            "summary",
            "content",
            "withdrawn_at",
        )


class DisclosureFilter(django_filters.FilterSet):
    topic = django_filters.UUIDFilter()
    kind = django_filters.CharFilter()


class DisclosureViewSet(mixins.ListModelMixin, CarrierViewSet):
    """Everything that has left your carrier."""

    serializer_class = DisclosureSerializer
    filterset_class = DisclosureFilter

    def get_queryset(self) -> QuerySet[Disclosure]:
        return Disclosure.objects.none() if self.is_describing else Disclosure.objects.all()


router = SimpleRouter(use_regex_path=False)
router.register("disclosures", DisclosureViewSet, basename="disclosures")
urlpatterns = router.urls
