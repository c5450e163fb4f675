from datetime import UTC, datetime, timedelta

import pytest

from planning.tables.departures import departures
from planning.tables.errors import TableError
from planning.tables.places import LocationRow, Places
from planning.tables.reading.files import read_file
from planning.tables.timetable import TIMETABLE

ZONES = {
    "FRA": "Europe/Berlin",
    "MUC": "Europe/Berlin",
    "VIE": "Europe/Vienna",
    "ORD": "America/Chicago",
    "NRT": "Asia/Tokyo",
}
PLACES = Places(
    LocationRow(code=code, latitude=0, longitude=0, time_zone=zone) for code, zone in ZONES.items()
)
START, END = datetime(2027, 1, 1, tzinfo=UTC), datetime(2027, 12, 31, tzinfo=UTC)


def rows(more_columns, *lines):
    text = "\n".join([f"service,origin,destination,departure,arrival,{more_columns}", *lines])
    return list(read_file(TIMETABLE, text.encode(), PLACES).checked().rows.values())


def test_weekly_flights_keep_their_local_times_across_both_clock_changes():
    season = "2027-03-01,2027-04-04"
    found = departures(
        rows(
            "arrival_day_offset,weekdays,valid_from,valid_until",
            f"XC0810,FRA,ORD,22:40,01:05,1,135,{season}",
            f"XC0811,ORD,FRA,04:10,19:35,0,Tue Thu Sat,{season}",
            f"XC0620,FRA,NRT,13:15,10:20,,Sat-Sun,{season}",
        ),
        PLACES,
        START,
        END,
    )
    durations = {
        d.departs.day: d.arrives - d.departs
        for d in found
        if d.row.service == "XC0810" and d.departs.month == 3
    }
    assert len(found) == 40
    assert [durations[day] for day in (1, 15, 29)] == [
        timedelta(hours=h, minutes=25) for h in (9, 8, 9)
    ]


def test_the_second_leg_of_a_monday_service_leaves_on_tuesday():
    legs = rows("weekdays", "N,FRA,MUC,23:30,00:50,Mon", "N,MUC,VIE,01:10,05:00,Mon")
    tuesday = datetime(2027, 1, 11, 23, 20, tzinfo=UTC)  # 00:20 in Munich
    [caught] = departures(legs, PLACES, tuesday, tuesday + timedelta(hours=2))
    assert (caught.row.origin, caught.departs - tuesday) == ("MUC", timedelta(minutes=50))


@pytest.mark.parametrize("offset", ["", "0"])
def test_a_trip_in_the_hour_that_the_clocks_skip_takes_its_usual_time(offset):
    night = rows("weekdays,arrival_day_offset", f"N,FRA,MUC,02:30,03:10,daily,{offset}")
    assert {
        d.arrives - d.departs for d in departures(night, PLACES, START, START + timedelta(days=120))
    } == {timedelta(minutes=40)}


@pytest.mark.parametrize(
    ("text", "days"),
    [("Fri-Mon", "1567"), ("1.3.5..", "135"), ("mo we-fr", "1345"), ("1-3-5--", "135")],
)
def test_weekdays(text, days):
    assert rows("weekdays", f"N,FRA,MUC,10:00,11:00,{text}")[0].weekdays == days


@pytest.mark.parametrize(
    ("columns", "line", "cause"),
    [
        (
            "cost",
            "N,FRA,MUC,2027-01-14 10:00,2027-01-14 09:00,",
            "arrival is not after the departure",
        ),
        ("cost", "N,FRA,XXX,2027-01-14 10:00,2027-01-14 11:00,", "no location “XXX”"),
        (
            "on_time_probability",
            "N,FRA,MUC,2027-01-14 10:00,2027-01-14 11:00,95",
            "between 0 and 1",
        ),
        ("on_time_probability", "N,FRA,MUC,2027-01-14 10:00,2027-01-14 11:00,0.9", "late_arrival"),
        ("weekdays", "N,FRA,MUC,10:00,11:00,", "Give a date, or weekdays"),
        ("weekdays", "N,FRA,MUC,10:00,11:00,8", "no list of weekdays"),
        ("weekdays,arrival_day_offset", "N,FRA,MUC,23:00,01:00,1,0", "not after the departure"),
        ("weekdays", "N,FRA,MUC,10:00,11:00,1\nN,FRA,MUC,10:00,12:00,Mon", "in row 2 too"),
    ],
)
def test_a_bad_service_is_refused_with_its_cause(columns, line, cause):
    with pytest.raises(TableError, match=cause):
        rows(columns, line)
