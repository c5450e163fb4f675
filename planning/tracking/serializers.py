from typing import Any

from django.urls import reverse
from rest_framework import serializers

from . import links
from .models import Link, Mailing, Picture, Remark

Serializer = serializers.Serializer[Any]


class LinkSerializer(Serializer):
    url = serializers.SerializerMethodField(help_text="It needs no login.")
    expires_at = serializers.DateTimeField()

    def get_url(self, link: Link) -> str:
        return links.address_of(link, self.context["request"])


class EvidenceSerializer(Serializer):
    signed_by = serializers.CharField(max_length=100, allow_blank=True, default="")
    findings = serializers.ListField(
        child=serializers.ChoiceField(Remark.choices), max_length=len(Remark), default=list
    )
    remarks = serializers.CharField(max_length=1000, allow_blank=True, default="")
    signature = serializers.FileField(required=False)
    photos = serializers.ListField(child=serializers.FileField(), default=list)


class PictureSerializer(Serializer):
    is_signature = serializers.BooleanField()
    url = serializers.SerializerMethodField(help_text="Null for a photo that has expired.")

    def get_url(self, picture: Picture) -> str | None:
        path = reverse("api:picture", args=[picture.pk])
        return None if picture.has_expired else self.context["request"].build_absolute_uri(path)


class ProofSerializer(Serializer):
    event = serializers.IntegerField(
        source="event.number", default=None, help_text="The number of the one that it proves."
    )
    kind = serializers.CharField(source="event.kind", default=None, help_text="Of that event.")
    signed_by = serializers.CharField()
    findings = serializers.ListField(child=serializers.ChoiceField(Remark.choices))
    remarks = serializers.CharField()
    pictures = PictureSerializer(many=True)


class MailingSerializer(serializers.ModelSerializer[Mailing]):
    class Meta:
        model = Mailing
        fields = ("planned", "late", "delivered")
