from collections.abc import Iterable

from django import template

from exchange.models import Coalition

register = template.Library()


@register.filter
def lot_numbers(indices: Iterable[int]) -> str:
    return ", ".join(str(index + 1) for index in sorted(indices))


@register.simple_tag
def has_coalition() -> bool:
    return Coalition.joined().exists()
