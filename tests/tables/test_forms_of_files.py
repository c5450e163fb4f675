import gzip
import io
import zipfile

import pytest
import xlsxwriter

from planning.tables.export import to_xlsx
from planning.tables.locations import LOCATIONS
from planning.tables.places import Places
from planning.tables.reading import limits
from planning.tables.reading.files import read_file
from planning.tables.requests import REQUESTS
from tests.support import CASES
from tests.tables.support import column, reading, texts
from tests.tables.writers import to_ods, to_xls

CLEAN = "reference,origin,destination,weight_kg,customer\n1,B,L,1.5,Müller\n2,L,B,2,Café\n"
GRID = [line.split(",") for line in CLEAN.splitlines()]


@pytest.mark.parametrize("name", ["requests_german_excel.csv", "requests_us_unicode_text.txt"])
def test_exports_from_germany_and_the_usa_equal_the_clean_file(name):
    def read(table, name, places=None):
        content = (CASES / "routes" / name).read_bytes()
        return list(read_file(table, content, places).checked().rows.values())

    places = Places(read(LOCATIONS, "locations.csv"))
    assert read(REQUESTS, name, places) == read(REQUESTS, "requests.csv", places)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-16-le"),
        CLEAN.encode().replace("é".encode(), b"\xe9"),
        gzip.compress(CLEAN.encode(), mtime=0),
        "sep=|\r" + CLEAN.replace(",", "|").replace("\n", "\r"),
        f"```csv\n{CLEAN}```\n",
        f"Exported by,Fleet 3\nOn,14.01.2027\n\n{CLEAN}Total,,,3.5,\n,,,,\n",
        CLEAN.replace("\n2", f"\n{CLEAN.split()[0]}\n2"),
        CLEAN.replace("weight_kg,customer", "weight,customer\n,,,(kg),"),
        ",Ship,,Gross,\n" + CLEAN.replace("origin,destination,weight_kg", "from,to,weight"),
        CLEAN.replace("\n1,", "\n1.0,").replace("\n2,", "\n2.0,"),
        to_xlsx(
            {"Notes": [["Read me"]], "Orders": [[], [None, "Title"], *([None, *r] for r in GRID)]}
        ),
        to_ods(GRID),
        to_xls(GRID),
    ],
    ids=lambda content: repr(content)[:24],
)
def test_a_file_gives_the_same_rows_however_it_is_saved(content):
    assert texts(content) == texts(CLEAN)


@pytest.mark.parametrize(
    ("name", "encoding"), [("Тара", "cp1251"), ("Łódź", "cp1250"), ("登俊", "gbk")]
)
def test_another_code_page_is_asked_for_with_a_sample(name, encoding):
    content = column("customer", name).encode(encoding)
    assert name in reading(content).faults[0].question.options[encoding]
    assert texts(content, answers={"encoding": encoding})[0]["customer"] == name


def test_of_two_fitting_sheets_neither_is_guessed():
    content = to_xlsx({"Monday": GRID, "Tuesday": GRID[:2]})
    assert reading(content).faults[0].question.key == "sheet"
    assert len(texts(content, answers={"sheet": "Tuesday"})) == 1


def test_columns_can_be_remapped_left_out_and_filled_in():
    answers = {"column.Nr": "reference", "column.Weight": "-", "column.Area": "weight_kg"}
    answers |= {"unit.Area": "t", "value.origin": "B"}
    assert texts("Nr,Ziel,Weight,Area\n7,L,1,2", answers=answers) == [
        {"reference": "7", "origin": "B", "destination": "L", "weight_kg": "2000"}
    ]


def test_a_row_of_units_may_have_a_dash_for_none():
    [row] = texts("reference,origin,destination,weight,pallets\n,,,t,-\n7,B,L,2,3")
    assert (row["weight_kg"], row["pallets"]) == ("2000", "3")


def workbook(write):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as book:
        sheet = book.add_worksheet("A & B")
        for number, row in enumerate(GRID):
            sheet.write_row(number, 0, row)
        write(sheet)
    return output.getvalue()


def test_a_formulas_error_is_not_taken_for_a_blank():
    [fault] = reading(workbook(lambda s: s.write_formula(2, 3, "=1/0", None, "#DIV/0!"))).faults
    assert (fault.row, fault.column) == (3, "weight_kg")


def packed_zeros():
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.filelist[0].file_size = limits.MAX_UNPACKED_BYTES + 1
    return output.getvalue()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: bytes(limits.MAX_BYTES + 1), "larger than 200 MB"),
        (packed_zeros, "unpacks to over 500 MB"),
        (lambda: "\n" * (limits.MAX_ROWS + 1), "more than 1,000,000 rows"),
        (lambda: "a," * limits.MAX_COLUMNS, "more than 250 columns"),
        (lambda: column("customer", "x" * 5001), "longer than 5,000 characters"),
        (lambda: workbook(lambda sheet: sheet.write(1_000_000, 16_000, "x")), "stray one far off"),
        (lambda: b"%PDF-1.7", "PDF"),
    ],
)
@pytest.mark.slow
def test_past_a_limit_the_refusal_names_it(make, cause):
    [fault] = reading(make()).faults
    assert cause in fault.message
