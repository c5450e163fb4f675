"""Form fields for numbers, which are read as in a file and shown as the carrier writes them."""

from decimal import Decimal
from typing import Any

from django import forms
from django.db import models

from planning.tables.columns import Number
from planning.tables.errors import BadValue
from planning.tables.reading.typed import as_typed, typed_number

from .scoping import current_style

_ANY = Number("", "", most=10**15)


class _Styled(forms.Field):
    def __init__(self, **options: Any) -> None:
        # A browser's own number field would take 1.250 for 1.25 without a word.
        options["widget"] = forms.TextInput({"inputmode": "decimal"})
        super().__init__(**options)

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str) and value.strip():
            try:
                value = f"{typed_number(_ANY, value.strip(), current_style()).normalize():f}"
            except BadValue as error:
                raise forms.ValidationError(str(error)) from error
        return super().to_python(value)

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, Decimal | float):
            return as_typed(f"{Decimal(str(value)).normalize():f}", _ANY, current_style())
        return value


class DecimalField(_Styled, forms.DecimalField):
    pass


class FloatField(_Styled, forms.FloatField):
    pass


def styled(field: Any, **options: Any) -> Any:
    """The `formfield_callback` of a model's form."""
    for kind, styled_field in (
        (models.DecimalField, DecimalField),
        (models.FloatField, FloatField),
    ):
        if isinstance(field, kind):
            options["form_class"] = styled_field
    return field.formfield(**options)
