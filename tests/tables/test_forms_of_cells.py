import pytest

from planning.tables.history import HISTORY
from planning.tables.timetable import TIMETABLE
from planning.tables.vehicles import VEHICLES
from tests.tables.support import column, reading, texts

DAY = {"day": "2027-01-14"}


@pytest.mark.parametrize(
    ("title", "cells", "name", "expected"),
    [
        ("Gewicht", ["1.250,5", "2.400"], "weight_kg", ["1250.5", "2400"]),
        ("weight", ["1,250.5", "2,400"], "weight_kg", ["1250.5", "2400"]),
        ("Poids", ["1\xa0250,5", "1'250", "1,2e3"], "weight_kg", ["1250.5", "1250", "1200"]),
        ("Weight (t)", ["1.2505", "0.5", "2.400"], "weight_kg", ["1250.5", "500", "2400"]),
        ("weight_lbs", ["100"], "weight_kg", ["45.359"]),
        ("weight_kg", ["2 t", "5kg", "１２", "n/a"], "weight_kg", ["2000", "5", "12", None]),
        ("Volumen [l]", ["1500"], "volume_m3", ["1.5"]),
        ("Load Time", ["0:20", "1h30", "2 h", "15"], "pickup_minutes", ["20", "90", "120", "15"]),
        ("Umsatz", ["1.250,00 €", "€ 12,-", "EUR 3"], "revenue", ["1250", "12", "3"]),
        (
            "ready",
            ["14/01/2027 6:00", "15/01/27", "03/04/27"],
            "ready",
            ["2027-01-14 06:00", "2027-01-15 00:00", "2027-04-03 00:00"],
        ),
        (
            "ready",
            ["1/14/2027 12:05 AM", "1/15/27", "3/4/2027 1 pm"],
            "ready",
            ["2027-01-14 00:05", "2027-01-15 00:00", "2027-03-04 13:00"],
        ),
        ("ready", ["Do, 03.04.2027 6.30 Uhr"], "ready", ["2027-04-03 06:30"]),
        (
            "ready",
            ["3 März 2027 06h30", "Mar 3rd, 2027 24:00"],
            "ready",
            ["2027-03-03 06:30", "2027-03-04 00:00"],
        ),
        (
            "ready",
            ["2027/01/14 06:00 UTC", "2027-01-14T06:00:00.000-05:00"],
            "ready",
            ["2027-01-14 07:00", "2027-01-14 12:00"],
        ),
        ("ready", ["46401.25", "20270114 0630"], "ready", ["2027-01-14 06:00", "2027-01-14 06:30"]),
        ("Deadline", ["14-Jan-27"], "due", ["2027-01-14 23:59"]),
    ],
)
def test_a_column_is_read_in_the_form_that_its_cells_prove(title, cells, name, expected):
    assert [row.get(name) for row in texts(column(title, *cells))] == expected


@pytest.mark.parametrize(
    ("title", "cell", "key", "outcomes"),
    [
        ("weight_kg", "1.250", "decimal.weight_kg", {"point": "1.25", "comma": "1250"}),
        ("weight_kg", "1,250", "decimal.weight_kg", {"point": "1250", "comma": "1.25"}),
        (
            "ready",
            "03/04/2027",
            "dates",
            {"day-first": "2027-04-03 00:00", "month-first": "2027-03-04 00:00"},
        ),
        ("ready", "08:00", "day", {"2027-01-14": "2027-01-14 08:00"}),
        ("pickup_minutes", "08:00", "durations.pickup_minutes", {"yes": "480"}),
    ],
)
def test_what_a_whole_column_leaves_open_is_asked(title, cell, key, outcomes):
    [fault] = reading(column(title, cell, cell)).faults
    assert (fault.column, fault.question.key) == (title, key)
    for answer, value in outcomes.items():
        assert texts(column(title, cell), answers={key: answer})[0][title] == value


def test_the_files_other_columns_settle_a_form():
    [row] = texts(column("weight;volume;ready;due", "1.250;0,5;03/04/2027;14/04/2027"))
    assert (row["weight_kg"], row["ready"]) == ("1250", "2027-04-03 00:00")


