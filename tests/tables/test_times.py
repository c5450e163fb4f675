import pytest

from planning.tables.locations import LOCATIONS
from planning.tables.timetable import TIMETABLE
from planning.tables.vehicles import VEHICLES
from tests.support import CASES
from tests.tables.support import column, reading, texts


def times(titles, cells, **answers):
    """Ready, pick up by, deliver from and due, from the day of the month on."""
    [row] = texts(column(titles, cells), answers=answers)
    return [row.get(name, "")[8:] for name in ("ready", "pickup_until", "deliver_from", "due")]


@pytest.mark.parametrize(
    ("window", "opens", "closes"),
    [
        ("2-4 PM", "14 14:00", "14 16:00"),
        ("11-2pm", "14 11:00", "14 14:00"),
        ("1:00 – 3:00 p.m.", "14 13:00", "14 15:00"),
        ("12-2 PM", "14 12:00", "14 14:00"),
        ("9-5", "14 09:00", "14 17:00"),
        ("9am to 5", "14 09:00", "14 17:00"),
        ("10pm-2", "14 22:00", "15 02:00"),
        ("22-6", "14 22:00", "15 06:00"),
        ("09:00-05:00", "14 09:00", "15 05:00"),
        ("0800-1200", "14 08:00", "14 12:00"),
        ("6:0:0-7:30:0", "14 06:00", "14 07:30"),
        ("von 8 bis 12 Uhr", "14 08:00", "14 12:00"),
        ("8 bis 12", "14 08:00", "14 12:00"),
        ("between 8 and noon", "14 08:00", "14 12:00"),
        ("18:00-00:00", "14 18:00", "15 00:00"),
        ("22:00-25:10", "14 22:00", "15 01:10"),
        ("bis 12:00", "", "14 12:00"),
        ("before 2pm", "", "14 14:00"),
        ("ab 14 Uhr", "14 14:00", "14 23:59"),
        ("AM", "", "14 12:00"),
        ("10:30", "14 10:30", "14 10:30"),
        ("-", "", "14 23:59"),
        ("any time", "", "14 23:59"),
        ("14.01.2027 08:00 - 14.01.2027 12:00", "14 08:00", "14 12:00"),
    ],
)
def test_a_window_is_read_as_people_mean_it(window, opens, closes):
    assert times("Delivery date;Time window", f"2027-01-14;{window}")[2:] == [opens, closes]


def test_small_hours_may_be_the_afternoon_and_are_asked_about():
    content = column("Date;Time window", "2027-01-14;2-4")
    assert reading(content).faults[0].question.key == "small_hours"
    assert times("Date;Time window", "2027-01-14;2-4", small_hours="afternoon")[2] == "14 14:00"


@pytest.mark.parametrize(
    ("titles", "cells", "expected"),
    [
        ("Date", "2027-01-21", ["21 00:00", "", "", "21 23:59"]),
        ("Date;Time window", "2027-01-21;", ["21 00:00", "", "", "21 23:59"]),
        (
            "Date;Ready;Window",
            "2027-01-14;09:00;08:00-17:00",
            ["14 09:00", "", "14 08:00", "14 17:00"],
        ),
        (
            "Date;Ready;Window",
            "2027-01-14;22:00;03:00-05:00",
            ["14 22:00", "", "15 03:00", "15 05:00"],
        ),
        ("Date;Window start;Window end", "2027-01-14;9:00;5:00", ["", "", "14 09:00", "14 17:00"]),
        ("Delivery date;Deliver by", "2027-01-14;00:00", ["", "", "", "15 00:00"]),
        ("Delivery date;Deliver by", "2027-01-14;12 AM", ["", "", "", "15 00:00"]),
        (
            "Ready;Deadline",
            "2027-01-14 08:00;2027-01-14 00:00:00",
            ["14 08:00", "", "", "14 23:59"],
        ),
        ("Date;Deadline", "2027-01-14;01:10+1", ["", "", "", "15 01:10"]),
        ("Ready (UTC)", "2027-01-14 6:0:0", ["14 07:00", "", "", ""]),
        ("Date;Deliver by", "2027-01-14;by 10am", ["", "", "", "14 10:00"]),
    ],
)
def test_no_date_or_time_of_a_row_is_dropped_or_moved(titles, cells, expected):
    assert times(titles, cells) == expected


