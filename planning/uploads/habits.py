"""What a carrier has said about one file, remembered for the next with the same titles."""

from collections.abc import Mapping, Sequence

from planning.network.models import Habit
from planning.tables.errors import quoted
from planning.tables.inquiry import NEW_PLACES
from planning.tables.reading.layout import Source
from planning.tables.reading.unknown import ERRORS_TITLE

from . import retiming

MOST_HABITS = 20
# Keys that start so hold for one file: another of the same titles may come from another sender.
PASSING = (
    *("day", "dates", "decimal.", "value.", "midnight", "small_hours", "zeros", "merged."),
    *("sheet", "header", "hidden", "totals", "encoding", "faulty", "again"),
    *(NEW_PLACES, retiming.QUESTION),
)
DEPOTS = ("value.origin", "value.start")  # The one kind of value that is the same every day.
MAPPING = ("column.", "unit.")


def titles_of(sources: Sequence[Source]) -> list[str]:
    return sorted(source.title for source in sources if source.title != ERRORS_TITLE)


def recall(table_name: str, titles: list[str]) -> dict[str, str]:
    habits = Habit.objects.filter(table_name=table_name)
    return next((_lasting(habit.answers) for habit in habits if habit.titles == titles), {})


def remember(table_name: str, titles: list[str], answers: Mapping[str, str]) -> None:
    habits = list(Habit.objects.filter(table_name=table_name))
    outdated = [h.pk for at, h in enumerate(habits) if h.titles == titles or at >= MOST_HABITS]
    Habit.objects.filter(pk__in=outdated).delete()
    if lasting := _lasting(answers):
        Habit.objects.create(table_name=table_name, titles=titles, answers=lasting)


def notes(recalled: Mapping[str, str], answers: Mapping[str, str]) -> list[str]:
    """Nothing that is remembered is used unseen."""
    used = {key: answer for key, answer in recalled.items() if answers.get(key) == answer}
    found = [
        f"Rows with no depot get {quoted(used.pop(key))}, as in your last such file."
        for key in DEPOTS
        if key in used
    ]
    if used:
        said = ", ".join(
            f"{key}={used[key]}"
            for key in sorted(used, key=lambda key: key.startswith(MAPPING))[:12]
        )
        found.append(f"As in your last such file: {said}{' and more' * (len(used) > 12)}.")
    return found


def _lasting(answers: Mapping[str, str]) -> dict[str, str]:
    return {k: v for k, v in answers.items() if v and (k in DEPOTS or not k.startswith(PASSING))}
