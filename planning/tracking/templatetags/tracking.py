from typing import Any

from django import template

from planning.network.models import Request
from planning.orders import wording
from planning.tracking import links, proofs
from planning.tracking.models import Mail, Remark

register = template.Library()


@register.inclusion_tag("tracking/cards.html", takes_context=True)
def customer_cards(context: template.Context, record: Request) -> dict[str, Any]:
    """For an order's own page, whose app knows nothing of this one."""
    request, link = context["request"], links.present(request=record.whole)
    found = proofs.of_all_stops(record)
    return {
        "request": request,
        "record": record,
        "link": link,
        "address": link and links.address_of(link, request),
        "has_links": link or links.valid(request=record.whole).exists(),
        "mails": Mail.objects.filter(request=record.whole),
        "proofs": [(entry, wording.sentence(entry), proof) for entry, proof in found],
        "is_delivered": not record.parent_id and proofs.delivery_of(record),
        "findings": Remark.choices,
    }
