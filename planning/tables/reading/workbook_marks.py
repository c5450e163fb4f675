"""What a workbook says of its cells besides their values, which the library does not hand over."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

ERROR, UNCALCULATED = "error", "uncalculated"
MOST_REPEATS = 10_000  # An ODS file repeats its last row to the sheet's end.
_WORTH_A_LOOK = re.compile(rb"""[<:]f[ >/]|hidden=["'](?:1|true)|\st=["']e["']""")
Attributes = dict[str, str]


@dataclass(slots=True)
class Marks:
    """Of one sheet. Rows and columns count from 0."""

    faulty: dict[tuple[int, int], str] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)


def marks_of(content: bytes) -> dict[str, Marks]:
    """By the sheet's name."""
    if not content.startswith(b"PK"):
        return dict(_of_xls(content))
    archive = zipfile.ZipFile(io.BytesIO(content))
    if "content.xml" in archive.namelist():
        return _Ods(archive.read("content.xml")).sheets
    return dict(_of_xlsx(archive)) if "xl/workbook.xml" in archive.namelist() else {}


def _of_xls(content: bytes) -> Iterator[tuple[str, Marks]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())
    is_by_library = book.user_name in ("", "None")
    for sheet in book.sheets():
        marks = Marks(hidden_rows={at for at, row in sheet.rowinfo_map.items() if row.hidden})
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    marks.faulty[row, column] = ERROR
                # Excel stores the empty text that a formula gave, and a library stores it for none.
                elif (
                    is_by_library
                    and kind == xlrd.XL_CELL_TEXT
                    and not sheet.cell_value(row, column)
                ):
                    marks.faulty[row, column] = UNCALCULATED
        yield sheet.name, marks


def _of_xlsx(archive: zipfile.ZipFile) -> Iterator[tuple[str, Marks]]:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {r.get("Id"): r.get("Target", "").lstrip("/").removeprefix("xl/") for r in relations}
    # A library that cannot calculate stores 0, and asks the spreadsheet to do so on opening.
    zero_is_a_stand_in = any(
        settings.get("fullCalcOnLoad") in ("1", "true") for settings in book.iterfind("{*}calcPr")
    )
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        relation = next((value for name, value in sheet.items() if name.endswith("}id")), None)
        if (path := f"xl/{paths.get(relation)}") in archive.namelist():
            xml = archive.read(path)
            if _WORTH_A_LOOK.search(xml):
                yield sheet.get("name", ""), _Worksheet(xml, zero_is_a_stand_in).marks


def _walk(
    xml: bytes,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None],
    text: Callable[[str], None],
) -> None:
    """By names without their prefixes, which each program chooses for itself."""
    parser: Any = expat.ParserCreate()
    parser.StartElementHandler = lambda tag, attributes: start(tag.rpartition(":")[2], attributes)
    parser.EndElementHandler = lambda tag: end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = text
    parser.Parse(xml, True)


class _Worksheet:
    def __init__(self, xml: bytes, zero_is_a_stand_in: bool) -> None:
        self.marks, self._zero_is_a_stand_in = Marks(), zero_is_a_stand_in
        self._row = self._column = -1
        self._kind, self._has_formula, self._is_in_value = "", False, False
        self._value: str | None = None
        _walk(xml, self._start, self._end, self._text)

    def _start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            letters = attributes.get("r", "").rstrip("0123456789")
            number = sum((ord(letter) - 64) * 26**at for at, letter in enumerate(letters[::-1]))
            self._column = number - 1 if letters else self._column + 1
            self._kind, self._has_formula, self._value = attributes.get("t", ""), False, None
        elif tag == "v" or tag == "is":
            self._value, self._is_in_value = "", True
        elif tag == "f":
            self._has_formula = True
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if attributes.get("hidden") in ("1", "true"):
                self.marks.hidden_rows.add(self._row)

    def _text(self, text: str) -> None:
        if self._is_in_value:
            self._value = (self._value or "") + text

    def _end(self, tag: str) -> None:
        if tag == "v" or tag == "is":
            self._is_in_value = False
        elif tag == "c" and self._kind == "e":
            self.marks.faulty[self._row, self._column] = ERROR
        elif tag == "c" and self._has_formula:
            is_missing = self._value is None or (not self._value and self._kind != "str")
            if is_missing or (self._zero_is_a_stand_in and self._value in ("0", "")):
                self.marks.faulty[self._row, self._column] = UNCALCULATED


class _Ods:
    def __init__(self, xml: bytes) -> None:
        self.sheets: dict[str, Marks] = {}
        self._marks, self._cell, self._shown = Marks(), Attributes(), ""
        self._row = self._rows = self._column = 0
        self._has_text = False
        _walk(xml, self._start, self._end, self._text)

    def _start(self, tag: str, attributes: Attributes) -> None:
        plain = {name.rpartition(":")[2]: value for name, value in attributes.items()}
        if tag == "table":
            self._marks, self._row = self.sheets.setdefault(plain.get("name", ""), Marks()), 0
        elif tag == "table-row":
            self._rows, self._column = int(plain.get("number-rows-repeated", 1)), 0
            if plain.get("visibility") in ("collapse", "filter"):
                self._marks.hidden_rows.update(self._span(self._row, self._rows))
        elif tag in ("table-cell", "covered-table-cell"):
            self._cell, self._shown, self._has_text = plain, "", False
            if "error" in attributes.values() and "formula" in plain:
                plain["value-type"] = "error"
        elif tag == "p":
            self._has_text = True

    def _text(self, text: str) -> None:
        self._shown += text[:20] * (len(self._shown) < 20)

    def _end(self, tag: str) -> None:
        if tag == "table-row":
            self._row += self._rows
        elif tag in ("table-cell", "covered-table-cell"):
            cell, row, column = self._cell, self._row, self._column
            repeats = int(cell.get("number-columns-repeated", 1))
            down, across = (int(cell.get(f"number-{s}-spanned", 1)) for s in ("rows", "columns"))
            if down > 1 or across > 1:
                self._marks.merged.append((row, column, row + down - 1, column + across - 1))
            if fault := self._fault():
                for at in self._span(row, self._rows):
                    self._marks.faulty |= {(at, c): fault for c in self._span(column, repeats)}
            self._column += repeats

    def _fault(self) -> str:
        kind, has_formula = self._cell.get("value-type"), "formula" in self._cell
        if kind == "error" or (has_formula and self._shown.strip().startswith(("#", "Err:"))):
            return ERROR
        return UNCALCULATED if has_formula and not kind and not self._has_text else ""

    def _span(self, first: int, count: int) -> range:
        return range(first, first + min(count, MOST_REPEATS))
