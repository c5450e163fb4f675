from datetime import UTC, datetime, time, timedelta
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planning.tables.columns import Context
from planning.tables.errors import TableError
from planning.tables.export import to_csv, to_xlsx
from planning.tables.locations import LOCATIONS
from planning.tables.places import LocationRow, Places
from planning.tables.reading.files import read_file
from planning.tables.requests import REQUESTS
from planning.tables.vehicles import VEHICLES

PLACES = Places(
    [
        LocationRow(
            code="B", name="Berlin", latitude=52.5, longitude=13.4, time_zone="Europe/Berlin"
        ),
        LocationRow(code="L", name="London", latitude=51.5, longitude=0, time_zone="Europe/London"),
    ]
)


def read(table, content, answers=None):
    content = content.encode() if isinstance(content, str) else content
    return list(
        read_file(table, content, Places(PLACES.by_code.values()), answers).checked().rows.values()
    )


def faults(table, content):
    with pytest.raises(TableError) as error:
        read(table, content)
    return error.value.faults


def request(**cells):
    return REQUESTS.clean(
        {"reference": "1", "origin": "B", "destination": "L"} | cells, Context(PLACES)
    )


def test_every_fault_comes_with_its_row_and_column():
    found = faults(
        REQUESTS,
        "reference,origin,destination,weight_kg,due\n1,B,L,heavy,soon\n\n"
        "2,Atlantis 7,,-1,\n1,B,L,,\n3,B,L,1,,5",
    )
    assert [(fault.row, fault.column) for fault in found] == [
        *((2, "due"), (2, "weight_kg")),
        *((4, "origin"), (4, "destination"), (4, "weight_kg")),
        *((5, "reference"), (6, None)),
    ]
    assert "row 2" in found[5].message


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"reference,origin\n1,B", "column destination"),
        (b"reference,origin,destination,Origin\n1,B,L,B", "twice"),
        (b'reference,origin,destination\n"1,B,L', "quotation mark"),
        (b"PK\x03\x04 not a workbook", "cannot be opened"),
    ],
)
def test_a_file_that_cannot_be_read_names_the_cause(content, cause):
    assert cause in str(faults(REQUESTS, content)[0])


def test_times_are_local_to_their_place_unless_they_have_an_offset():
    row = request(
        ready="2027-01-14 08:00", pickup_until="2027-01-14T09:00Z", due="2027-01-14 12:00"
    )
    assert [t.astimezone(UTC).hour for t in (row.ready, row.pickup_until, row.due)] == [7, 9, 12]


def test_clock_changes():
    row = request(ready="2027-03-28 01:30", pickup_until="2027-03-28 03:30")
    assert row.pickup_until - row.ready == timedelta(hours=1)
    with pytest.raises(TableError, match="does not exist"):
        request(ready="2027-03-28 02:30")
    with pytest.raises(TableError, match=r"happens twice.*\+02:00.*\+01:00"):
        request(ready="2027-10-31 02:30")


def test_a_deadline_before_the_pickup_is_refused():
    with pytest.raises(TableError, match="column due: This is before ready"):
        request(ready="2027-01-14 12:00", due="2027-01-14 10:00")


@pytest.mark.parametrize("text", ["nan", "inf", "1e99", "-1", "1,250", "12 kg", "1_0"])
def test_what_is_no_plain_amount_is_refused(text):
    with pytest.raises(TableError, match="weight_kg"):
        request(weight_kg=text)


def test_a_point_that_may_be_a_thousands_mark_is_not_guessed_at():
    assert (
        read(REQUESTS, "reference,origin,destination,weight_kg\n1,B,L,1.250")[0].weight_kg == 1.25
    )
    assert (
        "1250" in faults(REQUESTS, "reference;origin;destination;weight_kg\n1;B;L;1.250")[0].message
    )


def test_a_workbooks_own_types_are_understood():
    due = datetime(2027, 1, 14, 12, 30)  # noqa: DTZ001
    grid = [
        ["Reference", "Origin", "Destination", "Due", "Weight kg"],
        [41, "berlin", "l", due, 0.1 + 0.2],
    ]
    [row] = read(REQUESTS, to_xlsx({"sheet": grid}))
    assert row == request(reference="41", due="2027-01-14 12:30", weight_kg="0.3")


def test_a_shift_may_end_at_midnight():
    [row] = read(VEHICLES, "name,start,shift_start,shift_end\nVan,B,6:30,24:00")
    assert (row.shift_start, row.shift_end, row.count) == (time(6, 30), time(0), 1)


@pytest.mark.parametrize("write", [to_csv, lambda grid: to_xlsx({"sheet": grid})])
@given(
    customer=st.text("=+-@'\" ,;<b>é1", max_size=8).map(lambda text: " ".join(text.split())),
    weight=st.decimals(0, 10**6, places=3),
    ready=st.sampled_from(
        ["2027-10-31T00:30Z", "2027-10-31T01:30Z", "2027-01-13T23:00Z", "2027-06-01T10:11:12Z"]
    ),
)
def test_an_export_reads_back_unchanged(write, customer, weight, ready):
    row = request(
        reference="0041", customer=customer, weight_kg=Decimal(weight), pickup_until=ready
    )
    assert read(REQUESTS, write([REQUESTS.header, list(REQUESTS.cells(row, PLACES).values())])) == [
        row
    ]


def test_a_formula_stays_text_in_a_csv_file():
    assert to_csv([["=1+1", Decimal("-1.5")]]).decode("utf-8-sig") == "'=1+1,-1.5\r\n"


@pytest.mark.parametrize(
    ("line", "latitude", "zone"),
    [
        ("CE,Celle", 52.6, "Europe/Berlin"),
        ("M,München", 48.1, "Europe/Berlin"),
        ("JFK,", 40.6, "America/New_York"),
        ("HAM,Hameln", 52.1, "Europe/Berlin"),
        ('L,"London, CA"', 43.0, "America/Toronto"),
    ],
)
def test_a_town_or_an_airport_finds_its_position(line, latitude, zone):
    [row] = read(LOCATIONS, f"code,name\n{line}", {"new_places": "yes"})
    assert (round(row.latitude, 1), row.time_zone) == (latitude, zone)


@pytest.mark.parametrize(
    ("line", "cause"), [("DEP,Our depot", "no known town"), ("S,Springfield", "Several")]
)
def test_a_place_is_not_guessed(line, cause):
    assert cause in faults(LOCATIONS, f"code,name\n{line}")[0].message


def test_a_position_finds_its_time_zone():
    assert read(LOCATIONS, "code,latitude,longitude\nX,38.7,-9.1")[0].time_zone == "Europe/Lisbon"


def test_a_windows_file_is_read_and_says_so():
    content = "code;name;latitude;longitude\nOS;Osnabrück;52,28;8.047".encode("cp1252")
    reading = read_file(LOCATIONS, content)
    assert (reading.rows[2].name, reading.rows[2].latitude) == ("Osnabrück", 52.28)
    assert "Windows-1252" in reading.notes[0]
