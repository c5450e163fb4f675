"""What every stored table shares."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Any, ClassVar, Self

from django.apps import apps
from django.db import models
from django.urls import reverse

from planning.carriers.actors import current_actor
from planning.carriers.models import Private
from planning.tables.columns import Extras, Place, Tags
from planning.tables.errors import Fault
from planning.tables.requests import PRICES
from planning.tables.table import Table


def amount(decimals: int) -> "models.DecimalField[Any, Any]":
    return models.DecimalField(max_digits=9 + decimals, decimal_places=decimals, null=True)


def text(length: int) -> "models.CharField[Any, Any]":
    return models.CharField(max_length=length, blank=True)


def from_json(value: list[str] | dict[str, str]) -> tuple[Any, ...]:
    """Skills or extra fields, as a row holds them."""
    return tuple(sorted(value.items()) if isinstance(value, dict) else value)


class Record(Private):
    """A stored row of `table`, with a field for each of its columns."""

    table: ClassVar[Table[Any]]

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return str(getattr(self, self.table.key))

    def get_absolute_url(self) -> str:
        return reverse(f"{self.table.name}:detail", args=[self.pk])

    @classmethod
    def identity_field(cls) -> str:
        return "identity" if cls.table.identity else cls.table.key

    @classmethod
    def data_fields(cls) -> list[str]:
        """What an upload overwrites."""
        return cls.table.header[1:]

    @classmethod
    def place_fields(cls) -> list[str]:
        return [column.name for column in cls.table.columns if isinstance(column, Place)]

    @classmethod
    def with_places(cls) -> models.QuerySet[Self]:
        fields = cls.place_fields()
        return cls.objects.select_related(*fields) if fields else cls.objects.all()

    @classmethod
    def locked(cls) -> models.QuerySet[Self]:
        """Those for which `why_locked` has a reason."""
        return cls.objects.none()

    @classmethod
    def withheld(cls) -> tuple[str, ...]:
        """The columns that whoever is acting may not see."""
        return () if current_actor().sees_prices else PRICES

    @classmethod
    def clashes(cls, rows: Mapping[Any, Any], replaced: Iterable[Any] = ()) -> Iterator[Fault]:
        """Among rows by their numbers, and between them and those stored but for `replaced`."""
        return iter(())

    @property
    def why_locked(self) -> str:
        """Why this cannot be changed or deleted now; empty if it can."""
        return ""

    def why_not(self, row: Any) -> str:
        """Why it cannot become that row now. What only describes it can always change."""
        return "" if self.table.plans_alike(self.to_row(), row) else self.why_locked

    def to_row(self) -> Any:
        names, places, lists = _columns_of(type(self))
        values = {name: getattr(self, name) for name in names}
        values |= {name: values[name] and values[name].code for name in places}
        values |= {name: from_json(values[name]) for name in lists}
        return self.table.row_type(**values)

    def fill(self, row: Any, locations: Mapping[str, "Record"]) -> Self:
        for column in self.table.columns:
            value = getattr(row, column.name)
            if value and isinstance(column, Place):
                value = locations[value]
            setattr(self, column.name, dict(value) if isinstance(column, Extras) else value)
        return self


class Compound(Record):
    """A row that only several columns together tell from the others."""

    identity = models.CharField(max_length=300)

    class Meta:
        abstract = True

    @classmethod
    def data_fields(cls) -> list[str]:
        fixed = ("id", "carrier", "created_at", "identity")
        return [field.name for field in cls._meta.fields if field.name not in fixed]

    def fill(self, row: Any, locations: Mapping[str, "Record"]) -> Self:
        self.identity = self.table.identify(row)
        return super().fill(row, locations)


def model_named(table: str) -> type[Record]:
    return next(m for m in apps.get_models() if issubclass(m, Record) and m.table.name == table)


@cache
def _columns_of(model: type[Record]) -> list[list[str]]:
    """The names of all, of the places, and of those stored as JSON."""
    kinds = object, Place, (Tags, Extras)
    return [[c.name for c in model.table.columns if isinstance(c, kind)] for kind in kinds]
