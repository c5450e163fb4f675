"""The whole database as one file that SQLite and PostgreSQL both take, now and in later versions.

It is gzipped JSON, a value a line: a header with the migrations applied, then each table's name and
columns followed by its rows, and a last line that shows the file to be whole.
"""

import gzip
import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby, islice
from typing import IO, Any

import msgspec
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DEFAULT_DB_ALIAS, connection, connections, models, transaction
from django.db.migrations.executor import MigrationExecutor

from planning.carriers.errors import Refused

FORMAT = "groupage-backup-1"
END = {"end": True}
BATCH = 500
# Migrations make these anew, or they mean nothing on another server.
LEFT_OUT = (
    "contenttypes.",
    "sessions.",
    "admin.",
    "axes.",
    "auth.permission",
    "auth.group",
    "auth.user_",
    "runs.worker",
)


def write_backup(file: IO[bytes]) -> int:
    """Of one moment, while the server may go on working. Returns the number of rows."""
    count = 0
    with _snapshot(), gzip.GzipFile(fileobj=file, mode="wb", compresslevel=3) as output:
        executor = MigrationExecutor(connection)
        applied = sorted(executor.loader.applied_migrations)
        if not applied:
            raise Refused("There is no database here. Look at GROUPAGE_DATA_DIR or DATABASE_URL.")
        output.write(_line({"format": FORMAT, "migrations": applied}))
        for label, model in _tables(executor, applied).items():
            names = [field.attname for field in model._meta.concrete_fields]
            output.write(_line({"table": label, "columns": names}))
            for row in model._base_manager.order_by("pk").values_list(*names).iterator(BATCH):
                output.write(_line(row))
                count += 1
        output.write(_line(END))
    return count


def restore_backup(file: IO[bytes]) -> int:
    """Into a database with no accounts. It takes the backup's shape first, and then migrates."""
    try:
        with gzip.GzipFile(fileobj=file) as lines:
            count = _restore(map(json.loads, lines))
    except (OSError, EOFError, zlib.error, json.JSONDecodeError, UnicodeError) as error:
        raise Refused("The file is damaged, or no backup. Nothing was restored.") from error
    call_command("migrate", verbosity=0, interactive=False)
    return count


def _restore(values: Iterator[Any]) -> int:
    header, executor = next(values, None), MigrationExecutor(connection)
    if not isinstance(header, dict) or header.get("format") != FORMAT:
        raise Refused("The file is no backup of Groupage.")
    applied = [(app, name) for app, name in header["migrations"]]
    if set(applied) - executor.loader.graph.nodes.keys():
        raise Refused("The backup is from a later version of Groupage. Upgrade first.")
    present = _tables(executor, list(executor.loader.applied_migrations))
    if any(model._base_manager.exists() for model in present.values()):
        raise Refused("This database is in use. Restore into an empty one.")
    if executor.loader.applied_migrations.keys() - set(applied):
        raise Refused("This database is newer than the backup. Restore into a brand-new one.")
    executor.migrate(list(dict(applied).items()))
    tables, count, last = _tables(executor, applied), 0, header
    with transaction.atomic(), connection.cursor() as cursor:
        for is_row, group in groupby(values, key=lambda value: isinstance(value, list)):
            if is_row:
                count += _insert(cursor, tables[last["table"]], last["columns"], group)
            else:
                *_, last = group
        if last != END:
            raise EOFError
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
            cursor.execute(statement)
    return count


def _insert(cursor: Any, model: Any, names: list[str], rows: Iterator[list[Any]]) -> int:
    """By SQL, since the models would stamp the rows with the present time."""
    fields, database = (
        [model._meta.get_field(name) for name in names],
        connections[DEFAULT_DB_ALIAS],
    )
    quote, count = connection.ops.quote_name, 0
    columns, marks = (
        ", ".join(quote(field.column) for field in fields),
        ", ".join(["%s"] * len(fields)),
    )
    statement = f"INSERT INTO {quote(model._meta.db_table)} ({columns}) VALUES ({marks})"

    def prepared(field: Any, value: Any) -> Any:
        is_plain = value is None or isinstance(field, models.JSONField)
        return field.get_db_prep_save(value if is_plain else field.to_python(value), database)

    while batch := [list(map(prepared, fields, row)) for row in islice(rows, BATCH)]:
        cursor.executemany(statement, batch)
        count += len(batch)
    return count


def _tables(executor: MigrationExecutor, applied: list[tuple[str, str]]) -> dict[str, Any]:
    """The models as they were after those migrations."""
    known = [key for key in applied if key in executor.loader.graph.nodes]
    found = (
        executor.loader.project_state(known).apps.get_models(include_auto_created=True)
        if known
        else ()
    )
    labelled = {model._meta.label_lower: model for model in found}
    return {label: labelled[label] for label in sorted(labelled) if not label.startswith(LEFT_OUT)}


@contextmanager
def _snapshot() -> Iterator[None]:
    connection.ensure_connection()
    if connection.vendor == "sqlite":  # Our usual transactions would keep all writers out.
        connection.transaction_mode = "DEFERRED"  # type: ignore[attr-defined]
    with transaction.atomic():
        if connection.vendor == "postgresql":
            connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        yield


def _line(value: object) -> bytes:
    return msgspec.json.encode(value) + b"\n"
