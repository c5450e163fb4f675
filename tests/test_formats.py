from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest

from planning import formats
from planning.carriers.models import Carrier
from planning.carriers.scoping import carrier_scope

DAY = date(2027, 1, 5)


@pytest.mark.parametrize(
    ("marks", "order", "expected"),
    [
        ("", "", ["-1,234.50\xa0EUR", "1,234.568", "12.5%", "5 January 2027", "Tue 5 Jan"]),
        (
            formats.COMMA,
            formats.MONTH_FIRST,
            ["-1.234,50\xa0EUR", "1.234,568", "12,5%", "January 5 2027", "Tue Jan 5"],
        ),
    ],
)
def test_everything_is_written_in_the_way_of_the_carrier_in_scope(marks, order, expected):
    with carrier_scope(Carrier(decimal_mark=marks, date_order=order)):
        assert [
            formats.money(Decimal("-1234.5"), "EUR"),
            formats.number(1234.5678),
            formats.percent(0.125, 1),
            formats.long_date(DAY),
            formats.short_date(DAY, year=False),
        ] == expected


def test_what_is_unknown_is_no_number_and_what_is_nearly_sure_is_not_sure():
    assert {formats.money(None), formats.number(float("nan")), formats.chance(None)} == {"–"}
    assert [formats.chance(p) for p in (0.99999, 1, 0.5)] == ["99.9%", "100%", "50%"]
    assert formats.number(1e30, 0).startswith("1,000,000,000,000,000,0")


def test_a_clock_names_its_zone_only_where_it_is_not_the_readers(settings):
    settings.TIME_ZONE = "UTC"
    noon = datetime(2027, 1, 5, 12, tzinfo=UTC)
    assert formats.clock(noon) == "12:00"
    assert formats.clock(noon, ZoneInfo("Europe/Berlin")) == "13:00\xa0CET"
    assert formats.duration(timedelta(minutes=125)) == "2 h 05"
