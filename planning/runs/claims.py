"""How a worker takes a run, an errand or a step, so that each is done once.

Messages get lost or come twice, and workers die. So the work is a row with a deadline, which a
worker takes by a conditional update. That counts its attempts, of which only the last may finish.
"""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, Generic, TypeVar

from django.db.models import Model, QuerySet
from django.utils import timezone

Row = TypeVar("Row", bound=Model)


@dataclass(frozen=True)
class Claims(Generic[Row]):
    rows: Callable[[], QuerySet[Row]]
    waiting: dict[str, Any]  # The values of a row that is to be taken.
    taken: dict[str, Any]
    counter: str = "attempt"

    def take(self, pk: object, lasts: Callable[[Row], timedelta], **changes: Any) -> Row | None:
        """None if it is not waiting, or another worker was quicker."""
        waiting = self.rows().filter(pk=pk, **self.waiting)
        if (row := waiting.first()) is None:
            return None
        attempt = getattr(row, self.counter)
        changes |= {
            **self.taken,
            self.counter: attempt + 1,
            "deadline": timezone.now() + lasts(row),
        }
        if not waiting.filter(**{self.counter: attempt}).update(**changes):
            return None
        vars(row).update(changes)
        return row

    def held(self, row: Row) -> QuerySet[Row]:
        """Empty once the row has gone to another worker, or has been given up."""
        attempt = {self.counter: getattr(row, self.counter)}
        return self.rows().filter(pk=row.pk, **self.taken, **attempt)

    def overdue(self, **only: Any) -> QuerySet[Row]:
        """Their message or their worker counts as lost."""
        return self.rows().filter(deadline__lt=timezone.now(), **only)

    def offer_again(self, row: Row, within: timedelta) -> bool:
        """False if another sweep was quicker. Otherwise the caller sends its message again."""
        return bool(
            self.overdue(pk=row.pk).update(**self.waiting, deadline=timezone.now() + within)
        )
