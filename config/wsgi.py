import os
from collections.abc import Iterable
from importlib import import_module
from tempfile import SpooledTemporaryFile
from typing import Any

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db.backends.signals import connection_created

from planning.carriers.locks import wait_at_most
from planning.tables.reading.limits import MAX_BYTES

from .cli.manage import loading_for_good

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

PATIENCE_MILLISECONDS = 10_000  # A call that waits for a lock holds one of the server's threads.
PIECE = 2**20

with loading_for_good():
    _django = get_wsgi_application()
    import_module(settings.ROOT_URLCONF)


def application(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
    """Django reads no body without a length, and gunicorn gives none for a chunked one."""
    if environ.get("CONTENT_LENGTH") or "chunked" not in environ.get("HTTP_TRANSFER_ENCODING", ""):
        return _django(environ, start_response)
    with SpooledTemporaryFile(PIECE) as body:
        while piece := environ["wsgi.input"].read(PIECE):
            body.write(piece)
            if body.tell() > MAX_BYTES + PIECE:
                start_response("413 Content Too Large", [("Content-Type", "application/json")])
                return [b'{"errors":[{"message":"It is too large.","field":null,"row":null}]}']
        length = body.tell()
        body.seek(0)
        return _django(
            environ | {"CONTENT_LENGTH": str(length), "wsgi.input": body}, start_response
        )


def _prepare(connection: Any, **_: Any) -> None:
    wait_at_most(PATIENCE_MILLISECONDS, connection)
    if connection.vendor == "postgresql":
        # The default is for spinning disks. While one carrier's import grows a table, it makes
        # the others' pages read all of that table, and not their own rows by an index.
        connection.connection.execute(
            "SELECT set_config(name, '1.1', false) FROM pg_settings"
            " WHERE name = 'random_page_cost' AND source = 'default'"
        )


connection_created.connect(_prepare)
