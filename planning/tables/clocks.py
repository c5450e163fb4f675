"""The usual spellings of a time of day, and of a span between two."""

import re
from datetime import timedelta, timezone
from functools import lru_cache
from typing import NamedTuple

from .errors import Question, quoted
from .inquiry import Inquiry

HALF_DAY, DAY = timedelta(hours=12), timedelta(days=1)
ZONES = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "mez": 1, "cest": 2, "mesz": 2}
_CLOCK = (
    r"(?P<hour>\d\d?)(?:(?:[:.hu]?(?P<minute>[0-5]\d)|:(?P<short>\d(?=:)|0(?!\d)))"
    r"(?::(?P<second>[0-5]?\d)(?:[.,]\d+)?)?)?"
    r" ?(?P<word>[ap]\.?m\b\.?|[ap]\b(?! ?\d)|uhr|uur|hrs|h|u(?![a-z]))?"
    r"(?: ?\(?\+(?P<days>\d)d?\)?(?![\d:]))?"
)
_TIME = re.compile(_CLOCK + r" ?(?P<zone>[a-z]{1,4})?(?P<offset>[+-]\d\d?:?(?:[0-5]\d)?)?")
_BARE = "(?:noon|midnight|" + re.sub(r"\?P<\w+>", "?:", _CLOCK) + ")"
TO = r"(?:[-–—]|to|till|until|bis|tot|a|and|und|et)"
SPAN = re.compile(rf"(?:(?:from|between|von|van|de|zwischen) )?({_BARE}) ?{TO} ?({_BARE})")
_NAMED = {"noon": "12:00 pm", "midday": "12:00 pm", "midnight": "00:00", "mitternacht": "00:00"}


class Clock(NamedTuple):
    since: timedelta  # From the day's start, so that 24:00 and 25:10 can be told from 00:00.
    offset: timezone | None = None
    half: str = ""  # "a" or "p" if it was written so, and "?" where "5" may be 17:00.

    @property
    def in_the_afternoon(self) -> "Clock":
        return Clock(self.since + HALF_DAY, self.offset, "p")


@lru_cache(4096)
def parse(text: str, may_be_bare: bool = False) -> Clock | None:
    """`text` is folded. A bare number is a time only where a span says so."""
    text = text.strip()
    match = _TIME.fullmatch(_NAMED.get(text, text))
    if not match or match["zone"] not in (None, *ZONES):
        return None
    hour, word, minute = int(match["hour"]), match["word"] or "", match["minute"] or match["short"]
    half = word[0] if word[:1] in ("a", "p") else ""
    if not (minute or word or may_be_bare) or (half and not 1 <= hour <= 12):
        return None
    is_loose = not word and not match["days"] and 1 <= hour < 12 and match["hour"][0] != "0"
    hour = hour % 12 + 12 * (half == "p") if half else hour
    # Timetables count on past midnight. Digits alone, as in 2750, are more likely no time.
    if hour > (47 if ":" in text and not match["days"] else 24):
        return None
    since = timedelta(int(match["days"] or 0), 3600 * hour + 60 * int(minute or 0))
    offset = timedelta(hours=ZONES[match["zone"]]) if match["zone"] else None
    if stated := match["offset"]:
        hours, minutes = re.findall(r"(\d\d?):?(\d\d)?$", stated)[0]
        if len(hours) == 1 and not match["zone"]:  # "8:00-9:30" is a span.
            return None
        offset = timedelta(hours=int(hours), minutes=int(minutes or 0)) * int(f"{stated[0]}1")
    if abs(offset or timedelta(0)) > timedelta(hours=14):
        return None
    since += timedelta(seconds=int(match["second"] or 0))
    return Clock(since, None if offset is None else timezone(offset), "?" if is_loose else half)


def span(
    first: str, second: str, inquiry: Inquiry, after: timedelta | None = None
) -> tuple[Clock, Clock] | None:
    """Each end tells the other's half of the day: "2-4 PM", "9-5". `after` ends the span before."""
    opens, closes = parse(first, True), parse(second, True)
    if opens is None or closes is None:
        return None
    if opens.half == "?":
        if closes.half == "p":
            is_later = opens.since + HALF_DAY < closes.since
        elif closes.half == "a":
            is_later = opens.since > closes.since
        elif after is not None:
            is_later = opens.since < after <= opens.since + HALF_DAY and closes.half == "?"
        else:
            is_later = _is_afternoon(opens, closes, f"{first.strip()}-{second.strip()}", inquiry)
        opens = opens.in_the_afternoon if is_later else opens
    return opens, closing(opens, closes)


def closing(opens: Clock, closes: Clock) -> Clock:
    """From 9 to 5 is eight hours, and not twenty."""
    is_early = closes.since < opens.since < closes.since + HALF_DAY
    return closes.in_the_afternoon if closes.half == "?" and is_early else closes


def _is_afternoon(opens: Clock, closes: Clock, text: str, inquiry: Inquiry) -> bool:
    if (
        closes.half != "?"
        or not opens.since < timedelta(hours=5)
        or closes.since.seconds > 8 * 3600
    ):
        return False
    options = {"night": "At night, as written", "afternoon": "In the afternoon"}
    question = Question("small_hours", f"Is {quoted(text)} at night or in the afternoon?", options)
    return inquiry.require(question) == "afternoon"
