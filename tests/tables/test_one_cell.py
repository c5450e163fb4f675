"""No single cell decides how another row is read."""

import csv
import io
import random

import pytest

from planning.formats import Style
from planning.tables.places import Places
from planning.tables.reading.files import read_file
from planning.tables.reading.leftovers import set_aside_faulty
from planning.tables.requests import REQUESTS
from tests.tables.support import BERLIN, LONDON, column, reading, texts

HEADERS = (
    (
        "reference",
        "origin",
        "destination",
        "ready",
        "due",
        "weight_kg",
        "revenue",
        "pickup_minutes",
    ),
    ("Order", "From", "To", "Ready", "Delivery", "Weight (kg)", "Price", "Loading time"),
)
STRAYS = (
    *("80.5", "80,5", "1.250", "1,250", "1.250,5", "1,250.5", "1.250.000", "0,125", "2 t", "€ 5"),
    *("13/02/2027", "02/13/2027 08:00", "06.13.2027", "31/02/2027", "2027-02-01", "08:00", "0800"),
    *("9-5", "08:00-12:00", "25:10", "", "-", "DE", "A", "Total", "Lieferung", "kg", "0041", "R1"),
)


def sound_file(chance):
    group, mark = chance.choice([".,", ",.", ("", "."), ("", ",")])
    shape = chance.choice(["{d:02}/{m:02}/2027", "{m}/{d}/2027", "{d:02}.{m:02}.2027"])

    def number():
        text = f"{chance.choice([1250, 12000, 2400, 80.5, 1310.5, 7, 1.125]):,}"
        return text.translate({ord(","): group, ord("."): mark})

    def row(at):
        day = shape.format(d=chance.choice([2, 3, 4, 14]), m=chance.choice([1, 2]))
        return [f"R{at}", "B", "L", f"{day} 06:00", f"{day} 17:00", number(), number(), "0:20"]

    return [list(chance.choice(HEADERS)), *map(row, range(chance.randint(2, 6)))]


def imported(grid, separator):
    """The rows that would be stored, even by someone who takes the sound ones alone."""
    text, answers = io.StringIO(), {"faulty": "skip"}
    csv.writer(text, delimiter=separator).writerows(grid)
    found = read_file(REQUESTS, text.getvalue().encode(), Places([BERLIN, LONDON]), answers)
    set_aside_faulty(REQUESTS, found, answers)
    return {} if found.faults else found.rows


@pytest.mark.parametrize("seed", range(4))
def test_changing_one_cell_of_a_sound_file_changes_no_other_rows_values(seed):
    chance, compared = random.Random(seed), 0
    for _ in range(500):
        grid, separator = sound_file(chance), chance.choice(",;\t")
        if len(before := imported(grid, separator)) < len(grid) - 1:
            continue
        row = chance.randrange(1, len(grid))
        grid[row][chance.randrange(len(grid[0]))] = chance.choice(STRAYS)
        after = imported(grid, separator)
        after.pop(row + 1, None)
        assert after.items() <= before.items(), grid
        compared += len(after)
    assert compared > 200


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Gewicht", ["1.250", "12.000", "80.5"]),
        ("ready", ["04/01/2027", "05/01/2027", "06/13/2027"]),
        ("ready", ["01/04/2027", "01/05/2027", "13/06/2027"]),
    ],
)
def test_one_cell_alone_settles_nothing(title, cells):
    assert reading(column(title, *cells)).faults[0].question


def test_a_slip_that_is_copied_along_its_row_is_still_one_slip():
    rows = "04/01/2027;04/01/2027", "06/13/2027;06/13/2027"
    assert reading(column("ready;due", *rows)).faults[0].question.key == "dates"


def test_the_stray_cell_among_enough_others_is_the_fault():
    [fault] = reading(column("weight", "1.250", "0,5", "7,5", "2,25", "80.5")).faults
    assert (fault.row, fault.title, fault.question) == (6, "weight", None)


def test_the_carriers_own_way_settles_what_the_file_leaves_open_and_says_so():
    content = column("weight;ready", "1.250;03/04/2027")
    found = reading(content, style=Style("comma", "month-first")).checked()
    assert (found.rows[2].weight_kg, found.rows[2].ready.month) == (1250, 3)
    assert "1.250 is 1250" in str(found.notes) and "month first" in str(found.notes)
    assert texts(column("ready (MM/DD/YYYY)", "03/04/2027"))[0]["ready"][:10] == "2027-03-04"
