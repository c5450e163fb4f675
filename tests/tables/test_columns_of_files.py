"""What a column is taken for, and what happens to one that is not known."""

import pytest

from planning.tables.reading.leftovers import set_aside_faulty
from planning.tables.requests import REQUESTS
from planning.tables.vehicles import VEHICLES
from tests.tables.support import column, reading, texts


@pytest.mark.parametrize(
    ("title", "target", "expected"),
    [
        ("Weight [ton]", None, "2000"),
        ("Weight {t}", None, "2000"),
        ("Weight（t）", None, "2000"),
        ("Weight (gross) <lbs>", None, "0.907"),
        ("Weight (gross)", None, "2"),
        ("Tonnes", None, "2000"),
        ("Load (t)", "weight_kg", "2000"),
        ("Load in tonnes", "weight_kg", "2000"),
        ("load_t", "weight_kg", "2000"),
        ("Tons carried", "weight_kg", "2000"),
        ("Amount to load", "weight_kg", "2"),
    ],
)
def test_a_unit_in_the_title_counts_however_it_is_written(title, target, expected):
    answers = {f"column.{title}": target} if target else {}
    assert texts(column(title, "2"), answers=answers)[0]["weight_kg"] == expected


def test_a_unit_may_have_a_column_of_its_own():
    rows = texts(column("Weight;Unit", "2;t", "5;KG", "7;"))
    assert [row["weight_kg"] for row in rows] == ["2000", "5", "7"]


def test_a_rate_is_converted_from_the_unit_in_its_title():
    answers = {"column.Cost per mile": "cost_per_km", "column.Cap [ton]": "capacity_kg"}
    [row] = texts("name;start;Cost per mile;Cap [ton]\nVan;B;1,61;3", VEHICLES, answers)
    assert (row["cost_per_km"], row["capacity_kg"]) == ("1.0004", "3000")


@pytest.mark.parametrize(
    "title", ["Max height", "Nutzlast alt", "Time slot code", "Load/kg", "Temp"]
)
def test_an_unknown_column_that_may_hold_a_limit_is_asked_about(title):
    [fault] = reading(column(title, "4")).faults
    assert fault.question.key == f"column.{title}"
    assert texts(column(title, "4"), answers={"others": "-"})


@pytest.mark.parametrize("title", ["Colour", "Created time", "Salesperson"])
def test_any_other_is_mentioned_and_can_be_kept(title):
    assert title in reading(column(title, "Red")).checked().notes[0]
    kept = reading(column(title, "Red"), answers={"others": "extra"})
    assert kept.rows[2].extras == ((title, "Red"),)


def test_columns_of_yes_and_no_become_needs_and_none_is_no_skill():
    content = column("Tail lift required?;Kühlung;skills", "Y;nein;none", "n;x;crane", ";-;-")
    assert [row.get("skills") for row in texts(content)] == ["tail lift", "crane,kühlung", None]
    by_hand = texts(column("Two crew", "Y", "N"), answers={"column.Two crew": "skills"})
    assert [row.get("skills") for row in by_hand] == ["two crew", None]
    [fault] = reading(column("ADR;Liftgate", "N;maybe")).faults
    assert fault.title == "Liftgate"


@pytest.mark.parametrize(
    ("header", "name"),
    [("Registration;Type", "X 1"), ("Vehicle;Reg", "X 1"), ("Colour;Type", "Van")],
)
def test_a_vehicle_is_named_by_the_best_column_that_the_file_has(header, name):
    assert texts(f"{header};Depot\nX 1;Van;B", VEHICLES)[0]["name"] == name


def test_plain_address_columns_go_to_the_end_before_them():
    header = "Order;From;Street;Town;Lat;Lon;To;Street;No;Town;Lat;Lon"
    found = reading(f"{header}\n1;Mill;Mill Rd;Celle;52.6;10.1;Shop;High St;4;Ulm;48.4;10.0")
    addresses = [(place.name, str(place.address)) for place in found.checked().new_places]
    assert addresses == [("Mill", "Mill Rd, Celle"), ("Shop", "High St 4, Ulm")]


def test_a_cell_like_a_title_does_not_make_its_row_the_header():
    found = reading("Kennung;Woher;Wohin;Land\nA;B;L;DE\nLieferung;B;L;DE")
    assert [source.title for source in found.sources] == ["Kennung", "Woher", "Wohin", "Land"]


def test_the_header_row_can_be_chosen_and_a_file_with_none_loses_no_row():
    assert reading("7;B;L;12\n8;B;L;5").faults[0].question.key == "header"
    names = "reference", "origin", "destination", "pallets"
    answers = {f"column.Column {n}": name for n, name in enumerate(names, 1)} | {"header": "0"}
    assert len(texts("7;B;L;12\n8;B;L;5", answers=answers)) == 2
    twice = "id;from;to\n1;B;L\nOrder;Von;Nach\n2;L;B"
    assert [row["reference"] for row in texts(twice, answers={"header": "3"})] == ["2"]


@pytest.mark.parametrize(
    ("last", "is_totals"),
    [
        (";;;;150", True),
        ("Total;;;;150", True),
        (";;;Summe;150", True),
        (";;;;1200", False),
        (";;;Sugar;150", False),
    ],
)
def test_a_row_is_totals_only_if_it_adds_up(last, is_totals):
    found = reading(f"id;from;to;Item;kg\nA;B;L;Flour;100\nB;B;L;Salt;50\n{last}")
    assert (not found.faults) == is_totals


def test_totals_that_do_not_add_up_are_asked_about():
    assert reading("id;from;to;kg\nA;B;L;100\nTotal;;;900").faults[0].question.key == "totals"


def test_the_lines_of_an_order_are_added_up():
    content = "id;from;to;kg;Price;Notes;skills\nA;B;L;100;50;Ring;crane\nC;B;L;1;;;\n"
    content += "A;B;L;400;50;;chilled\n;;;5;;Knock;"
    assert reading(content, answers={"lines": "add"}).faults[0].question.key == "lines.Price"
    order, _ = texts(content, answers={"lines": "add", "lines.Price": "order"})
    assert [order[name] for name in ("weight_kg", "revenue", "instructions", "skills")] == [
        *("505", "50", "Ring; Knock", "chilled,crane")
    ]


def test_lines_that_disagree_or_have_a_fault_keep_their_whole_order_out():
    content = "id;from;to;kg\nA;B;L;1\nA;L;B;2\nC;B;L;1\nC;B;L;lots\nD;B;L;1"
    answers = {"lines": "add", "faulty": "skip"}
    found = reading(content, answers=answers)
    assert {fault.row for fault in found.faults} == {3, 5}
    assert set_aside_faulty(REQUESTS, found, answers).count == 4
    assert [row.reference for row in found.rows.values()] == ["D"]


def test_all_of_a_rows_faults_are_named_by_the_files_titles():
    header = "Auftrag;Von;Nach;Gewicht;Abholung ab;Lieferung bis;Abholfenster"
    found = reading(f"{header}\n1;B;Q 7;schwer;14.01.2027 12:00;13.01.2027 12:00;\n2;B;L;;;;bald")
    assert [(fault.row, fault.title) for fault in found.faults] == [
        *((2, "Nach"), (2, "Gewicht"), (2, "Lieferung bis"), (3, "Abholfenster"))
    ]


@pytest.mark.parametrize("reference", ["4,50012E+11", "4.5E+11"])
def test_an_id_that_a_spreadsheet_has_rounded_is_named(reference):
    [fault] = reading(f"id;from;to\n{reference};B;L\n12E5;B;L").faults
    assert (fault.row, "rounded number" in fault.message) == (2, True)
