"""Random tables in random forms read back, and random damage is refused in words."""

import csv
import io
from datetime import datetime
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.fuzz_readers import attempts
from planning.tables.export import to_xlsx
from tests.tables.support import BERLIN, reading

HEADERS = (
    ("reference", "origin", "destination", "ready", "weight_kg", "customer"),
    ("Order ID", "Ship From", "SHIP TO", "pickupStartTime", "Weight (t)", "Client"),
    ("Auftrags-Nr.", "Von", "Nach", "Abholung ab", "Gewicht [kg]", "Kunde"),
    ("Opdracht", "Van", "Naar", "Ophalen vanaf", "Gewicht in t", "Klant"),
    ("Référence", "Origine", "Destination", "Prêt", "Poids (kg)", "Client"),
)
DATES = {
    "%Y-%m-%dT%H:%M": None,
    "%d.%m.%Y %H:%M": None,
    "%d %b %Y %H.%M": None,
    "%d/%m/%y %H:%M:%S": "day-first",
    "%m/%d/%Y %I:%M %p": "month-first",
}
NUMBERS = {("", "."): "point", (",", "."): "point", (".", ","): "comma", ("\xa0", ","): "comma"}
ROWS = st.lists(
    st.tuples(
        st.integers(0, 999).map("{:04}".format),
        st.datetimes(datetime(2027, 4, 1), datetime(2027, 10, 1)),  # noqa: DTZ001
        st.decimals(0, 50_000, places=1),
        st.text("aZé ,;\"'|0.", max_size=8).map(lambda text: " ".join(text.split())),
    ),
    min_size=1,
    max_size=5,
    unique_by=lambda row: row[0],
)


@st.composite
def files(draw):
    rows, header = draw(ROWS), draw(st.sampled_from(HEADERS))
    shape, marks = draw(st.sampled_from(list(DATES))), draw(st.sampled_from(list(NUMBERS)))
    size = 1000 if header[4].endswith(("t)", " t")) else 1
    grid = [
        [
            reference,
            "berlin",
            "L",
            f"{ready:{shape}}",
            f"{kg / size:,f}".translate({44: marks[0], 46: marks[1]}),
            customer,
        ]
        for reference, ready, kg, customer in rows
    ]
    total = f"{sum(row[2] for row in rows) / size:,f}".translate({44: marks[0], 46: marks[1]})
    above = draw(st.sampled_from([[], [["Orders"], []]]))
    below = draw(st.sampled_from([[], [["Summe", "", "", "", total, ""]], [[""] * 6]]))
    order = draw(st.permutations(range(6)))
    grid = above + [[row[at] for at in order] for row in [header, *grid, *below]]
    output = io.StringIO()
    dialect = {
        "delimiter": draw(st.sampled_from(",;\t|")),
        "lineterminator": draw(st.sampled_from(["\n", "\r\n", "\r"])),
    }
    csv.writer(output, **dialect).writerows(grid)
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"] * 4 + ["xlsx"]))
    content = to_xlsx({"Sheet": grid}) if encoding == "xlsx" else output.getvalue().encode(encoding)
    truth = {"dates": DATES[shape], f"decimal.{header[4]}": NUMBERS[marks], "encoding": encoding}
    return rows, content, truth


@settings(max_examples=150)
@given(files())
def test_a_table_reads_back_right_or_asks_what_it_needs(file):
    rows, content, truth = file
    answers = {}
    while questions := [f.question for f in reading(content, answers=answers).faults if f.question]:
        assert questions[0].key not in answers
        answers[questions[0].key] = truth[questions[0].key]

    found = reading(content, answers=answers).checked().rows.values()
    assert [
        (r.reference, f"{r.ready.astimezone(BERLIN.zone):%F %R}", r.weight_kg, r.customer)
        for r in found
    ] == [
        (reference, f"{ready:%F %R}", Decimal(kg), customer)
        for reference, ready, kg, customer in rows
    ]


@pytest.mark.slow
def test_damaged_files_are_read_or_refused_and_never_crash_the_reader():
    readings = list(attempts(count=300, seed=1))
    assert {bool(found.faults) for found in readings} == {True, False}
