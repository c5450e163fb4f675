from collections.abc import Iterable

from django import template

register = template.Library()


@register.filter
def lot_numbers(indices: Iterable[int]) -> str:
    return ", ".join(str(index + 1) for index in sorted(indices))
