"""Files as other programs write them."""

import io
import zipfile
from html import escape

import xlwt

_ODS = "application/vnd.oasis.opendocument.spreadsheet"
_URN = "urn:oasis:names:tc:opendocument:xmlns"


def to_xls(grid):
    book, output = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Sheet")
    for y, row in enumerate(grid):
        for x, cell in enumerate(row):
            sheet.write(y, x, cell)
    book.save(output)
    return output.getvalue()


def to_ods(grid):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = ("".join(cell.format(escape(text)) for text in row) for row in grid)
    return ods_of("".join(f"<table:table-row>{row}</table:table-row>" for row in rows))


def ods_of(rows):
    spaces = " ".join(f'xmlns:{name}="{_URN}:{name}:1.0"' for name in ("office", "table", "text"))
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        archive.writestr("mimetype", _ODS)
        archive.writestr("META-INF/manifest.xml", f'<manifest xmlns="{_URN}:manifest:1.0"/>')
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            '<table:table table:name="Sheet">'
            + rows
            + "</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return output.getvalue()