def test_a_deadline_at_midnight_is_asked_about_unless_the_file_is_ours():
    assert reading(column("Deadline", "14.01.2027 00:00")).faults[0].question.key == "midnight"
    assert times("Deadline", "14.01.2027 00:00", midnight="end")[3] == "14 23:59"
    assert times("due", "2027-01-14 00:00")[3] == "14 00:00"


@pytest.mark.parametrize(
    ("titles", "cells", "cause"),
    [
        ("Ready;Delivery date;Window", "2027-01-14 18:00;2027-01-14;08:00-17:00", "before “Ready”"),
        ("Delivery date;Due", "2027-01-14;2027-01-15 12:00", "date differs"),
        ("Date;Due", "2027-01-14;soon", "not a date or a time"),
    ],
)
def test_times_that_contradict_each_other_are_refused(titles, cells, cause):
    assert cause in reading(column(titles, cells)).faults[0].message


@pytest.mark.parametrize("cells", [["03:30", "08:00"], ["0800"], ["8.00", "14.30"], ["9 am"]])
def test_a_loading_time_may_be_an_appointment(cells):
    [fault, *_] = reading(column("Loading time", *cells)).faults
    assert fault.question.key == "durations.Loading time"


@pytest.mark.parametrize("cells", [["15", "240"], ["0:20", "1:30"], ["7.5"]])
def test_a_loading_time_that_is_plainly_a_duration_is_not_asked_about(cells):
    assert len(texts(column("Loading time", *cells))) == len(cells)


def test_a_delivery_time_may_be_a_duration():
    [row] = texts(column("Delivery time", "0:20"), answers={"durations.Delivery time": "yes"})
    assert row["delivery_minutes"] == "20"


@pytest.mark.parametrize(
    ("hours", "expected"),
    [
        ("24/7", None),
        ("Mo-Fr 8-17 Uhr", "Mon-Fri 08:00-17:00"),
        ("Mon-Fri 9am-5pm, Sat closed", "Mon-Fri 09:00-17:00"),
        ("Mon to Fri 9:00-5:00", "Mon-Fri 09:00-17:00"),
        ("Mo.-Fr. 8-12 und 1-5", "Mon-Fri 08:00-12:00 13:00-17:00"),
        ("Mon-Wed/Sat 8-12", "Mon,Tue,Wed,Sat 08:00-12:00"),
        ("Mon-Fri 24h", "Mon-Fri 00:00-00:00"),
        ("Mon-Fri 6-24h", "Mon-Fri 06:00-00:00"),
        ("8h30-17h", "08:30-17:00"),
    ],
)
def test_opening_hours_are_read_as_on_a_door(hours, expected):
    [row] = texts(f"code;lat;lon;hours\nX;53.3 N;8°54' E;{hours}", LOCATIONS)
    assert (row.get("opening_hours"), row["latitude"], row["longitude"]) == (
        expected,
        "53.3",
        "8.9",
    )


def test_a_shift_from_nine_to_five_ends_in_the_afternoon():
    assert texts("name;start;shift\nVan;B;9-5", VEHICLES)[0]["shift_end"] == "17:00"


def test_a_timetable_counts_past_midnight():
    content = (CASES / "files/refused-timetable-forms/timetable.csv").read_text()
    content = content.replace("DEP,OL", "B,L") + "S4,B,L,24:30,26:00,Tue\nS5,B,L,10:00,11:00+2,Tue"
    names = "departure", "arrival", "weekdays", "departure_day_offset", "arrival_day_offset"
    assert [[row.get(name) for name in names] for row in texts(content, TIMETABLE)] == [
        ["23:30", "01:10", "1", None, "1"],
        ["23:30", "01:10", "1", None, "1"],
        ["08:00", "10:00", "12345", None, None],
        ["00:30", "02:00", "2", "1", "0"],
        ["10:00", "11:00", "2", None, "2"],
    ]
