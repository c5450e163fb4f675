from collections.abc import Mapping

from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header

from planning.tables.export import Grid, TooLong, to_csv, to_xlsx

from .errors import Refused

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def download(
    name: str, extension: str, sheets: Mapping[str, Grid], separator: str = ","
) -> HttpResponse:
    """A workbook of all the sheets, or the first of them as CSV."""
    if extension == "xlsx":
        try:
            content, kind = to_xlsx(sheets), XLSX
        except TooLong as error:
            raise Refused(
                "That is more rows than a worksheet holds. Filter, or take CSV."
            ) from error
    elif extension == "csv":
        content, kind = to_csv(next(iter(sheets.values())), separator), "text/csv; charset=utf-8"
    else:
        raise Http404("Files come as csv or xlsx.")
    disposition = content_disposition_header(True, f"{name}.{extension}")
    return HttpResponse(content, kind, headers={"Content-Disposition": disposition})
