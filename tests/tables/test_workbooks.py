"""What a workbook shows besides its values."""

import io
import re
import zipfile
from datetime import datetime

import pytest
import xlsxwriter
import xlwt

from tests.tables.support import reading, texts
from tests.tables.writers import ods_of

HEADER = "Order", "From", "To", "Weight (kg)", "Due"


def xlsx(change):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate([HEADER, ("A", "B", "L", 1), ("C", "B", "L", 2)]):
            sheet.write_row(at, 0, row)
        change(sheet)
    return output.getvalue()


def prefixed(content):
    """As the Open XML SDK writes it."""
    source, output = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name in source.namelist():
            xml = source.read(name)
            if name in ("xl/workbook.xml", "xl/worksheets/sheet1.xml"):
                xml = re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")
            archive.writestr(name, xml)
    return output.getvalue()


def xls(change):
    book, output = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Sheet")
    for y, row in enumerate([HEADER, ("A", "B", "L"), ("C", "B", "L")]):
        for x, cell in enumerate(row):
            sheet.write(y, x, cell)
    change(sheet)
    book.save(output)
    return output.getvalue()


def ods(second="", third="", row=""):
    def cells(*texts):
        shape = (
            '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        )
        return "".join(map(shape.format, texts))

    rows = ("", cells(*HEADER)), ("", cells(*"ABL") + second), (row, cells(*"CBL") + third)
    return ods_of("".join(f"<table:table-row {a}>{c}</table:table-row>" for a, c in rows))


ERROR = xlsx(lambda sheet: sheet.write_formula(2, 3, "=1/0", None, "#DIV/0!"))
ODS_ERROR = '<table:table-cell table:formula="of:=1/0" office:value-type="string" '
ODS_ERROR += 'office:string-value=""><text:p>#DIV/0!</text:p></table:table-cell>'
FAULTY = {
    "xlsx error": (ERROR, "error"),
    "prefixed error": (prefixed(ERROR), "error"),
    "xls error": (xls(lambda sheet: sheet.row(2).set_cell_error(3, "#N/A!")), "error"),
    "ods error": (ods(third=ODS_ERROR), "error"),
    "xlsx stand-in": (xlsx(lambda sheet: sheet.write_formula(2, 3, "=3*500")), "no stored result"),
    "xls formula": (xls(lambda sheet: sheet.write(2, 3, xlwt.Formula("3*5"))), "no stored result"),
    "ods formula": (ods(third='<table:table-cell table:formula="of:=3*5"/>'), "no stored result"),
}


@pytest.mark.parametrize("kind", FAULTY)
def test_a_formula_with_no_value_is_never_a_blank(kind):
    content, cause = FAULTY[kind]
    [fault] = reading(content).faults
    assert (fault.row, fault.title, cause in fault.message) == (3, "Weight (kg)", True)


def test_a_formulas_stored_result_is_read():
    content = xlsx(lambda sheet: sheet.write_formula(2, 3, "=3*500", None, 1500))
    assert texts(content)[1]["weight_kg"] == "1500"


HIDDEN = xlsx(lambda sheet: sheet.set_row(2, options={"hidden": True}))


@pytest.mark.parametrize(
    "content",
    [
        HIDDEN,
        prefixed(HIDDEN),
        xls(lambda sheet: setattr(sheet.row(2), "hidden", 1)),
        ods(row='table:visibility="filter"'),
    ],
    ids=["xlsx", "prefixed", "xls", "ods"],
)
def test_hidden_rows_are_mentioned_and_can_be_left_out(content):
    assert "Hidden or filtered rows are read too: 3." in reading(content).notes
    assert len(texts(content, answers={"hidden": "skip"})) == 1


DUE = "2027-01-14 07:00"
SPANNED = '<table:table-cell/><table:table-cell table:number-rows-spanned="2" '
SPANNED += f'office:value-type="string"><text:p>{DUE}</text:p></table:table-cell>'


@pytest.mark.parametrize(
    "content",
    [
        xlsx(lambda sheet: sheet.merge_range(1, 4, 2, 4, DUE)),
        xls(lambda sheet: sheet.write_merge(1, 2, 4, 4, DUE)),
        ods(SPANNED, "<table:table-cell/><table:covered-table-cell/>"),
    ],
    ids=["xlsx", "xls", "ods"],
)
def test_a_merged_cell_holds_for_each_of_its_rows(content):
    assert [row["due"] for row in texts(content)] == [DUE, DUE]


def test_a_merged_amount_may_be_each_rows_or_all_of_theirs():
    content = xls(lambda sheet: sheet.write_merge(1, 2, 3, 3, 500))
    key = reading(content).faults[0].question.key
    assert [row.get("weight_kg") for row in texts(content, answers={key: "once"})] == ["500", None]


def test_midnight_among_other_times_is_not_taken_for_the_whole_day():
    dues = datetime(2027, 1, 14, 12), datetime(2027, 1, 15)  # noqa: DTZ001
    content = xlsx(lambda sheet: sheet.write_column(1, 4, dues))
    assert texts(content, answers={"midnight": "start"})[1]["due"] == "2027-01-15 00:00"
    assert reading(content).faults[0].question.key == "midnight"


def test_an_id_with_more_digits_than_a_workbook_keeps_is_named():
    [fault] = reading(xlsx(lambda sheet: sheet.write(2, 0, 340123450000000017))).faults
    assert (fault.row, fault.title) == (3, "Order")
