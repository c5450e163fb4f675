import os
from collections.abc import Iterable
from tempfile import SpooledTemporaryFile
from typing import Any

from django.core.wsgi import get_wsgi_application
from django.db.backends.signals import connection_created

from planning.carriers.locks import wait_at_most
from planning.tables.reading.limits import MAX_BYTES

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

PATIENCE_MILLISECONDS = 10_000  # A call that waits for a lock holds one of the server's threads.
PIECE = 2**20

_django = get_wsgi_application()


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


def _wait_briefly(connection: Any, **_: Any) -> None:
    wait_at_most(PATIENCE_MILLISECONDS, connection)


connection_created.connect(_wait_briefly)
