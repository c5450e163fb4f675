from planning.network.models import Record
from planning.tables.export import Grid, to_csv
from planning.uploads.importing import import_file


def import_rows(model: type[Record], grid: Grid) -> None:
    """Through the real importer. Rows with a known key stay as the visitor left them."""
    header, *rows = grid
    known = set(model.objects.values_list(model.identity_field(), flat=True))
    if missing := [row for row in rows if row[0] not in known]:
        import_file(model, f"demo-{model.table.name}.csv", to_csv([header, *missing]), by=None)