@pytest.mark.parametrize(
    ("title", "cells", "cause"),
    [
        ("weight_kg", ["1.5", "2.5", "2,5"], "decimal point"),
        ("ready", ["14/01/2027", "01/15/2027"], "day first"),
        ("ready", ["31.02.2027"], "no date"),
        ("weight (stone)", ["2"], "unit “stone”"),
        ("weight_kg", ["2 km"], "not a number"),
        ("weight_kg", ["ca. 2"], "not a number"),
        ("revenue", ["€ 2", "$ 2"], "mixes currencies"),
        ("pickup window", ["08:00-soon"], "not a window"),
    ],
)
def test_a_cell_that_does_not_fit_its_column_is_refused(title, cells, cause):
    assert cause in reading(column(title, *cells)).faults[0].message


@pytest.mark.parametrize(
    ("titles", "cells", "expected"),
    [
        ("Pickup date;Pickup time", "15.01.2027;08:00", {"ready": "15 08:00"}),
        (
            "Abholdatum;Abholung ab;Abholung bis",
            "15.01.2027;22:00;02:00",
            {"ready": "15 22:00", "pickup_until": "16 02:00"},
        ),
        ("Date;Ready;Deadline", "2027-01-15;08:00;17:00", {"ready": "15 08:00", "due": "15 17:00"}),
        (
            "Pickup;Delivery",
            "22:00-02:00;3-5 am",
            {
                "ready": "14 22:00",
                "pickup_until": "15 02:00",
                "deliver_from": "15 03:00",
                "due": "15 05:00",
            },
        ),
        (
            "Zeitfenster",
            "15.01.2027 08:00 – 12:00",
            {"deliver_from": "15 08:00", "due": "15 12:00"},
        ),
        ("ready;due", "2027-01-15 08:00;12:00", {"ready": "15 08:00", "due": "15 12:00"}),
    ],
)
def test_dates_times_and_windows_are_put_together(titles, cells, expected):
    [row] = texts(column(titles, cells), answers=DAY)
    assert {name: text[8:] for name, text in row.items() if text[:4] == "2027"} == expected


def test_several_ranges_in_one_cell_are_several_windows():
    [row] = texts(column("Pickup window", "08:00-10:00, 14:00-16:00"), answers=DAY)
    assert (row["pickup_until"], row["pickup_windows"]) == (
        "2027-01-14 16:00",
        "08:00-10:00 14:00-16:00",
    )


def test_times_of_one_date_follow_each_other_across_zones_and_midnight():
    content = """date,flight,from,to,STD,STA,ATD,ATA,canceled
2027-01-14,X1,B,L,10:00,09:50,09:55,09:45,nein
2027-01-14,X2,L,B,23:50,02:30,00:20,03:00,FALSE"""
    names = "departure", "arrival", "actual_departure", "actual_arrival"
    assert [[row[name][8:] for name in names] for row in texts(content, HISTORY)] == [
        ["14 10:00", "14 09:50", "14 09:55", "14 09:45"],
        ["14 23:50", "15 02:30", "15 00:20", "15 03:00"],
    ]


def test_weekdays_may_have_a_column_each():
    content = (
        "Linie,Von,Nach,Abfahrt,Ankunft,Mo,Di,Mi,Verkehrsträger\nN1,B,L,6:00 PM,23:00,x,,ja,Bahn"
    )
    [row] = texts(content, TIMETABLE)
    assert (row["departure"], row["weekdays"], row["mode"]) == ("18:00", "13", "rail")


def test_a_vehicles_units_tell_its_capacities_apart():
    content = "Fahrzeug;Depot;Schicht;Kapazität (t);Kapazität (m³);Kosten pro km\n"
    content += "Lkw;B;6-18 Uhr;5,5;40;0,62 €"
    assert (
        texts(content, VEHICLES)[0].items()
        >= {
            "shift_end": "18:00",
            "capacity_kg": "5500",
            "capacity_m3": "40",
            "cost_per_km": "0.62",
        }.items()
    )
