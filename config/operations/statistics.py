"""Telling SQLite that a carrier has many rows.

With no statistics it expects ten for any value of an index's first column. It would then look for
an order's events among all of its carrier's. Fixed figures keep the plans the same at every size.
"""

from typing import Any

from django.db import connection

ROWS, OF_A_CARRIER, OF_A_VALUE = 1_000_000, 100_000, 10
INDEXES = """
    SELECT tables.name, list.name, list."unique",
        (SELECT count(*) FROM pragma_index_info(list.name))
    FROM sqlite_master AS tables, pragma_index_list(tables.name) AS list,
        pragma_index_info(list.name) AS columns
    WHERE tables.type = 'table' AND columns.seqno = 0 AND columns.name = 'carrier_id'
"""


def set_statistics(**_: Any) -> None:
    if connection.vendor != "sqlite":
        return
    with connection.cursor() as cursor:
        rows = []
        for table, index, is_unique, width in cursor.execute(INDEXES).fetchall():
            counts = [ROWS, OF_A_CARRIER, *[OF_A_VALUE] * (width - 1)]
            counts[-1] = 1 if is_unique else counts[-1]
            rows.append((table, index, " ".join(map(str, counts))))
        cursor.execute("ANALYZE sqlite_master")  # It makes the table, and afterwards reads it.
        cursor.execute("DELETE FROM sqlite_stat1")
        cursor.executemany("INSERT INTO sqlite_stat1 VALUES (%s, %s, %s)", rows)
        cursor.execute("ANALYZE sqlite_master")
