from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from planning.carriers.admin import NeverDeletes
from planning.carriers.scoping import carrier_scope
from planning.carriers.services import audit

from .models import Coalition, Partner


class PartnerInline(NeverDeletes, admin.TabularInline[Partner, Coalition]):
    """The operator seats carriers. Only a carrier itself offers, or switches its autopilot on."""

    model = Partner
    fields = ("carrier",)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


@admin.register(Coalition)
class CoalitionAdmin(NeverDeletes, admin.ModelAdmin[Coalition]):
    inlines = (PartnerInline,)
    list_display = ("name", "currency", "sharing_rule")

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return ("currency", "sharing_rule") if obj else ()  # The partners agreed to these.

    def save_formset(self, request: Any, form: Any, formset: Any, change: bool) -> None:
        for partner in formset.save():
            with carrier_scope(partner.carrier):
                audit(request.user, f"Added this carrier to the coalition “{partner.coalition}”.")
